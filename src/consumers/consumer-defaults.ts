import { countryOf } from '../matching/codes';
import { provideSettings } from '../platform/config/provide-settings';
import type { SettingReader } from '../platform/config/setting-readers';
import { DEFAULT_LANGUAGE, Language, languageOf } from '../rendering/languages';
import { DEFAULT_TIME_ZONE, readTimeZone } from '../rendering/time-zones';

export const DEFAULT_CATEGORY = 'Member';

/** What a new person gets where nothing is said. */
export abstract class ConsumerDefaults {
  abstract country?: string;
  abstract language: Language;
  abstract timeZone: string;
}

function code<T>(read: (value: string) => T | undefined, expectation: string): SettingReader<T> {
  return (value) => {
    const known = read(value);
    if (known === undefined) throw new Error(`must be ${expectation}`);
    return known;
  };
}

export const consumerDefaults = provideSettings(ConsumerDefaults, ({ optional, setting }) => ({
  country: optional('DEFAULT_COUNTRY', code(countryOf, 'a country code such as ES')),
  language: setting('DEFAULT_LANGUAGE', code(languageOf, 'a language code such as es'), DEFAULT_LANGUAGE),
  timeZone: setting('DEFAULT_TIME_ZONE', (name) => readTimeZone(name, ''), DEFAULT_TIME_ZONE),
}));
