import { ECDH } from 'node:crypto';
import { invalid, pathTo } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { isJsonObject, JsonObject } from '../platform/text/json';
import type { AddressForm, ChannelTraits } from './traits';

export const DEVICE_TYPES = ['GCM', 'APNS', 'WEBPUSH'] as const;
export type DeviceType = (typeof DEVICE_TYPES)[number];

/** What stored device addresses look like. */
const DEVICE_PATTERNS: Record<DeviceType, RegExp> = {
  GCM: /^[!-~]+$/,
  APNS: /^([0-9a-f]{2})+$/,
  WEBPUSH: /^\{"endpoint":"https?:\/\/[!-~]+","keys":\{"p256dh":"[\w-]{87}","auth":"[\w-]{22}"\}\}$/,
};

/** A stored WEBPUSH address, parsed. The keys are in base64url. */
export interface WebPushSubscription {
  endpoint: string;
  keys: { p256dh: string; auth: string };
}

const PUBLIC_KEY_BYTES = 65;
const AUTH_BYTES = 16;

function readFcmToken(value: string, path: string): string {
  if (DEVICE_PATTERNS.GCM.test(value)) return value;
  throw invalid(path, 'is not an FCM registration token, which is printable ASCII without spaces');
}

/** Older iOS apps send the token's description, `<0f74 4707 …>`. */
function readApnsToken(value: string, path: string): string {
  const digits = value.replace(/^<|>$| /g, '').toLowerCase();
  if (DEVICE_PATTERNS.APNS.test(digits)) return digits;
  throw invalid(path, 'is not an APNs device token, which is an even number of hexadecimal digits');
}

export function readPushEndpoint(value: unknown, path: string): string {
  const url = typeof value === 'string' && URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !/^https?:\/\/[!-~]+$/.test(url.href)) throw invalid(path, 'must be an http or https URL');
  if (url.username || url.password) throw invalid(path, 'must not hold a user name or password');
  url.hash = '';
  return url.href;
}

function readKey(value: unknown, length: number, path: string): Buffer {
  const bytes = Buffer.from(typeof value === 'string' && /^[\w+/-]+=*$/.test(value) ? value : '', 'base64');
  if (bytes.length !== length) throw invalid(path, `must be ${length} bytes in base64url`);
  return bytes;
}

function readPublicKey(value: unknown, path: string): string {
  const bytes = readKey(value, PUBLIC_KEY_BYTES, path);
  try {
    return ECDH.convertKey(bytes, 'prime256v1', undefined, 'base64url', 'uncompressed').toString();
  } catch {
    throw invalid(path, 'is not a point on the curve P-256');
  }
}

function subscriptionIn(text: string, path: string): JsonObject {
  const refusal = invalid(path, "must be a browser's PushSubscription, with its endpoint and keys");
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw refusal;
  }
  if (!isJsonObject(value)) throw refusal;
  return value;
}

function readSubscription(text: string, path: string): string {
  const { endpoint, keys } = subscriptionIn(text, path);
  const { p256dh, auth } = isJsonObject(keys) ? keys : ({} as JsonObject);
  const subscription: WebPushSubscription = {
    endpoint: readPushEndpoint(endpoint, pathTo(path, 'endpoint')),
    keys: {
      p256dh: readPublicKey(p256dh, pathTo(path, 'keys.p256dh')),
      auth: readKey(auth, AUTH_BYTES, pathTo(path, 'keys.auth')).toString('base64url'),
    },
  };
  return JSON.stringify(subscription);
}

const READERS = { GCM: readFcmToken, APNS: readApnsToken, WEBPUSH: readSubscription };

/** Gives one device one spelling, however it was written. No refusal quotes it, since a token is a secret. */
export function readDeviceAddress(type: DeviceType, value: string, path: string): string {
  const address = READERS[type](value, path);
  if (address.length > LIMITS.addressLength)
    throw invalid(path, `must have at most ${LIMITS.addressLength} characters`);
  return address;
}

/** Only a device itself knows its address, so none needs confirming. */
function device(type: DeviceType, urlOf?: AddressForm['urlOf']): ChannelTraits {
  const read = (value: string, path: string): string => readDeviceAddress(type, value, path);
  return { wording: 'short', showsSubject: true, address: { pattern: DEVICE_PATTERNS[type], read, urlOf } };
}

export const GCM = device('GCM');
export const APNS = device('APNS');
export const WEBPUSH = device('WEBPUSH', (value) => (JSON.parse(value) as WebPushSubscription).endpoint);
