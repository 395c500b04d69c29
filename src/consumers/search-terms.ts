import { foldWords } from '../platform/text/fold';

export interface SearchTerms {
  /** A name must hold each of these, in any order. */
  words: string[];
  /** What a username must hold. */
  text: string;
  /** What an address must hold. */
  address: string;
}

const MOST_WORDS = 8;

/** People type a number with spaces, and with the zeros that they would dial before it. */
export function searchTermsOf(typed: string): SearchTerms {
  const text = typed.trim().toLowerCase();
  const digits = /^[+\d\s()./-]+$/.test(text) ? text.replace(/\D/g, '').replace(/^0+(?=\d{4})/, '') : '';
  return { words: foldWords(text).split(' ', MOST_WORDS).filter(Boolean), text, address: digits || text };
}
