import { unescape } from 'node:querystring';
import type { Environment } from '../config/settings-source';
import { bareHost, HostList, portOf } from './host-list';

/** Each is also read in lower case. */
export const PROXY_VARIABLES = ['HTTPS_PROXY', 'HTTP_PROXY', 'NO_PROXY'];

const LOOPBACK = new HostList('localhost, 127.0.0.0/8, ::1, 0.0.0.0, ::');

export interface Proxy {
  /** The variable that names it, as the operator spelt it. */
  setting: string;
  isSecure: boolean;
  host: string;
  port: number;
  /** Holds the login, if there is one. */
  headers: Record<string, string>;
}

export function isLoopback(host: string): boolean {
  return LOOPBACK.includes(host, 0);
}

/** Lower case wins, as in curl. */
function variable(environment: Environment, name: string): { setting: string; value: string } | undefined {
  return [name.toLowerCase(), name]
    .map((setting) => ({ setting, value: environment[setting]?.trim() ?? '' }))
    .find(({ value }) => value);
}

function proxyAt(setting: string, value: string): Proxy | undefined {
  const text = value.includes('://') ? value : `http://${value}`;
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text);
  const { protocol, hostname, username, password, pathname, search, hash } = url;
  // A "/", "?" or "#" in a password ends the host early, and the user name would pass for it.
  if (!/^https?:$/.test(protocol) || (pathname + search + hash).includes('@')) return undefined;
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
  return {
    setting,
    isSecure: protocol === 'https:',
    host: bareHost(hostname),
    port: portOf(url),
    headers: username || password ? { 'proxy-authorization': `Basic ${login}` } : {},
  };
}

/** Which requests go through which proxy. */
export class Proxies {
  /** These variables are often set for other programs, so one that is of no use here does not stop the start. */
  readonly warnings: string[] = [];
  readonly https?: Proxy;
  readonly http?: Proxy;
  private readonly exempt: HostList;

  /** `resolvedThere` is PROXY_RESOLVES. */
  constructor(
    environment: Environment = {},
    private readonly resolvedThere = new HostList(),
  ) {
    this.https = this.read(environment, 'HTTPS_PROXY');
    this.http = this.read(environment, 'HTTP_PROXY');
    this.exempt = new HostList(variable(environment, 'NO_PROXY')?.value);
  }

  /** Undefined if the request goes directly. */
  proxyFor(url: URL): Proxy | undefined {
    if (this.isDirect(url.hostname, portOf(url))) return undefined;
    return url.protocol === 'https:' ? this.https : this.http;
  }

  /** The proxy's loopback is not ours. */
  isDirect(host: string, port: number): boolean {
    return isLoopback(host) || this.exempt.includes(host, port);
  }

  /** Whether the operator trusts the proxy with this name in a user's URL. */
  mayResolve(url: URL): boolean {
    return this.resolvedThere.includes(url.hostname, portOf(url));
  }

  private read(environment: Environment, name: string): Proxy | undefined {
    const given = variable(environment, name);
    const proxy = given && proxyAt(given.setting, given.value);
    if (given && !proxy)
      this.warnings.push(
        `${given.setting} is ignored, so requests go directly. Write it like http://user:password@proxy.example.org:3128, ` +
          'with any "/", "?" or "#" in the password percent-encoded. SOCKS is not supported.',
      );
    return proxy;
  }
}
