import type { MatchedElement } from '../../matching/matcher';
import type { Bulletin } from '../../rendering/bulletin';
import { Language, languageOf, preferencesOf } from '../../rendering/languages';
import { fieldOf } from '../../rendering/official/block-facts';

/** German agencies add each warning again in plain language (Leichte Sprache), often with less in it. */
const PLAIN_LANGUAGE = 'de-ls';

/** Chooses among info elements that are translations of each other. */
export class ElementLanguages {
  private readonly tags: (string | undefined)[];
  private readonly languages: (string | undefined)[];
  private readonly facts = new Map<number, string[]>();

  constructor(private readonly bulletin: Bulletin) {
    this.tags = bulletin.elements.map(({ language }) => language?.toLowerCase());
    this.languages = this.tags.map((tag) => tag && (languageOf(tag) ?? tag.split('-')[0]));
  }

  /** Those in the reader's language, else in English, else in the first language there is. */
  choose(matched: MatchedElement[], reader: Language): MatchedElement[] {
    if (matched.length === 1) return matched;
    const available = matched.flatMap(({ element }) => this.languages[element] ?? []);
    if (available.length === 0) return matched;
    const chosen = preferencesOf(reader).find((wanted) => available.includes(wanted)) ?? available[0];
    return this.inOneVariety(matched.filter(({ element }) => (this.languages[element] ?? chosen) === chosen));
  }

  /** Of `fr-CA` and `fr-FR`, the second is left out only where it states the same facts as the first. */
  private inOneVariety(matched: MatchedElement[]): MatchedElement[] {
    const tags = new Set(matched.flatMap(({ element }) => this.tags[element] ?? []));
    if (tags.size < 2) return matched;
    const firstTags = new Map<string, string>();
    const isPlain = ({ element }: MatchedElement): number => Number(this.tags[element] === PLAIN_LANGUAGE);
    const kept = matched
      .toSorted((a, b) => isPlain(a) - isPlain(b))
      .filter(({ element }) => {
        const tag = this.tags[element];
        if (!tag) return true;
        const facts = this.factsOf(element);
        if (facts.some((key) => (firstTags.get(key) ?? tag) !== tag)) return false;
        for (const key of facts) firstTags.set(key, tag);
        return true;
      });
    return kept.sort((a, b) => a.element - b.element);
  }

  /**
   * All that a translation leaves as it is, with the places by their codes, and again by their names, since a
   * translation may leave the codes out. An element with no such value is like no other.
   */
  private factsOf(element: number): string[] {
    const known = this.facts.get(element);
    if (known) return known;
    const { topic, elements } = this.bulletin;
    const { parameters, areas } = elements[element];
    const values = parameters.filter(
      ({ name }) => topic.parameters.find((descriptor) => descriptor.name === name)?.type !== 'String',
    );
    const places = areas.map(({ geocode, box }) => [geocode, box]);
    const names = [...new Set(areas.map(({ name }) => name))];
    const severity = fieldOf(elements[element], 'severity');
    const facts = [
      values.length > 0 ? [values, places] : element,
      ...(severity && values.length > 0 && !names.includes(undefined) ? [[values, severity, names]] : []),
    ].map((key) => JSON.stringify(key));
    this.facts.set(element, facts);
    return facts;
  }
}
