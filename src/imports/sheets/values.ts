import { getAlpha2Codes, getNames } from 'i18n-iso-countries';
import { countryOf } from '../../matching/codes';
import { Language, languageOf } from '../../rendering/languages';
import { byKey, cached, keyOf } from './words';

/** The languages in which the names of all countries and languages are known. */
const NAMING_LANGUAGES = ['en', 'es', 'de', 'cs'];

const EVERYDAY_COUNTRIES = byKey({
  BE: 'Belgique, België',
  CH: 'Suisse, Svizzera',
  CZ: 'Czech Republic, Czech Rep., Česká republika, ČR, República Checa, Tschechische Republik, Tschechei',
  DE: 'Bundesrepublik Deutschland, BRD, SRN',
  ES: 'Espanya, Espainia',
  GB: 'UK, Great Britain, Britain, England, Scotland, Wales, Northern Ireland, Gran Bretaña, Inglaterra, Großbritannien, Velká Británie, Anglie',
  NL: 'Holland, Holanda, Holandsko, The Netherlands',
  SK: 'Slovak Republic, Slovenská republika',
  US: 'USA, United States of America, EE. UU., Estados Unidos de América',
});

/** The short ones are how people abbreviate. As ISO codes they are unassigned, or name a village's language. */
const EVERYDAY_LANGUAGES = byKey({
  ca: 'Valencian, valenciano, valencià, val',
  cs: 'česky, český, český jazyk, cz',
  de: 'německy',
  en: 'anglicky, ing',
  es: 'Castilian, castellano, castellà, španělsky, sp, esp, cas',
  eu: 'euskera, vasco',
  nl: 'Flemish, holandés, Holländisch, holandština',
});

/** Spreadsheets write their booleans in their own language. */
const BOOLEANS = byKey({
  yes: 'true, yes, y, 1, x, on, verdadero, sí, s, pravda, ano, wahr, ja, j',
  no: 'false, no, n, 0, off, falso, nepravda, ne, falsch, nein',
});

type Names = Map<string, string | undefined>;

/** A name that two codes share names neither. */
function addName(names: Names, name: string | undefined, code: string): void {
  const key = keyOf(name ?? '');
  if (key) names.set(key, !names.has(key) || names.get(key) === code ? code : undefined);
}

/** The names that ICU gives the codes, in the naming languages and in each code's own. */
function namesOf(type: 'region' | 'language', codes: string[], ownLanguage: (code: string) => string): Names {
  const namerIn = (language: string): Intl.DisplayNames =>
    new Intl.DisplayNames([language, 'en'], { type, fallback: 'none' });
  const namers = NAMING_LANGUAGES.map(namerIn);
  const names: Names = new Map();
  for (const code of codes)
    for (const namer of [...namers, namerIn(ownLanguage(code))]) addName(names, namer.of(code), code);
  return names;
}

function readCountryNames(): Names {
  const mainLanguage = (region: string): string => new Intl.Locale('und', { region }).maximize().language;
  const names = namesOf('region', Object.keys(getAlpha2Codes()), mainLanguage);
  for (const language of NAMING_LANGUAGES) {
    for (const [code, official] of Object.entries(getNames(language, { select: 'all' })))
      for (const name of official) addName(names, name, code);
  }
  return names;
}

function readLanguageNames(): Names {
  const letters = Array.from('abcdefghijklmnopqrstuvwxyz');
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  // ICU gives a code such as `tw` the name of the one that it prefers, `ak`.
  const current = codes.filter(
    (code) => languageOf(code) === code && new Intl.Locale(code).language === code,
  );
  return namesOf('language', current, (code) => code);
}

let countryNames: Names | undefined;
let languageNames: Names | undefined;

/** The two letters of a country, from its code or its name. */
export const countryNamed = cached((text): string | undefined => {
  const key = keyOf(text);
  return (
    countryOf(text.trim()) ?? EVERYDAY_COUNTRIES.get(key) ?? (countryNames ??= readCountryNames()).get(key)
  );
});

/** A language from its code, a tag, or its name. Of `English (Canada)`, only the language is kept. */
export const languageNamed = cached((text): Language | undefined => {
  const key = keyOf(text.replace(/\(.*\)/, ''));
  return EVERYDAY_LANGUAGES.get(key) ?? languageOf(text) ?? (languageNames ??= readLanguageNames()).get(key);
});

export const booleanNamed = cached((text): boolean | undefined => {
  if (/^[✓✔☑]\ufe0f?$/u.test(text)) return true;
  const word = /^[\p{L}\p{M}\d]+$/u.test(text.trim()) ? BOOLEANS.get(keyOf(text)) : undefined;
  return word && word === 'yes';
});
