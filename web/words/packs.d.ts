// The server makes this module from the language files: see src/web/pages/page-words.ts.
import type english from '../../languages/en.json';

export type Words = (typeof english)['pages'];
export type ConsoleWords = (typeof english)['console'];

export interface Pack {
  code: string;
  /** In the language itself. */
  name: string;
  locale: string;
  direction: 'ltr' | 'rtl';
}

export const ENGLISH: Words;
/** The languages that have a file. English is the first. */
export const PACKS: Pack[];
/** Such as `fr` for `fra`. */
export const TWO_LETTERS: Partial<Record<string, string>>;
/** Each country's two letters, by its three. */
export const COUNTRY_LETTERS: Partial<Record<string, string>>;
