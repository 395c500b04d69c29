import { readFileSync } from 'node:fs';
import { invalid, quote } from '../platform/errors/problem';

/** In lower case: the ISO 639-1 code where there is one, and else that of ISO 639-3. */
export type Language = string;
export const DEFAULT_LANGUAGE: Language = 'en';

/** A text in any of the languages. */
export type Translations = Partial<Record<Language, string>>;

interface IsoLanguage {
  name: string;
  type: string;
  iso6391?: string;
  iso6392B?: string;
  iso6393: string;
}

/** ISO has withdrawn these, but Java and Android still write them. */
const FORMER_CODES: Partial<Record<string, string>> = { he: 'iw', id: 'in', yi: 'ji' };
/** Codes that lists of people and producers use for one another. */
const NEAR_LANGUAGES = new Map(
  Object.entries({
    no: ['nb', 'nn'],
    nb: ['no', 'nn'],
    nn: ['no', 'nb'],
    tl: ['fil'],
    fil: ['tl'],
    zh: ['cmn'],
    cmn: ['zh'],
  }),
);
const RIGHT_TO_LEFT_SCRIPTS = ['Arab', 'Hebr', 'Thaa', 'Syrc', 'Nkoo', 'Adlm', 'Rohg', 'Mand', 'Samr'];
const TAG = /^([a-z]{2,3})(?:[-_][a-z\d]{1,8}){0,8}$/;

function readIsoTable(): Map<string, IsoLanguage> {
  const rows = JSON.parse(readFileSync(require.resolve('iso-639-3'), 'utf8')) as IsoLanguage[];
  const table = new Map<string, IsoLanguage>();
  // The special codes stand for "undetermined", "several" and the like.
  for (const row of rows.filter(({ type }) => type !== 'special')) {
    const former = FORMER_CODES[row.iso6391 ?? ''];
    for (const code of [row.iso6391, row.iso6392B, row.iso6393, former]) if (code) table.set(code, row);
  }
  return table;
}

const BY_CODE = readIsoTable();

/** Takes a code of two or three letters in either case. Of a tag such as `pt-BR`, only the language is kept. */
export function languageOf(code: string): Language | undefined {
  const row = BY_CODE.get(TAG.exec(code.trim().toLowerCase())?.[1] ?? '');
  return row && (row.iso6391 ?? row.iso6393);
}

export function readLanguage(code: string, path: string): Language {
  const language = languageOf(code);
  if (language) return language;
  throw invalid(path, `must be an ISO 639 language code such as ENG or fr, not ${quote(code)}`);
}

/** As the API gives a `languageCode`, such as `FRA`. */
export function threeLettersOf(language: Language): string {
  return (BY_CODE.get(language)?.iso6393 ?? language).toUpperCase();
}

const ENGLISH_NAMES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

export function englishNameOf(language: Language): string {
  return ENGLISH_NAMES.of(language) ?? BY_CODE.get(language)?.name ?? language;
}

/** In the language itself, if `Intl` knows it. */
export function ownNameOf(language: Language): string {
  const name = new Intl.DisplayNames([language, 'en'], { type: 'language', fallback: 'none' }).of(language);
  return name?.replace(/^\p{sc=Latin}/u, (first) => first.toUpperCase()) ?? englishNameOf(language);
}

/** The few hundred that `Intl` can name, of nearly eight thousand. */
export function languagesWithNames(): Language[] {
  const all = new Set(Array.from(BY_CODE.values(), ({ iso6391, iso6393 }) => iso6391 ?? iso6393));
  const named = [...all].filter((language) => ENGLISH_NAMES.of(language));
  // `Intl` gives some languages the name of a wider one, such as Mandarin that of Chinese.
  return named.filter((code) => code.length === 2 || Intl.getCanonicalLocales(code)[0] === code);
}

const scripts = new Map<Language, string>();

/** The four letters of ISO 15924 for the script that it is mostly written in. */
export function scriptOf(language: Language): string {
  const script = scripts.get(language) ?? new Intl.Locale(language).maximize().script ?? 'Latn';
  scripts.set(language, script);
  return script;
}

export function directionOf(language: Language): 'ltr' | 'rtl' {
  return RIGHT_TO_LEFT_SCRIPTS.includes(scriptOf(language)) ? 'rtl' : 'ltr';
}

export function nearLanguagesOf(language: Language): Language[] {
  return NEAR_LANGUAGES.get(language) ?? [];
}

/** The languages to look for on a reader's behalf, the best first. */
export function preferencesOf(language: Language): Language[] {
  return [language, ...nearLanguagesOf(language), DEFAULT_LANGUAGE];
}

export function readTranslations(given: object, path: string): Record<Language, string> {
  const texts = new Map<Language, string>();
  const codes = new Map<Language, string>();
  for (const [code, text] of Object.entries(given) as [string, unknown][]) {
    if (typeof text !== 'string') throw invalid(`${path}.${code}`, 'must be text');
    const language = readLanguage(code, path);
    const earlier = codes.get(language);
    // A reader has no region, so one of two regional texts would be dropped unseen.
    if (earlier && /[-_]/.test(earlier + code) && texts.get(language) !== text)
      throw invalid(path, `gives one language twice, as ${quote(earlier)} and ${quote(code)}`);
    codes.set(language, code);
    texts.set(language, text);
  }
  return Object.fromEntries(texts);
}
