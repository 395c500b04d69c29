import { lookup, type LookupAddress, type LookupOptions } from 'node:dns';
import { isIP, type LookupFunction, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { Agent, buildConnector, type Dispatcher } from 'undici';
import { codeOf, messageOf } from '../errors/caught';
import { ForbiddenAddress, mayReach } from './address-guard';
import { bareHost, portOf } from './host-list';
import type { Networks } from './networks';
import type { Proxies, Proxy } from './proxies';
import { connectToProxy, connectWith, openTunnel, ProxyFailure, proxyRefusal } from './proxy-tunnel';

/** Where public names do not resolve, a lookup may hang instead of failing. */
const OPTIONAL_LOOKUP_MS = 1000;
const MOST_ADDRESSES_TRIED = 3;

export type RouteRequest = Omit<Dispatcher.RequestOptions, 'origin' | 'path' | 'headers'> & {
  headers: Record<string, string>;
};

/**
 * Connections to servers, directly or through a proxy. With `allowed`, they are for users' URLs, and lead only to
 * public addresses and those networks.
 */
export class Routes {
  private readonly direct: buildConnector.connector;
  private readonly agent = new Agent({
    connect: (to, done) =>
      void this.connect(to).then(
        (socket) => done(null, socket),
        (error: unknown) => done(error as Error, null),
      ),
  });

  constructor(
    private readonly proxies: Proxies,
    private readonly allowed?: Networks,
  ) {
    this.direct = buildConnector(allowed ? { lookup: this.lookupForSocket } : {});
  }

  async request(url: URL, options: RouteRequest): Promise<Dispatcher.ResponseData> {
    const { origin, host, pathname, search } = url;
    const proxy = this.proxies.proxyFor(url);
    if (!proxy || this.needsTunnel(url))
      return this.agent.request({ ...options, origin, path: pathname + search });

    const headers = { ...options.headers, ...proxy.headers };
    const answer = await this.agent.request({
      ...options,
      origin,
      path: origin + pathname + search,
      headers,
    });
    if (answer.statusCode !== 407) return answer;
    await answer.body.dump();
    throw proxyRefusal(proxy, answer.statusCode, host);
  }

  destroy(): Promise<void> {
    return this.agent.destroy();
  }

  /** Whether the proxy is given the address that was judged here, so that the name cannot lead elsewhere there. */
  private isPinned(url: URL): boolean {
    return Boolean(this.allowed) && !isIP(bareHost(url.hostname)) && !this.proxies.mayResolve(url);
  }

  /** Many proxies tunnel only to port 443, so plain HTTP is handed over as a request where it can be. */
  private needsTunnel(url: URL): boolean {
    return url.protocol === 'https:' || this.isPinned(url);
  }

  private async connect(to: buildConnector.Options): Promise<Socket> {
    const url = new URL(`${to.protocol}//${to.host ?? to.hostname}`);
    const proxy = this.proxies.proxyFor(url);
    if (!proxy) return connectWith(this.direct, to);
    const port = portOf(url);
    const secured = async (tunnel: Socket): Promise<Socket> =>
      url.protocol === 'https:' ? connectWith(this.direct, { ...to, httpSocket: tunnel }) : tunnel;

    if (this.isPinned(url)) {
      const addresses = await this.addressesToPin(proxy, to.hostname);
      if (addresses.some((address) => this.proxies.isDirect(address, port)))
        return connectWith(this.direct, to);
      return secured(await this.tunnelToAny(proxy, addresses, url));
    }
    if (this.allowed) await this.refuseIfKnownPrivate(to.hostname);
    return this.needsTunnel(url)
      ? secured(await openTunnel(proxy, to.hostname, port))
      : connectToProxy(proxy);
  }

  /** IPv4 comes first, since the proxy may have no other. */
  private async addressesToPin({ setting }: Proxy, name: string): Promise<string[]> {
    const found = await this.lookupPermitted(name).catch((cause: unknown) => {
      if (cause instanceof ForbiddenAddress) throw cause;
      throw new ProxyFailure(
        `This machine cannot resolve ${name} (${codeOf(cause) ?? messageOf(cause)}), so it cannot tell whether it is private. ` +
          `If only the proxy in ${setting} resolves public names, list it in PROXY_RESOLVES.`,
        undefined,
        { cause },
      );
    });
    return found.sort((one, other) => one.family - other.family).map(({ address }) => address);
  }

  private async tunnelToAny(proxy: Proxy, addresses: string[], url: URL): Promise<Socket> {
    const [address, ...others] = addresses.slice(0, MOST_ADDRESSES_TRIED);
    try {
      return await openTunnel(proxy, address, portOf(url));
    } catch (error) {
      const status = (error instanceof ProxyFailure && error.status) || 0;
      if (status >= 500 && others.length > 0) return this.tunnelToAny(proxy, others, url);
      if (status !== 403) throw error;
      const advice = `If it allows only names, or tunnels only to port 443, list ${url.hostname} in PROXY_RESOLVES.`;
      throw new ProxyFailure(`${messageOf(error)} ${advice}`, status);
    }
  }

  /** A name that does not resolve here is left to the proxy. */
  private async refuseIfKnownPrivate(name: string): Promise<void> {
    const judged = this.lookupPermitted(name).catch((error: unknown) => {
      if (error instanceof ForbiddenAddress) throw error;
    });
    await Promise.race([judged, delay(OPTIONAL_LOOKUP_MS, undefined, { ref: false })]);
  }

  private lookupPermitted(name: string, options?: LookupOptions): Promise<LookupAddress[]> {
    return new Promise((resolve, reject) => {
      lookup(name, { ...options, all: true }, (error, found) => {
        if (error) return reject(error);
        const usable = found.filter(({ address }) => !this.allowed || mayReach(address, this.allowed));
        if (usable.length > 0) resolve(usable);
        else reject(new ForbiddenAddress('The URL leads to a private address outside OUTBOUND_ALLOW.'));
      });
    });
  }

  /** Judges the very addresses that the socket then connects to, so that a name cannot change in between. */
  private readonly lookupForSocket: LookupFunction = (name, options, done) => {
    this.lookupPermitted(name, options).then(
      (usable) => (options.all ? done(null, usable) : done(null, usable[0].address, usable[0].family)),
      (error: unknown) => done(error as Error, []),
    );
  };
}
