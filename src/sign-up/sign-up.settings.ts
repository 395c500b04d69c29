import { countryOf } from '../matching/codes';
import { provideSettings } from '../platform/config/provide-settings';
import { listOf, SettingReader } from '../platform/config/setting-readers';
import { Rate, rate } from '../platform/rates/rate-limits';

export abstract class SignUpSettings {
  /** Requests from one IP address. */
  abstract readonly callerRate: Rate;
  /** Requests with an e-mail address, from everyone. */
  abstract readonly mailRate: Rate;
  /** Requests with a phone number, from everyone. Signing up and signing in each have this many. */
  abstract readonly smsRate: Rate;
  abstract readonly smsCountries: string[];
}

const country: SettingReader<string> = (code) => {
  const known = countryOf(code);
  if (!known) throw new Error('must be country codes, such as ES,PT');
  return known;
};

export const signUpSettings = provideSettings(SignUpSettings, ({ optional, setting }) => ({
  callerRate: setting('SIGN_UP_RATE', rate, '30/10m'),
  mailRate: setting('SIGN_UP_MAIL_RATE', rate, '1000/1h'),
  smsRate: setting('SIGN_UP_SMS_RATE', rate, '100/1h'),
  smsCountries: optional('SIGN_UP_SMS_COUNTRIES', listOf(country)) ?? [],
}));
