import { readFileSync } from 'node:fs';
import { invalid, quote } from '../platform/errors/problem';

/** In lower case: the ISO 639-1 code where there is one, and else that of ISO 639-3. */
export type Language = string;
export const DEFAULT_LANGUAGE: Language = 'en';
export const ALL_LANGUAGES: Language[] = ['en', 'cs', 'es', 'de'];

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
const FORMER_CODES = { iw: 'he', in: 'id', ji: 'yi' };
const TAG = /^([a-z]{2,3})(?:[-_][a-z\d]{1,8}){0,8}$/;

function readIsoTable(): Map<string, IsoLanguage> {
  const rows = JSON.parse(readFileSync(require.resolve('iso-639-3'), 'utf8')) as IsoLanguage[];
  const table = new Map<string, IsoLanguage>();
  // The special codes stand for "undetermined", "several" and the like.
  for (const row of rows.filter(({ type }) => type !== 'special')) {
    for (const code of [row.iso6391, row.iso6392B, row.iso6393]) if (code) table.set(code, row);
  }
  for (const [former, code] of Object.entries(FORMER_CODES)) table.set(former, table.get(code)!);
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

export function readTranslations(given: object, path: string): Record<Language, string> {
  const entries = Object.entries(given).map(([code, text]: [string, unknown]) => {
    if (typeof text !== 'string') throw invalid(`${path}.${code}`, 'must be text');
    return [readLanguage(code, path), text] as const;
  });
  return Object.fromEntries(entries);
}
