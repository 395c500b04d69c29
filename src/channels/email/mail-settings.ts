import { createPrivateKey, KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Module } from '@nestjs/common';
import { provideSettings } from '../../platform/config/provide-settings';
import { SettingReader, url } from '../../platform/config/setting-readers';
import { messageOf } from '../../platform/errors/caught';
import { decodeText } from '../../platform/text/encoding';
import { EMAIL_PATTERN } from '../../channel-types/email';
import { sendRate } from '../send-rate';

export interface RelaySettings {
  provider: string;
  url: string;
  rate?: number;
}

export abstract class MailSettings {
  /** In the order in which they are tried. */
  abstract relays: RelaySettings[];
  /** The envelope's sender, to which bounces go. */
  abstract returnPath: string;
  abstract dkim?: { domainName: string; keySelector: string; privateKey: KeyObject };
  abstract faxTemplate?: string;
}

const NEEDS = {
  SMTP_FALLBACK_URL: 'SMTP_URL',
  SMTP_FALLBACK_RATE: 'SMTP_FALLBACK_URL',
  DKIM_KEY_FILE: 'SMTP_URL',
  DKIM_DOMAIN: 'DKIM_KEY_FILE',
  FAX_EMAIL_TEMPLATE: 'SMTP_URL',
};

const dnsName: SettingReader<string> = (value) => {
  if (!/^[\w-]+(\.[\w-]+)*$/.test(value)) throw new Error('must be a DNS name, in ASCII');
  return value;
};

const mailbox: SettingReader<string> = (value) => {
  if (!EMAIL_PATTERN.test(value)) throw new Error('must be an address such as bounces@example.org');
  return value;
};

const faxTemplate: SettingReader<string> = (value) => {
  if (!/^[^{}]*\{number\}[^{}]*$/.test(value) || !EMAIL_PATTERN.test(value.replace('{number}', '1')))
    throw new Error('must be an address that holds {number}, such as {number}@fax.example.org');
  return value;
};

function privateKeyAt(path: string): KeyObject {
  try {
    return createPrivateKey(decodeText(readFileSync(path)).replace(/\r\n?/g, '\n'));
  } catch (error) {
    throw new Error(`must name a file with an unencrypted private key in PEM: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

// With a key that it cannot use, nodemailer would send the mail unsigned and say nothing.
const dkimKey: SettingReader<KeyObject> = (path) => {
  const key = privateKeyAt(path);
  if (key.asymmetricKeyType !== 'rsa' || (key.asymmetricKeyDetails?.modulusLength ?? 0) < 1024)
    throw new Error('must hold an RSA key of at least 1024 bits');
  return key;
};

const mailSettings = provideSettings(MailSettings, (source, { smtpUrl, mailFrom }) => {
  const { optional, together, isSet } = source;
  for (const [name, needed] of Object.entries(NEEDS))
    if (isSet(name) && !isSet(needed)) source.refuse(`${needed} is required with ${name}`);
  const relays = [
    { provider: 'smtp', url: smtpUrl, rate: optional('SMTP_RATE', sendRate) },
    {
      provider: 'smtp-fallback',
      url: optional('SMTP_FALLBACK_URL', url('smtp', 'smtps')),
      rate: optional('SMTP_FALLBACK_RATE', sendRate),
    },
  ];
  const dkim = together({ DKIM_SELECTOR: dnsName, DKIM_KEY_FILE: dkimKey });
  return {
    relays: relays.flatMap((relay) => (relay.url ? { ...relay, url: relay.url } : [])),
    returnPath: optional('MAIL_RETURN_PATH', mailbox) ?? mailFrom.address,
    dkim: dkim && {
      domainName: optional('DKIM_DOMAIN', dnsName) ?? mailFrom.address.split('@')[1],
      keySelector: dkim.DKIM_SELECTOR,
      privateKey: dkim.DKIM_KEY_FILE,
    },
    faxTemplate: optional('FAX_EMAIL_TEMPLATE', faxTemplate),
  };
});

/** Loaded with or without SMTP_URL, so that a setting which needs it is never passed over in silence. */
@Module({ providers: [mailSettings], exports: [MailSettings] })
export class MailSettingsModule {}
