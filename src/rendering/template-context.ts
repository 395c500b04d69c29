import { MatchedElement } from '../matching/matcher';
import { NamedValue, withDefaults } from '../matching/parameters';
import { LIMITS } from '../platform/limits';
import { isJsonObject, JsonObject } from '../platform/text/json';
import { Bulletin, BulletinArea, TopicWording, Variant } from './bulletin';
import { Formats } from './formats';
import { DEFAULT_LANGUAGE, Language, languageOf } from './languages';
import { andMore, labelOf, Phrases } from './packs/packs';

const MOST_AREAS_NAMED = 25;

export type ElementContext = JsonObject & {
  message?: string;
  areas: string[];
  parameters: { label: string; text: string }[];
  payload: JsonObject;
};

/** Typed as far as code reads it. */
export type TemplateContext = JsonObject & {
  heading: string;
  message?: string;
  elements: ElementContext[];
  followup?: JsonObject & { label: string; note?: string; earlierMessage?: string; earlierUpdates: string[] };
};

export function titleOf(
  { titles, description, name }: Pick<TopicWording, 'titles' | 'description' | 'name'>,
  language: Language,
): string {
  return titles[language] ?? titles[DEFAULT_LANGUAGE] ?? description ?? name;
}

/** For a notification that names none. A title may be longer than a message type, and span lines. */
export function defaultMessageType(topic: Parameters<typeof titleOf>[0]): string {
  const line = titleOf(topic, DEFAULT_LANGUAGE)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return (line || topic.name).slice(0, LIMITS.nameLength).toWellFormed();
}

/** The message type, or the topic's title in the reader's language if the type only repeats that. */
function headingOf({ topic, messageType }: Bulletin, language: Language): string {
  return topic.name && messageType === defaultMessageType(topic) ? titleOf(topic, language) : messageType;
}

/** `textMessage` is a text, or texts by language code. */
function wordingOf({ textMessage }: JsonObject, language: Language): string | undefined {
  if (typeof textMessage === 'string') return textMessage.trim() || undefined;
  if (!isJsonObject(textMessage)) return undefined;
  const texts = Object.entries(textMessage).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string',
  );
  const inLanguage = (wanted: Language): [string, string] | undefined =>
    texts.find(([code]) => languageOf(code) === wanted);
  return (inLanguage(language) ?? inLanguage(DEFAULT_LANGUAGE) ?? texts.at(0))?.[1];
}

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
  if (called) return geocode ? `${called} (${geocode.value})` : called;
  if (geocode) return geocode.value;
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
  const { parameters, resources, payload } = bulletin.elements[matched.element];
  return {
    index: matched.element,
    message: wordingOf(payload, formats.language),
    areas: areaTexts(areasOf(bulletin, matched), formats),
    values: byName(parameters),
    parameters: parameters.map(({ name, value }) => {
      const descriptor = bulletin.topic.parameters.find((candidate) => candidate.name === name);
      const label =
        descriptor?.labels?.[formats.language] ??
        descriptor?.labels?.[DEFAULT_LANGUAGE] ??
        descriptor?.description ??
        name;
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

/** What a template sees; docs/messages.md lists it. Elements that did not match are not in it. */
export function templateContext(bulletin: Bulletin, variant: Variant): TemplateContext {
  const { id, topic, producerId, messageType, priority, issuedAt, expiresAt, commonPayload } = bulletin;
  const { language, timeZone } = variant;
  const formats = Formats.for(language, timeZone);
  const elements = variant.elements.map((matched) => elementContext(bulletin, matched, formats));
  return {
    id,
    producerId,
    sender: bulletin.sender,
    messageType,
    heading: headingOf(bulletin, language),
    priority,
    language,
    timeZone,
    commonPayload,
    elements,
    topic: topic.name ? { name: topic.name, title: titleOf(topic, language) } : undefined,
    message: wordingOf(commonPayload, language),
    followup: bulletin.followup && {
      kind: bulletin.followup.kind,
      reason: bulletin.followup.reason,
      label: labelOf(bulletin.followup, formats.phrases),
      note: bulletin.followup.reason && formats.phrases[`${bulletin.followup.reason}Note`],
      earlierMessage: wordingOf({ textMessage: bulletin.followup.earlierWording }, language),
      earlierUpdates: (bulletin.followup.earlierRemarks ?? []).flatMap(
        (textMessage) => wordingOf({ textMessage }, language) ?? [],
      ),
    },
    issuedAt: formats.moment(issuedAt),
    expiresAt: expiresAt && formats.moment(expiresAt),
    values: elements.at(0)?.values,
    features: byName(withDefaults(topic.features, variant.features)),
    phrases: asTexts(formats.phrases),
  };
}
