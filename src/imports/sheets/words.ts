import { LRUCache } from 'lru-cache';

/** No heading or name that is looked up is longer. */
const LONGEST_WORDS = 200;
const MOST_CACHED = 2000;

/** In lower case and without accents. */
export function folded(text: string): string {
  return text
    .slice(0, LONGEST_WORDS)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replaceAll('ß', 'ss');
}

/** The same for every way to write some words: `E-Mail` is `email`, and both `Länge` and `Laenge` are `lange`. */
export function keyOf(text: string): string {
  return folded(text)
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/([aou])e/g, '$1');
}

/** The items of a list that the source writes with commas between them. */
export function listed(text: string): string[] {
  return text.split(/\s*,\s*/).map((item) => item.trim());
}

/** From each meaning's list of words to the meaning of each word's key. */
export function byKey<Meaning extends string>(lists: Partial<Record<Meaning, string>>): Map<string, Meaning> {
  const entries = Object.entries(lists) as [Meaning, string][];
  return new Map(entries.flatMap(([meaning, words]) => listed(words).map((word) => [keyOf(word), meaning])));
}

/** For a look-up that a long list makes a million times, with few different texts. */
export function cached<T>(lookUp: (text: string) => T | undefined): (text: string) => T | undefined {
  const results = new LRUCache<string, [T | undefined]>({ max: MOST_CACHED });
  return (text) => {
    if (text.length > LONGEST_WORDS) return undefined;
    let result = results.get(text);
    if (!result) {
      result = [lookUp(text)];
      // A copy, since a cell is a slice that keeps its whole piece of the file in memory.
      results.set(structuredClone(text), result);
    }
    return result[0];
  };
}
