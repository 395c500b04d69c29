import { provideSettings } from '../../platform/config/provide-settings';
import { duration, integer, listOf, oneOf } from '../../platform/config/setting-readers';
import { readSmppSettings, SmppSettings } from './smpp/smpp-settings';
import { readTwilioSettings, TwilioSettings } from './twilio/twilio-settings';

const SMS_PROVIDERS = ['twilio', 'smpp'] as const;
/** Twilio takes 1,600 characters, which is just over ten segments. */
export const MOST_SEGMENTS = 10;

export abstract class SmsSettings {
  abstract segments: number;
  abstract timeoutMs: number;
  /** The order of failover. */
  abstract order: (typeof SMS_PROVIDERS)[number][];
  abstract twilio?: TwilioSettings;
  abstract smpp?: SmppSettings;
}

export const smsSettings = provideSettings(SmsSettings, (source) => {
  const { optional, setting } = source;
  const providers = { twilio: readTwilioSettings(source), smpp: readSmppSettings(source) };
  const first = optional('SMS_PROVIDERS', listOf(oneOf(SMS_PROVIDERS))) ?? [];
  for (const name of first)
    if (!providers[name]) source.refuse(`SMS_PROVIDERS names ${name}, which is not set up`);
  return {
    ...providers,
    order: [...new Set([...first, ...SMS_PROVIDERS])],
    segments: setting('SMS_SEGMENTS', integer(1, MOST_SEGMENTS), '3'),
    timeoutMs: setting('SMS_TIMEOUT', duration(100), '15s'),
  };
});
