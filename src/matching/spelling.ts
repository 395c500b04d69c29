import { foldCase } from '../platform/text/fold';

export const DASHES = /[\u2010-\u2015\u2212\ufe58\ufe63]/g;
/** What a phone or a word processor makes of an apostrophe. */
const APOSTROPHES = /[‘’ʼ´]/g;
/** Soft hyphens and marks of direction, which are pasted along unseen. */
const UNSEEN = /[\u00ad\u200b\u200e\u200f\u2060]/g;

/** The form in which a subscriber's text meets an alert's. */
export function foldText(text: string): string {
  return foldCase(text.replace(APOSTROPHES, "'").replace(DASHES, '-').replace(UNSEEN, ''));
}

/** Finds declared texts by how people write them. Two that differ only by case are told apart by their exact spelling. */
export class Spellings {
  private readonly exact: Map<string, number>;
  private readonly folded = new Map<string, number[]>();

  constructor(declared: readonly string[]) {
    this.exact = new Map(declared.map((text, index) => [text, index]));
    for (const [text, index] of this.exact) {
      const key = foldText(text);
      const alike = this.folded.get(key) ?? [];
      alike.push(index);
      this.folded.set(key, alike);
    }
  }

  get differOnlyByCase(): boolean {
    return this.folded.size < this.exact.size;
  }

  /** Undefined unless the text stands for exactly one. */
  indexOf(text: string): number | undefined {
    const exact = this.exact.get(text);
    if (exact !== undefined) return exact;
    const alike = this.folded.get(foldText(text));
    return alike?.length === 1 ? alike[0] : undefined;
  }
}

const indexes = new WeakMap<readonly unknown[], Spellings>();

/** Made once for a list, which must not change afterwards. */
export function spellingsOf<T>(list: readonly T[], textOf: (item: T) => string): Spellings {
  const spellings = indexes.get(list) ?? new Spellings(list.map(textOf));
  indexes.set(list, spellings);
  return spellings;
}

export function findByName<T extends { name: string }>(list: readonly T[], name: string): T | undefined {
  const index = spellingsOf(list, (item) => item.name).indexOf(name);
  return index === undefined ? undefined : list[index];
}
