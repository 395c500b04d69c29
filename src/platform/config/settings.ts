import { isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import addressparser from 'nodemailer/lib/addressparser';
import { HostList } from '../network/host-list';
import { Networks, networks } from '../network/networks';
import { Proxies } from '../network/proxies';
import { DEFAULT_DATA_DIR } from './data-files';
import { databaseUrl, readRedisTls } from './server-settings';
import { duration, integer, listOf, oneOf, SettingReader, text, token, url } from './setting-readers';
import { Environment, SettingsSource, SettingWarning } from './settings-source';
import { smtpUrl } from './smtp-url';
import { shortSecrets } from './weak-secrets';

const ROLES = ['all', 'api', 'worker'] as const;
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

/** What a running process knows. Injected by its class. */
export abstract class Settings {
  /** For modules that read settings of their own, through `provideSettings`. */
  abstract environment: Environment;
  abstract warnings: SettingWarning[];
  abstract host: string;
  abstract port: number;
  /** Without a trailing slash. */
  abstract publicUrl: string;
  abstract trustProxy: Networks;
  abstract outboundAllow: Networks;
  abstract proxies: Proxies;
  abstract dataDir: string;
  abstract role: (typeof ROLES)[number];
  abstract logLevel: (typeof LOG_LEVELS)[number];
  abstract databaseUrl: string;
  abstract databaseConnections: number;
  abstract redisUrl?: string;
  abstract redisTls?: ConnectionOptions;
  abstract adminToken: string;
  abstract appSecret: string;
  abstract smtpUrl?: string;
  abstract smtpConnections: number;
  abstract smtpTimeoutMs: number;
  abstract mailFrom: { name: string; address: string };
  abstract organisationName?: string;
  abstract retryScheduleMs: number[];
  abstract leaseMs: number;
}

type Provisioned = 'databaseUrl' | 'adminToken' | 'appSecret';

/** What the operator gave. The start fills in the rest with private servers and generated secrets. */
export type GivenSettings = Omit<Settings, Provisioned> & Partial<Pick<Settings, Provisioned>>;

/** The value of REDIS_URL that asks for no Redis at all. */
export const NO_REDIS = 'none';

const publicUrl: SettingReader<string> = (value) => {
  const { origin, pathname, search, hash, username } = new URL(url('http', 'https')(value));
  if (search || hash || username) throw new Error('must have no user, query or fragment');
  return origin + pathname.replace(/\/+$/, '');
};

const sender: SettingReader<Settings['mailFrom']> = (value) => {
  const parsed = addressparser(value, { flatten: true });
  if (parsed.length !== 1 || !/^[\x21-\x3f\x41-\x7e]+@[a-z\d.-]+$/i.test(parsed[0].address)) {
    throw new Error('must be one address, such as Alerts <alerts@example.org>');
  }
  return { name: parsed[0].name, address: parsed[0].address };
};

const redisUrl: SettingReader<string> = (value) =>
  value === NO_REDIS ? value : url('redis', 'rediss')(value);

function originOf(host: string, port: number): string {
  const reachable = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

/** Faults stay in `source`. `ofFile` is what was found amiss in `.env`. */
export function readCoreSettings(source: SettingsSource, ofFile: SettingWarning[]): GivenSettings {
  const { environment, optional, setting, isSet } = source;

  const host = setting('HOST', token, '127.0.0.1');
  const port = setting('PORT', integer(1, 65535), '3000');
  const settings: GivenSettings = {
    environment,
    warnings: [...ofFile, ...shortSecrets(source)],
    host,
    port,
    publicUrl: optional('PUBLIC_URL', publicUrl) ?? originOf(host, port),
    trustProxy: optional('TRUST_PROXY', networks) ?? new Networks([]),
    outboundAllow: optional('OUTBOUND_ALLOW', networks) ?? new Networks([]),
    proxies: new Proxies(environment, new HostList(optional('PROXY_RESOLVES', text))),
    dataDir: resolve(setting('DATA_DIR', text, DEFAULT_DATA_DIR)),
    role: setting('ROLE', oneOf(ROLES), 'all'),
    logLevel: setting('LOG_LEVEL', oneOf(LOG_LEVELS), 'info'),
    databaseUrl: optional('DATABASE_URL', databaseUrl),
    databaseConnections: setting('DATABASE_CONNECTIONS', integer(12, 500), '20'),
    redisUrl: optional('REDIS_URL', redisUrl),
    adminToken: optional('ADMIN_TOKEN', token),
    appSecret: optional('APP_SECRET', text),
    smtpUrl: optional('SMTP_URL', smtpUrl('SMTP')),
    smtpConnections: setting('SMTP_CONNECTIONS', integer(1, 200), '20'),
    smtpTimeoutMs: setting('SMTP_TIMEOUT', duration(100), '30s'),
    mailFrom: setting('MAIL_FROM', sender, 'Tocsin <tocsin@localhost>'),
    organisationName: optional('ORGANISATION_NAME', text),
    retryScheduleMs: setting('RETRY_SCHEDULE', listOf(duration()), '5s,30s,2m,10m,1h,5h,16h'),
    leaseMs: setting('LEASE_TIME', duration(2000), '30s'),
  };

  settings.redisTls = readRedisTls(source, settings.redisUrl);

  if (isSet('DATABASE_URL')) {
    const missing = ['ADMIN_TOKEN', 'APP_SECRET'].filter((name) => !isSet(name));
    for (const name of missing) source.refuse(`${name} is required with DATABASE_URL`);
  } else if (settings.role !== 'all') {
    source.refuse(`ROLE=${settings.role} needs DATABASE_URL, since the embedded database serves one process`);
  }
  return settings;
}

export function readSettings(environment: Environment, ofFile: SettingWarning[] = []): GivenSettings {
  const source = new SettingsSource(environment);
  const settings = readCoreSettings(source, ofFile);
  source.finish();
  return settings;
}
