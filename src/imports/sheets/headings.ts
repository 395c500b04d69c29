import leven from 'leven';
import {
  FALLBACK_HEADINGS,
  HEADINGS,
  OPT_OUT_WORDS,
  ORDINARY_WORDS,
  PARTS,
  REMARKS,
  Role,
} from './dictionary';
import { FIELDS } from './fields';
import { PRODUCTS } from './products';
import { byKey, folded, keyOf, listed } from './words';

export interface Meaning {
  role: Role;
  isFallback?: boolean;
}

/** A file may have several columns of each, told apart by a number. `User 1` is no username, though. */
const NUMBERED = new Set<Role>([
  ...(['lastName', 'groups', 'email', 'sms', 'phone', 'phoneLabel', 'phoneCountry', 'fax'] as const),
  ...(['countryCode', 'latitude', 'longitude'] as const),
]);

const WORDS = [
  ...[...FIELDS, ...PARTS].map((role) => ({ word: role, role, language: 'en' })),
  ...Object.entries(HEADINGS).flatMap(([language, headings]) =>
    (Object.entries(headings) as [Role, string][]).flatMap(([role, words]) =>
      listed(words).map((word) => ({ word, role, language })),
    ),
  ),
];
const KNOWN = new Map(WORDS.map((known) => [keyOf(known.word), known]));
const FALLBACKS = byKey(FALLBACK_HEADINGS);
const keysOf = (words: string | undefined): Set<string> => new Set(words ? listed(words).map(keyOf) : []);
const ORDINARY = keysOf(ORDINARY_WORDS);
const EXPORTS = Object.values(PRODUCTS).map(({ signs, unused, headings = {} }) => ({
  signs: keysOf(signs),
  unused: keysOf(unused),
  roles: byKey(headings),
}));

export function headingKey(heading: string): string {
  return keyOf(folded(heading).replace(REMARKS, '')) || heading;
}

function withoutNumber(heading: string): string {
  return headingKey(heading.replace(/\d+/, ''));
}

export function numberIn(heading: string): string | undefined {
  return /\d+/.exec(heading.replace(/\(.*\)/, ''))?.[0];
}

/** What a heading means in any file. */
export function meaningOf(heading: string): Meaning | undefined {
  const known = KNOWN.get(headingKey(heading));
  if (known) return { role: known.role };
  const bare = withoutNumber(heading);
  const role = KNOWN.get(bare)?.role;
  if (role && NUMBERED.has(role)) return { role, isFallback: role === 'countryCode' };
  const fallback = FALLBACKS.get(bare);
  return fallback && { role: fallback, isFallback: true };
}

export function languageOfHeading(heading: string): string | undefined {
  return KNOWN.get(withoutNumber(heading))?.language;
}

/** What each heading means beside the others. Null is a column that its program's export has, and we have no use for. */
export function meaningsOf(headings: string[]): (Meaning | null | undefined)[] {
  const keys = headings.map(headingKey);
  const products = EXPORTS.filter(({ signs }) => keys.some((key) => signs.has(key)));
  return headings.map((heading, index) => {
    const role = products.map(({ roles }) => roles.get(keys[index])).find(Boolean);
    if (role) return { role, isFallback: true };
    const meaning = meaningOf(heading);
    // Outlook has `User 1`, and a file that began as its export may have a `User` too.
    if (meaning?.role === 'username') return meaning;
    return products.some(({ unused }) => unused.has(withoutNumber(heading))) ? null : meaning;
  });
}

function isSlipOf(given: string, known: string): boolean {
  if (Math.abs(given.length - known.length) > 2 || known.length < 4) return false;
  const slips = leven(given, known);
  if (slips === 1) return known.length >= 5;
  const lettersOf = (word: string): string => Array.from(word).sort().join('');
  return slips === 2 && (known.length >= 10 || lettersOf(given) === lettersOf(known));
}

/** The known heading of which an unknown one looks like a misspelling. */
export function nearMissOf(heading: string): { word: string; role: Role } | undefined {
  const given = withoutNumber(heading);
  if (ORDINARY.has(given) || KNOWN.has(given)) return undefined;
  for (const [key, known] of KNOWN) if (isSlipOf(given, key)) return known;
  return undefined;
}

export function mayRecordOptOut(heading: string): boolean {
  const words = folded(heading.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')).replace(/[^\p{L}]+/gu, ' ');
  return OPT_OUT_WORDS.test(words);
}
