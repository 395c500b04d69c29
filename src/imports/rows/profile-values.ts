import { tidyName } from '../../consumers/consumer-reader';
import { invalid, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { Language } from '../../rendering/languages';
import { readTimeZone } from '../../rendering/time-zones';
import type { Field } from '../sheets/fields';
import { countryNamed, languageNamed } from '../sheets/values';
import type { Faults } from './faults';
import type { StatedRow } from './stated-row';

export type ProfileTexts = Partial<
  Record<'name' | 'category' | 'countryCode' | 'languageCode' | 'timeZone', string>
>;

export function readLine(text: string): string {
  if (
    text.length > LIMITS.nameLength &&
    Array.from(text.slice(0, 4 * LIMITS.nameLength)).length > LIMITS.nameLength
  )
    throw invalid('', `must have at most ${LIMITS.nameLength} characters`);
  if (/\p{Cc}/u.test(text)) throw invalid('', 'must be one line of text');
  return text;
}

function readCountry(text: string): string {
  const country = countryNamed(text);
  if (country) return country;
  throw invalid('', `must be a country such as Spain or ES, not ${quote(text)}`);
}

function readLanguageName(text: string): Language {
  const language = languageNamed(text);
  if (language) return language;
  throw invalid('', `must be a language such as Spanish or es, not ${quote(text)}`);
}

/** Holds only the fields that are given and good. */
export function readProfileTexts(
  { name, category, countryCode, languageCode, timeZone }: ProfileTexts,
  headingOf: (field: Field) => string,
  faults: Faults,
): StatedRow['profile'] {
  const profile: StatedRow['profile'] = {};
  if (name !== undefined)
    profile.name = faults.attempt(headingOf('name'), () => readLine(tidyName(name) ?? '') || null);
  if (category) profile.category = faults.attempt(headingOf('category'), () => readLine(category));
  if (countryCode) profile.country = faults.attempt(headingOf('countryCode'), () => readCountry(countryCode));
  if (languageCode)
    profile.language = faults.attempt(headingOf('languageCode'), () => readLanguageName(languageCode));
  if (timeZone) profile.timeZone = faults.attempt(headingOf('timeZone'), () => readTimeZone(timeZone, ''));
  return profile;
}
