import type { MatchedElement } from '../../matching/matcher';
import { andMore } from '../packs/packs';
import type { Bulletin } from '../bulletin';
import type { Formats } from '../formats';
import type { ElementContext } from '../element-context';
import type { Credit, OfficialAlert } from './official-alert';

interface Fact {
  label: string;
  text: string;
}

/** One event, for one reader. Blocks that differ only in their areas make one. */
export interface Section {
  title: string;
  language?: string;
  places: string[];
  /** The reader's own place is among `places`, or lies in a shape that has no name. */
  isAtReader: boolean;
  start?: Date;
  end?: Date;
  /** The area, the times and the values, ready to print. */
  facts: Fact[];
  description?: string;
  instruction?: string;
  links: ElementContext['links'];
  attachments: string[];
}

export interface OfficialContext {
  sections: Section[];
  /** Such as `+12 more`, for blocks that there is no room for. */
  more?: string;
  senderName?: string;
  sent: Date;
  credit?: Credit;
}

const MOST_PLACES_NAMED = 25;
/** The title, the times and the last lines say these, or they mean nothing to the public. */
const NOT_LISTED = ['event', 'category', 'urgency', 'onset', 'expires', 'senderName'];
const GRADES = ['severity', 'certainty'];

function areaOf({ places, isAtReader }: Section, { phrases, language }: Formats): string | undefined {
  const rest = places.length - MOST_PLACES_NAMED;
  const named = rest > 0 ? [...places.slice(0, MOST_PLACES_NAMED), andMore(rest, language)] : places;
  return named.join('; ') || (isAtReader ? phrases.yourArea : undefined);
}

function withAreaAndTimes(section: Section, formats: Formats): Section {
  const { phrases } = formats;
  const facts = [
    { label: phrases.area, text: areaOf(section, formats) },
    { label: phrases.from, text: section.start && formats.moment(section.start) },
    { label: phrases.until, text: section.end && formats.moment(section.end) },
  ].filter((fact): fact is Fact => fact.text !== undefined);
  return { ...section, facts: [...facts, ...section.facts] };
}

function merged(sections: Section[]): Section[] {
  const byWords = new Map<string, Section[]>();
  for (const section of sections) {
    const words = JSON.stringify({ ...section, places: undefined, isAtReader: undefined });
    const alike = byWords.get(words) ?? [];
    byWords.set(words, alike);
    alike.push(section);
  }
  return Array.from(byWords.values(), (alike) => ({
    ...alike[0],
    places: [...new Set(alike.flatMap(({ places }) => places))],
    isAtReader: alike.some(({ isAtReader }) => isAtReader),
  }));
}

interface ShownBlock {
  matched: MatchedElement;
  element: ElementContext;
}

/** What the default wording of a CAP alert is made from. `fallbackTitle` is for a block that names no event. */
export function officialContext(
  { followup }: Bulletin,
  alert: OfficialAlert,
  shown: ShownBlock[],
  { formats, fallbackTitle }: { formats: Formats; fallbackTitle: string },
): OfficialContext {
  // Under an ending, times and grades would read as if the warning held. So would the warning's own advice.
  const isEnding = followup?.kind === 'cancel';
  const hasOwnWords = !isEnding || followup.restates;
  const { credit, sent } = alert;
  const sections = shown.map(({ matched, element }): Section => {
    const { title = fallbackTitle, places, start, end, description, instruction } = alert.blockOf(matched);
    const facts = element.parameters
      .filter(({ name }) => !NOT_LISTED.includes(name))
      .filter(({ name, value }) => !GRADES.includes(name) || (!isEnding && value !== 'Unknown'))
      .map(({ label, text }) => ({ label, text }));
    return {
      ...{ title, facts, language: element.messageLanguage, attachments: element.attachments },
      ...(!isEnding && { start, end }),
      ...(hasOwnWords && { description, instruction }),
      places: places.of(matched.areas),
      isAtReader: matched.areas !== undefined,
      links: element.links
        .filter(({ url }) => url !== credit?.url)
        // The block's `web` page has only its host for a name.
        .map(({ filename, url }) => ({
          url,
          filename: url.includes(`//${filename}`) ? formats.phrases.moreInformation : filename,
        })),
    };
  });
  const senders = new Set(shown.flatMap(({ matched }) => alert.blockOf(matched).senderName ?? []));
  return {
    ...{ credit, sent },
    sections: merged(sections).map((section) => withAreaAndTimes(section, formats)),
    senderName: [...senders].slice(0, 3).join(', ') || undefined,
  };
}
