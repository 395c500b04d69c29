import { HIERARCHY_TYPES } from '../matching/codes';
import { MatchedElement } from '../matching/matcher';
import { NamedValue, withDefaults } from '../matching/parameters';
import type { Priority } from '../platform/queue/workload';
import { JsonObject } from '../platform/text/json';
import { Bulletin, BulletinArea, Variant } from './bulletin';
import type { ElementContext } from './element-context';
import { Formats } from './formats';
import { headingOf, titleOf } from './headings';
import { documentLanguage } from './html';
import { READER, Reader } from './liquid-reader';
import { CreditLine, creditLinesOf } from './official/credit-lines';
import { OfficialAlert } from './official/official-alert';
import { OfficialContext, officialContext } from './official/official-context';
import { noteOf } from './news';
import { andMore, filled, labelOf, Phrases } from './packs/packs';
import { translationIn, wordingIn } from './translations';

const MOST_AREAS_NAMED = 25;

/** Typed as far as code reads it. */
export type TemplateContext = JsonObject & {
  [READER]: Reader;
  heading: string;
  priority: Priority;
  /** Only for an alert that came in as CAP. */
  official?: OfficialContext & { otherEvents: number; creditLines: CreditLine[] };
  message?: string;
  elements: ElementContext[];
  followup?: JsonObject & { label: string; note?: string; earlierMessage?: string; earlierUpdates: string[] };
};

export function nameOf({ name, country }: BulletinArea, formats: Formats): string | undefined {
  return name ?? (country && formats.country(country));
}

export function areasOf(bulletin: Bulletin, matched: MatchedElement): BulletinArea[] {
  const { areas } = bulletin.elements[matched.element];
  return matched.areas?.map((index) => areas[index]) ?? areas;
}

function areaText(area: BulletinArea, formats: Formats): string {
  const { geocode, box } = area;
  const called = nameOf(area, formats);
  // A parcel's code helps its owner. That of a country or a region tells a reader nothing.
  if (called)
    return geocode && !HIERARCHY_TYPES.includes(geocode.type) ? `${called} (${geocode.value})` : called;
  if (geocode) return geocode.value;
  const locality = area.locality?.();
  if (locality)
    return filled(formats.phrases[locality.isWide ? 'includingTown' : 'nearTown'], { town: locality.town });
  return box ? `${formats.phrases.areaAround} ${formats.centreOf(box)}` : '';
}

/** One place may come under many codes, and is named once. */
function areaTexts(areas: BulletinArea[], formats: Formats): string[] {
  const distinct = new Map<unknown, BulletinArea>();
  for (const area of areas) {
    const key = area.name ?? area;
    distinct.set(key, distinct.has(key) ? { name: area.name } : area);
  }
  const first = [...distinct.values()].slice(0, MOST_AREAS_NAMED);
  const texts = [...new Set(first.map((area) => areaText(area, formats)))].filter(Boolean);
  const rest = distinct.size - first.length;
  return rest > 0 ? [...texts, andMore(rest, formats.language)] : texts;
}

function byName(values: NamedValue[]): JsonObject {
  return Object.fromEntries(values.map(({ name, value }) => [name, value]));
}

function elementContext(bulletin: Bulletin, matched: MatchedElement, formats: Formats): ElementContext {
  const { parameters, resources, payload, language } = bulletin.elements[matched.element];
  const wording = wordingIn(payload.textMessage, formats.language);
  return {
    index: matched.element,
    message: wording?.text,
    messageLanguage: wording?.language ?? language,
    areas: areaTexts(areasOf(bulletin, matched), formats),
    values: byName(parameters),
    parameters: parameters.map(({ name, value }) => {
      const descriptor = bulletin.topic.parameters.find((candidate) => candidate.name === name);
      const label = translationIn(descriptor?.labels, formats.language) ?? descriptor?.description ?? name;
      return { name, value, label, unit: descriptor?.unit, text: formats.value(value, descriptor) };
    }),
    links: resources.flatMap(({ filename, url }) => (url ? [{ filename, url }] : [])),
    attachments: resources.flatMap(({ filename, content }) => (content === undefined ? [] : [filename])),
    payload,
  };
}

/** A template prints each phrase as it is, so none may be a set of plural forms. */
function asTexts(phrases: Phrases): Record<string, string> {
  const { more, north, south, east, west } = phrases;
  return { ...phrases, more: more.other, compass: north + south + east + west };
}

type OwnPart = Pick<TemplateContext, 'heading' | 'priority' | 'official'>;

/** An agency's alert takes its heading and its priority from the blocks that matched the reader. */
function ownPartOf(
  bulletin: Bulletin,
  variant: Variant,
  elements: ElementContext[],
  formats: Formats,
): OwnPart {
  const [alert, heading] = [OfficialAlert.of(bulletin), headingOf(bulletin, variant.language)];
  if (!alert || elements.length === 0) return { heading, priority: bulletin.priority };
  const shown = elements.map((element, index) => ({ element, matched: variant.elements[index] }));
  const official = officialContext(bulletin, alert, shown, { formats, fallbackTitle: heading });
  const leftOut = variant.elements.length - shown.length;
  return {
    heading: official.sections[0].title,
    priority: alert.priorityOf(variant.elements),
    official: {
      ...official,
      otherEvents: alert.countEvents(variant.elements) - 1,
      more: leftOut > 0 ? andMore(leftOut, variant.language) : undefined,
      creditLines: creditLinesOf(official, formats),
    },
  };
}

/** In the order in which a message shows them. */
export function inShownOrder(bulletin: Bulletin, variant: Variant): Variant {
  const elements = OfficialAlert.of(bulletin)?.mostSevereFirst(variant.elements);
  return elements ? { ...variant, elements } : variant;
}

/** What a template sees; docs/messages.md lists it. It has the first `shown` of the elements that matched. */
export function templateContext(
  bulletin: Bulletin,
  variant: Variant,
  formats: Formats,
  shown?: number,
): TemplateContext {
  const { id, topic, producerId, messageType, issuedAt, expiresAt, commonPayload } = bulletin;
  const { language, timeZone } = variant;
  const elements = variant.elements
    .slice(0, shown)
    .map((matched) => elementContext(bulletin, matched, formats));
  const { heading, priority, official } = ownPartOf(bulletin, variant, elements, formats);
  const wording = wordingIn(commonPayload.textMessage, language);
  const opening = [heading, wording?.text, elements.at(0)?.message].map((text) => text?.slice(0, 200)).join();
  const [issued, expires] = [formats.moment(issuedAt), expiresAt && formats.moment(expiresAt)];
  const reader: Reader = {
    formats,
    moments: new Map([...(expiresAt ? [[expires, expiresAt] as const] : []), [issued, issuedAt]]),
    descriptors: { values: topic.parameters, features: topic.features },
  };
  return {
    [READER]: reader,
    ...documentLanguage(language, opening),
    id,
    producerId,
    sender: bulletin.sender,
    messageType,
    heading,
    priority,
    official,
    timeZone,
    commonPayload,
    elements,
    topic: topic.name ? { name: topic.name, title: titleOf(topic, language) } : undefined,
    message: wording?.text,
    messageLanguage: wording?.language,
    followup: bulletin.followup && {
      kind: bulletin.followup.kind,
      reason: bulletin.followup.reason,
      label: labelOf(bulletin.followup, formats.phrases),
      note: noteOf(bulletin.followup, formats.phrases, wording !== undefined),
      earlierMessage: wordingIn(bulletin.followup.earlierWording, language)?.text,
      earlierUpdates: (bulletin.followup.earlierRemarks ?? []).flatMap(
        (textMessage) => wordingIn(textMessage, language)?.text ?? [],
      ),
    },
    issuedAt: issued,
    expiresAt: expires,
    values: elements.at(0)?.values,
    features: byName(withDefaults(topic.features, variant.features)),
    phrases: asTexts(formats.phrases),
  };
}
