import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import { codeOf, messageOf } from '../errors/caught';
import { bareHost } from '../network/host-list';
import { decodeText } from '../text/encoding';
import { type SettingReader, url } from './setting-readers';
import type { SettingsSource } from './settings-source';

/**
 * pg 8 takes these modes for verify-full, and prints nine lines to say that pg 9 will stop verifying.
 * Spelling it out keeps the verification, and the log clean.
 */
export const databaseUrl: SettingReader<string> = (value) =>
  /[?&]uselibpqcompat=true(&|$)/.test(url('postgres', 'postgresql')(value))
    ? value
    : value.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/, 'verify-full');

const pemFile: SettingReader<string> = (path) => {
  try {
    return decodeText(readFileSync(path));
  } catch (cause) {
    // Not the message: it repeats the value, which may be a key that was pasted in place of its path.
    throw new Error(`must name a PEM file that can be read (${codeOf(cause) ?? 'not text'})`, { cause });
  }
};

// Node would pass over a CA that it cannot read, and then trust nobody.
const certificateFile: SettingReader<string> = (path) => {
  const pem = pemFile(path);
  try {
    new X509Certificate(pem);
    return pem;
  } catch (cause) {
    throw new Error('must name a file that holds a certificate in PEM', { cause });
  }
};

/** Undefined unless REDIS_URL is rediss://. */
export function readRedisTls(source: SettingsSource, redisUrl = ''): ConnectionOptions | undefined {
  const { optional, together, isSet } = source;
  if (!/^rediss:/i.test(redisUrl)) {
    const stray = ['REDIS_CA_FILE', 'REDIS_CERT_FILE', 'REDIS_KEY_FILE'].find(isSet);
    if (stray) source.refuse(`${stray} needs a REDIS_URL that begins with rediss://`);
    return undefined;
  }
  const host = bareHost(new URL(redisUrl).hostname);
  const client = together({ REDIS_CERT_FILE: certificateFile, REDIS_KEY_FILE: pemFile });
  const ca = optional('REDIS_CA_FILE', certificateFile);
  try {
    const secureContext = createSecureContext({
      ca,
      cert: client?.REDIS_CERT_FILE,
      key: client?.REDIS_KEY_FILE,
    });
    return { secureContext, servername: isIP(host) ? undefined : host };
  } catch (error) {
    source.refuse(`REDIS_KEY_FILE must hold the unencrypted key of REDIS_CERT_FILE (${messageOf(error)})`);
    return undefined;
  }
}
