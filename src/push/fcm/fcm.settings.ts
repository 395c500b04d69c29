import type { KeyObject } from 'node:crypto';
import { oneOf, SettingReader, text, url } from '../../platform/config/setting-readers';
import type { SettingsSource } from '../../platform/config/settings-source';
import { privateKeyIn, textFile } from '../credential-files';
import { jsonObjectIn, textIn } from '../provider-json';

const GOOGLE_TOKEN_URL = 'https://oauth2.googleapis.com/token';
const LEAST_KEY_BITS = 2048;
const ANDROID_MESSAGES = ['notification', 'data'] as const;

interface ServiceAccount {
  projectId: string;
  email: string;
  key: KeyObject;
  keyId?: string;
  tokenUrl: string;
}

export interface FcmSettings extends ServiceAccount {
  sendUrl: string;
  androidMessages: (typeof ANDROID_MESSAGES)[number];
  /** The Android notification channel of urgent pushes. */
  urgentChannelId: string;
}

const webUrl = url('https', 'http');

const serviceAccount: SettingReader<ServiceAccount> = (path) => {
  const json = jsonObjectIn(textFile(path));
  if (Object.keys(json).length === 0)
    throw new Error("must name a service account's key file, which is JSON");
  const member = (name: string): string => {
    const value = textIn(json[name])?.trim();
    if (!value) throw new Error(`must name a service account's key file, and this one has no ${name}`);
    if (/\P{ASCII}/u.test(value)) throw new Error(`holds a ${name} with characters outside ASCII`);
    return value;
  };
  const key = privateKeyIn(member('private_key'));
  if (key.asymmetricKeyType !== 'rsa' || (key.asymmetricKeyDetails?.modulusLength ?? 0) < LEAST_KEY_BITS)
    throw new Error(`must hold an RSA key of at least ${LEAST_KEY_BITS} bits`);
  const tokenUrl = textIn(json.token_uri)?.trim() ?? GOOGLE_TOKEN_URL;
  if (!URL.canParse(tokenUrl)) throw new Error('holds a token_uri that is not a URL');
  return {
    projectId: member('project_id'),
    email: member('client_email'),
    key,
    keyId: textIn(json.private_key_id),
    tokenUrl,
  };
};

export function readFcmSettings(source: SettingsSource): FcmSettings | undefined {
  const { optional, setting, isSet } = source;
  const account = optional('FCM_CREDENTIALS_FILE', serviceAccount);
  const base = setting('FCM_URL', webUrl, 'https://fcm.googleapis.com').replace(/\/+$/, '');
  const tokenUrl = optional('FCM_TOKEN_URL', webUrl);
  const androidMessages = setting('FCM_ANDROID_MESSAGES', oneOf(ANDROID_MESSAGES), 'notification');
  const urgentChannelId = setting('FCM_URGENT_CHANNEL_ID', text, 'urgent');
  const stray = !isSet('FCM_CREDENTIALS_FILE') && ['FCM_URL', 'FCM_TOKEN_URL'].find(isSet);
  if (stray) source.refuse(`FCM_CREDENTIALS_FILE is required with ${stray}`);
  if (!account) return undefined;
  const sendUrl = `${base}/v1/projects/${encodeURIComponent(account.projectId)}/messages:send`;
  return { ...account, sendUrl, tokenUrl: tokenUrl ?? account.tokenUrl, androidMessages, urgentChannelId };
}
