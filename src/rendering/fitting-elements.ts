import type { MatchedElement } from '../matching/matcher';
import { isJsonObject } from '../platform/text/json';
import type { Bulletin, BulletinElement } from './bulletin';

export interface Size {
  lines: number;
  characters: number;
}

/** What the names of an element's areas come to, roughly. Only the first few are ever named. */
const AREAS = { mostNamed: 25, unnamedLength: 40 };

function wordingLength(textMessage: unknown): number {
  const texts = isJsonObject(textMessage) ? Object.values(textMessage) : [textMessage];
  return texts.reduce<number>((most, text) => Math.max(most, typeof text === 'string' ? text.length : 0), 0);
}

/** Says how many of the matched elements a message or report has room for. The first always has. */
export class ElementSizes {
  private readonly sizes = new Map<number, Size>();
  private readonly labelLengths: Map<string, number>;

  constructor(private readonly bulletin: Bulletin) {
    this.labelLengths = new Map(
      bulletin.topic.parameters.map(({ name, labels, description }) => [
        name,
        wordingLength(labels) || (description ?? name).length,
      ]),
    );
  }

  fitting(elements: MatchedElement[], room: Size): MatchedElement[] {
    if (elements.length <= 1) return elements;
    const firstLeftOut = this.firstPast(elements, room);
    return firstLeftOut < 0 ? elements : elements.slice(0, Math.max(firstLeftOut, 1));
  }

  exceeds(elements: MatchedElement[], { lines, characters }: Size): boolean {
    const spare = characters - wordingLength(this.bulletin.commonPayload.textMessage);
    return this.firstPast(elements, { lines, characters: spare }) >= 0;
  }

  private firstPast(elements: MatchedElement[], { lines, characters }: Size): number {
    return elements.findIndex(({ element }) => {
      const size = this.sizes.get(element) ?? this.measure(this.bulletin.elements[element]);
      this.sizes.set(element, size);
      lines -= size.lines;
      characters -= size.characters;
      return lines < 0 || characters < 0;
    });
  }

  private measure({ parameters, areas, resources, payload }: BulletinElement): Size {
    const lengths = [
      wordingLength(payload.textMessage),
      ...areas.slice(0, AREAS.mostNamed).map(({ name }) => name?.length ?? AREAS.unnamedLength),
      ...parameters.map(({ name, value }) => (this.labelLengths.get(name) ?? 0) + String(value).length),
      ...resources.map(({ filename, url = '' }) => filename.length + url.length),
    ];
    return {
      lines: 1 + parameters.length + resources.length,
      characters: lengths.reduce((sum, length) => sum + length),
    };
  }
}
