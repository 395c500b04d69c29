import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import ipaddr from 'ipaddr.js';
import { parseConnectionUrl } from 'nodemailer/lib/shared';
import type SMTPConnection from 'nodemailer/lib/smtp-connection';
import { oneOf, SettingReader, text, url } from '../../platform/config/setting-readers';
import type { GivenSettings } from '../../platform/config/settings';
import type { SettingsSource } from '../../platform/config/settings-source';
import { loginOfUrl } from '../../platform/config/smtp-url';
import { messageOf } from '../../platform/errors/caught';
import { decodeText } from '../../platform/text/encoding';
import { sendRate } from '../send-rate';

export interface OAuthSettings {
  tokenUrl: string;
  clientId: string;
  clientSecret?: string;
  scope?: string;
  /** Without it, the client's own credentials get the token. */
  refreshToken?: string;
}

export interface RelaySettings {
  provider: string;
  /** Begins the names of its settings. */
  prefix: string;
  /** For nodemailer, which connects and logs in. */
  options: SMTPConnection.Options;
  login?: { user: string; password?: string; oauth?: OAuthSettings; isInUrl?: boolean };
  connections: number;
  timeoutMs: number;
  rate?: number;
}

const OAUTH_NAMES = ['TOKEN_URL', 'CLIENT_ID', 'CLIENT_SECRET', 'SCOPE', 'REFRESH_TOKEN'].map(
  (name) => `OAUTH_${name}`,
);
/** What follows a relay's prefix in the names of the settings that make no sense without its URL. */
const NAMES = ['USER', 'PASSWORD', 'REQUIRE_TLS', 'CA_FILE', 'TLS_NAME', 'EHLO_NAME', ...OAUTH_NAMES];

export function isLoopback(host: string): boolean {
  return isIP(host) ? ipaddr.process(host).range() === 'loopback' : /(^|\.)localhost\.?$/i.test(host);
}

export const dnsName: SettingReader<string> = (value) => {
  if (!/^[\w-]+(\.[\w-]+)*$/.test(value)) throw new Error('must be a DNS name, in ASCII');
  return value;
};

const tokenUrl: SettingReader<string> = (value) => {
  const { protocol, hostname: host } = new URL(url('https', 'http')(value));
  if (protocol === 'http:' && !isLoopback(host.replace(/^\[|]$/g, '')))
    throw new Error('must begin with https://, since the secret is sent to it');
  return value;
};

const certificates: SettingReader<X509Certificate[]> = (path) => {
  try {
    const found = decodeText(readFileSync(path)).match(/-+BEGIN CERTIFICATE-+[^-]+-+END CERTIFICATE-+/g);
    if (found) return found.map((pem) => new X509Certificate(pem.replace(/\r\n?/g, '\n')));
  } catch (error) {
    throw new Error(`must name a file of certificates in PEM: ${messageOf(error)}`, { cause: error });
  }
  throw new Error('must name a file of certificates in PEM, and this one holds none');
};

function trusting(trusted: X509Certificate[]): ConnectionOptions {
  return {
    ca: trusted.map(String),
    // The very certificate that the operator named identifies the relay, whatever name is in it.
    checkServerIdentity: (host, shown) =>
      trusted.some(({ raw }) => raw.equals(shown.raw)) ? undefined : checkServerIdentity(host, shown),
  };
}

/** The first that is a full domain name. Relays refuse other names, or count them as a sign of spam. */
export function ehloNameAmong(...names: string[]): string | undefined {
  return names.find((name) => /^([\w-]+\.)+[a-z][\w-]*$/i.test(name) && !/(^|\.)localhost(\.|$)/i.test(name));
}

function readOAuth(source: SettingsSource, prefix: string): OAuthSettings | undefined {
  const name = (suffix: string): string => `${prefix}_OAUTH_${suffix}`;
  const given = OAUTH_NAMES.map((suffix) => `${prefix}_${suffix}`).find(source.isSet);
  if (!given) return undefined;
  const secret = source.isSet(name('REFRESH_TOKEN')) ? 'REFRESH_TOKEN' : 'CLIENT_SECRET';
  for (const needed of ['TOKEN_URL', 'CLIENT_ID', secret].map(name))
    if (!source.isSet(needed)) source.refuse(`${needed} is required with ${given}`);
  return {
    tokenUrl: source.optional(name('TOKEN_URL'), tokenUrl) ?? '',
    clientId: source.optional(name('CLIENT_ID'), text) ?? '',
    clientSecret: source.optional(name('CLIENT_SECRET'), text),
    scope: source.optional(name('SCOPE'), text),
    refreshToken: source.optional(name('REFRESH_TOKEN'), text),
  };
}

function readLogin(source: SettingsSource, prefix: string, relayUrl: string): RelaySettings['login'] {
  const inUrl = loginOfUrl(relayUrl);
  const user = source.optional(`${prefix}_USER`, text) ?? inUrl.user;
  const password = source.optional(`${prefix}_PASSWORD`, text);
  const oauth = readOAuth(source, prefix);
  if (!user && (password ?? oauth))
    source.refuse(`${prefix}_USER is required with ${prefix}_${oauth ? 'OAUTH_TOKEN_URL' : 'PASSWORD'}`);
  if (oauth && password) source.refuse(`${prefix}_PASSWORD cannot be used with ${prefix}_OAUTH_TOKEN_URL`);
  if (oauth) return { user, oauth };
  if (password) return { user, password };
  if (source.isSet(`${prefix}_USER`) && !inUrl.password)
    source.refuse(`${prefix}_PASSWORD or ${prefix}_OAUTH_TOKEN_URL is required with ${prefix}_USER`);
  return user || inUrl.password ? { user, password: inUrl.password, isInUrl: true } : undefined;
}

/** Named settings win over what the URL says. */
export function readRelay(
  source: SettingsSource,
  { smtpConnections: connections, smtpTimeoutMs: timeoutMs, publicUrl, mailFrom }: GivenSettings,
  { provider, prefix, relayUrl }: { provider: string; prefix: string; relayUrl?: string },
): RelaySettings | undefined {
  const own = <T>(name: string, read: SettingReader<T>): T | undefined =>
    source.optional(`${prefix}_${name}`, read);
  const rate = own('RATE', sendRate);
  if (!relayUrl) {
    const given = NAMES.map((name) => `${prefix}_${name}`).find(source.isSet);
    if (given && !source.isSet(`${prefix}_URL`)) source.refuse(`${prefix}_URL is required with ${given}`);
    return undefined;
  }

  const inUrl = parseConnectionUrl(relayUrl) as SMTPConnection.Options;
  const login = readLogin(source, prefix, relayUrl);
  const [trusted, servername] = [own('CA_FILE', certificates), own('TLS_NAME', dnsName)];
  const requireTls = own('REQUIRE_TLS', oneOf(['true', 'false']));
  const sendsTokenAfar = Boolean(login?.oauth) && !isLoopback(inUrl.host ?? 'localhost');
  const options: SMTPConnection.Options = {
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
    dnsTimeout: timeoutMs,
    ...inUrl,
    name:
      own('EHLO_NAME', dnsName) ??
      inUrl.name ??
      ehloNameAmong(hostname(), new URL(publicUrl).hostname, mailFrom.address.split('@')[1]),
    requireTLS: requireTls ? requireTls === 'true' : (inUrl.requireTLS ?? sendsTokenAfar),
    tls: { ...inUrl.tls, ...(trusted && trusting(trusted)), ...(servername && { servername }) },
  };
  return { provider, prefix, options, login, connections, timeoutMs, rate };
}
