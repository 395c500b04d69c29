import { DASHES } from '../spelling';

/** Each language pairs these in its own way, as in „a“, ”a” and »a«. So any mark of a kind closes any other. */
const QUOTE_KINDS = ['"＂“”„‟″', "'＇‘’‚‛′´`", '«»', '‹›'];
const QUOTES = new RegExp(`[${QUOTE_KINDS.join('')}]`, 'g');
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const FULL_WIDTH_OFFSET = 0xfee0;
const BLANKS = /[\s\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069]/g;

export function quotesLike(mark: string): string {
  return QUOTE_KINDS.find((kind) => kind.includes(mark)) ?? mark;
}

/** The text with plain signs and in lower case. Every character keeps its position, so that errors can give it. */
export function plainSigns(text: string): string {
  return text
    .replace(FULL_WIDTH, (sign) => String.fromCharCode(sign.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(QUOTES, '"')
    .replace(DASHES, '-')
    .replace(BLANKS, ' ')
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

const [OR, AND, EQUALITY, ORDER] = [1, 2, 6, 7];

/** Each with the ways to write it in plain signs. The first that fits is taken. */
export const OPERATORS: { name: string; precedence: number; written: RegExp }[] = [
  { name: 'or', precedence: OR, written: /\|\|?|or(?![\w$])/y },
  { name: 'and', precedence: AND, written: /&&?|and(?![\w$])/y },
  { name: 'in', precedence: ORDER, written: /in(?![\w$])/y },
  { name: 'not in', precedence: ORDER, written: /not +in(?![\w$])/y },
  { name: '!=', precedence: EQUALITY, written: /! ?==?|<>|≠|=\u0338/y },
  { name: '>=', precedence: ORDER, written: /> ?=|=>|[≥≧⩾]/y },
  { name: '<=', precedence: ORDER, written: /< ?=|=<|[≤≦⩽]/y },
  { name: '==', precedence: EQUALITY, written: /={1,3}/y },
  { name: '>', precedence: ORDER, written: />/y },
  { name: '<', precedence: ORDER, written: /</y },
];
