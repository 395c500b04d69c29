import { invalid, pathTo, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { parseMoment } from '../../platform/time/timestamps';
import type { Steps } from '../../platform/time/steps';
import { childrenOf, hasText, textOf, XmlElement } from '../../xml/read-xml';
import { strictUri } from '../../xml/write-xml';
import { CapPair, capTime, Term, termOf, VOCABULARY, Vocabulary } from './cap-alert';

const CAP_TIME = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d[+-](0\d|1[0-3]):\d\d$/;
const SECURITY_NAMESPACES = /^http:\/\/www\.w3\.org\/.*\/xml(dsig|enc)/;

/** Any ISO 8601 time with a zone, in CAP's form. */
export function readTime(text: string): string | undefined {
  const moment = parseMoment(text);
  return moment && (CAP_TIME.test(text) ? text : capTime(moment));
}

/** One element of an alert. Its children are found in any order and case, and an empty one counts as absent. */
export class CapElement {
  private readonly byName = new Map<string, XmlElement[]>();
  private readonly asked = new Set<string>();

  constructor(
    element: XmlElement,
    readonly path: string,
    private readonly warnings: string[],
  ) {
    for (const child of childrenOf(element)) {
      if (SECURITY_NAMESPACES.test(child.namespace) || !hasText(child)) continue;
      const namesakes = this.byName.get(child.name.toLowerCase()) ?? [];
      this.byName.set(child.name.toLowerCase(), namesakes);
      namesakes.push(child);
    }
  }

  warn(name: string, detail: string): void {
    this.warnings.push(`${pathTo(this.path, name)}: ${detail}`);
  }

  /** Call last. A misspelt `polygon` must not pass in silence. */
  warnOfTheRest(): void {
    for (const [name, [first]] of this.byName) {
      if (!this.asked.has(name))
        this.warn(first.name.slice(0, 60).toWellFormed(), 'is not part of CAP here, and was left out');
    }
  }

  *each<T>(name: string, read: (element: CapElement) => Steps<T>): Steps<T[]> {
    const results: T[] = [];
    for (const child of this.named(name)) {
      const element = new CapElement(child, pathTo(pathTo(this.path, name), results.length), this.warnings);
      results.push(yield* read(element));
      element.warnOfTheRest();
      yield;
    }
    return results;
  }

  texts(name: string): string[] {
    return this.named(name).map(textOf);
  }

  text(name: string): string | undefined {
    const texts = this.texts(name);
    if (new Set(texts).size > 1) this.warn(name, 'is given more than once, and the first was taken');
    return texts.at(0);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined)
      throw invalid(pathTo(this.path, name), 'is missing or empty, and CAP requires it');
    if (text.length > LIMITS.nameLength)
      throw invalid(pathTo(this.path, name), `must have at most ${LIMITS.nameLength} characters`);
    return text;
  }

  /** `read` gives undefined for a text that is not what is `expected`. */
  optional<T>(name: string, expected: string, read: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : read(text);
    if (text !== undefined && value === undefined)
      this.warn(name, `${quote(text)} is not ${expected}, and was left out`);
    return value;
  }

  matching(name: string, expected: string, pattern: RegExp): string | undefined {
    return this.optional(name, expected, (text) => (pattern.test(text) ? text : undefined));
  }

  time(name: string): string | undefined {
    return this.optional(name, 'an ISO 8601 time with its zone', readTime);
  }

  uri(name: string): string | undefined {
    return this.optional(name, 'a URL', (text) => strictUri(/^www\./i.test(text) ? `http://${text}` : text));
  }

  /** For what decides whether anyone is told, where no guess is safe. */
  requiredTerm<V extends Vocabulary>(name: V): Term<V> {
    const text = this.required(name);
    const term = termOf(name, text);
    if (term) return term;
    throw invalid(
      pathTo(this.path, name),
      `must be one of ${VOCABULARY[name].join(', ')}, not ${quote(text)}`,
    );
  }

  terms<V extends Vocabulary>(name: V): Term<V>[] {
    const terms = this.texts(name).flatMap((text) => {
      // CAP 1.0's word, which 1.1 says to read so.
      const term = termOf(name, text.replace(/^very likely$/i, 'Likely'));
      if (!term) this.warn(name, `${quote(text)} is not one of ${VOCABULARY[name].join(', ')}`);
      return term ?? [];
    });
    return [...new Set(terms)];
  }

  termsOr<V extends Vocabulary>(name: V, fallback: Term<V>): Term<V>[] {
    const terms = this.terms(name);
    if (terms.length === 0) this.warn(name, `has no usable value, and was read as ${fallback}`);
    return terms.length > 0 ? terms : [fallback];
  }

  /** Some issuers put several names and values into one element. */
  pairs(name: string): CapPair[] {
    return this.named(name).flatMap((element, index) => {
      const pairs: CapPair[] = [];
      const parts = childrenOf(element);
      const isName = (part: XmlElement): boolean => part.name.toLowerCase() === 'valuename';
      let valueName = textOf(parts.find(isName));
      for (const part of parts) {
        if (isName(part)) valueName = textOf(part);
        else pairs.push({ valueName, value: textOf(part) });
      }
      if (parts.length === 0 || pairs.some((pair) => !pair.valueName))
        this.warn(pathTo(name, index), 'has no valueName, and was left out');
      return pairs.filter((pair) => pair.valueName);
    });
  }

  private named(name: string): XmlElement[] {
    this.asked.add(name.toLowerCase());
    return this.byName.get(name.toLowerCase()) ?? [];
  }
}
