import { createPrivateKey, KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Module } from '@nestjs/common';
import { provideSettings } from '../../platform/config/provide-settings';
import type { SettingReader } from '../../platform/config/setting-readers';
import type { GivenSettings } from '../../platform/config/settings';
import type { SettingsSource } from '../../platform/config/settings-source';
import { smtpUrl } from '../../platform/config/smtp-url';
import { messageOf } from '../../platform/errors/caught';
import { decodeText } from '../../platform/text/encoding';
import { EMAIL_PATTERN } from '../../channel-types/email';
import { dnsName, readRelay, type RelaySettings } from './relay-settings';

export abstract class MailSettings {
  /** In the order in which they are tried. */
  abstract relays: RelaySettings[];
  abstract from: GivenSettings['mailFrom'];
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

export function readMailSettings(source: SettingsSource, core: GivenSettings): MailSettings {
  const { mailFrom } = core;
  const { optional, together, isSet } = source;
  for (const [name, needed] of Object.entries(NEEDS))
    if (isSet(name) && !isSet(needed)) source.refuse(`${needed} is required with ${name}`);
  const fallbackUrl = optional('SMTP_FALLBACK_URL', smtpUrl('SMTP_FALLBACK'));
  const relays = [
    { provider: 'smtp', prefix: 'SMTP', relayUrl: core.smtpUrl },
    { provider: 'smtp-fallback', prefix: 'SMTP_FALLBACK', relayUrl: fallbackUrl },
  ];
  const dkim = together({ DKIM_SELECTOR: dnsName, DKIM_KEY_FILE: dkimKey });
  return {
    relays: relays.flatMap((relay) => readRelay(source, core, relay) ?? []),
    from: mailFrom,
    returnPath: optional('MAIL_RETURN_PATH', mailbox) ?? mailFrom.address,
    dkim: dkim && {
      domainName: optional('DKIM_DOMAIN', dnsName) ?? mailFrom.address.split('@')[1],
      keySelector: dkim.DKIM_SELECTOR,
      privateKey: dkim.DKIM_KEY_FILE,
    },
    faxTemplate: optional('FAX_EMAIL_TEMPLATE', faxTemplate),
  };
}

/** Loaded with or without SMTP_URL, so that a setting which needs it is never passed over in silence. */
@Module({ providers: [provideSettings(MailSettings, readMailSettings)], exports: [MailSettings] })
export class MailSettingsModule {}
