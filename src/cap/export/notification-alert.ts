import type { Geometry, Position } from 'geojson';
import type { MatchedElement } from '../../matching/matcher';
import type { Area } from '../../matching/places';
import type { InfoElement, Notification } from '../../notifications/notification.entity';
import { rankOf } from '../../platform/queue/workload';
import { isJsonObject } from '../../platform/text/json';
import { mapInSteps, Steps } from '../../platform/time/steps';
import type { Resource } from '../../rendering/bulletin';
import { DEFAULT_LANGUAGE, languageOf } from '../../rendering/languages';
import { markedTitle } from '../../rendering/marks';
import { strictUri } from '../../xml/write-xml';
import { CAP_LIMITS } from '../cap-limits';
import {
  CapAlert,
  CapArea,
  CapInfo,
  CapReference,
  CapResource,
  capTime,
  LANGUAGE_TAG,
  Term,
  termOf,
  Vocabulary,
} from '../document/cap-alert';
import { OutputLength } from '../document/output-length';

const UNSTATED_LANGUAGE = 'en';

type Shapes = Pick<CapArea, 'polygons' | 'circles'>;

/** CAP has no lines, so one goes there and back. A polygon needs four points. */
function ringAlong(line: Position[]): Position[] {
  return [...line, ...line.toReversed()];
}

/** CAP has no holes either, and filling them errs on the side of warning. */
function shapesOf(geometry: Geometry): Partial<Shapes>[] {
  switch (geometry.type) {
    case 'Point':
      return [{ circles: [{ centre: geometry.coordinates, radiusKm: 0 }] }];
    case 'MultiPoint':
      return [{ circles: geometry.coordinates.map((centre) => ({ centre, radiusKm: 0 })) }];
    case 'LineString':
      return [{ polygons: [ringAlong(geometry.coordinates)] }];
    case 'MultiLineString':
      return [{ polygons: geometry.coordinates.map(ringAlong) }];
    case 'Polygon':
      return [{ polygons: [geometry.coordinates[0]] }];
    case 'MultiPolygon':
      return [{ polygons: geometry.coordinates.map(([shell]) => shell) }];
    case 'GeometryCollection':
      return geometry.geometries.flatMap(shapesOf);
  }
}

function areaOf({ name, geocode, geometry }: Area, index: number): CapArea {
  const shapes = geometry ? shapesOf(geometry) : [];
  return {
    areaDesc: name ?? geocode?.value ?? `Area ${index + 1}`,
    polygons: shapes.flatMap(({ polygons = [] }) => polygons),
    circles: shapes.flatMap(({ circles = [] }) => circles),
    geocodes: geocode ? [{ valueName: geocode.type, value: geocode.value }] : [],
  };
}

function resourceOf({ filename, mediaType, url, content }: Resource): CapResource {
  const bytes = content === undefined ? undefined : Buffer.from(content, 'base64');
  return {
    resourceDesc: filename,
    mimeType: mediaType,
    size: bytes && String(bytes.length),
    uri: url && strictUri(url),
    derefUri: bytes?.toString('base64'),
  };
}

function primaryOf(tag: string): string {
  const [primary] = tag.toLowerCase().split('-');
  return languageOf(primary) ?? primary;
}

/** A tag keeps its region, which CAP's readers can use. */
function tagOf(code: string): string {
  return /[-_]/.test(code) ? code.replaceAll('_', '-') : (languageOf(code) ?? code);
}

function translationsOf(wording: unknown): [tag: string, text: string][] {
  const entries = isJsonObject(wording) ? Object.entries(wording) : [];
  return entries.flatMap(([tag, text]) =>
    typeof text === 'string' ? [[tagOf(tag), text] as [string, string]] : [],
  );
}

function textIn(wording: unknown, language: string): string | undefined {
  if (typeof wording === 'string') return wording;
  const texts = translationsOf(wording);
  const inLanguage = (wanted: string): [string, string] | undefined =>
    texts.find(([tag]) => primaryOf(tag) === primaryOf(wanted));
  return (texts.find(([tag]) => tag === language) ??
    inLanguage(language) ??
    inLanguage(UNSTATED_LANGUAGE) ??
    texts.at(0))?.[1];
}

function languagesOffered(wordings: unknown[], headline: unknown): string[] {
  const tags = wordings.flatMap(translationsOf).map(([tag]) => tag);
  const ofHeadline = translationsOf(headline).map(([tag]) => tag);
  // A text without a language is taken for English, and must not go out only under another's tag.
  const worded = tags.length > 0 ? tags : [UNSTATED_LANGUAGE];
  return [...worded, ...ofHeadline.filter((language) => !worded.map(primaryOf).includes(language))];
}

/** One info block for each language that the element is worded in. */
function infosOf(
  notification: Notification,
  element: InfoElement,
  title: (language: string) => string,
): CapInfo[] {
  const { messageType, producerId, content, rank, expiresAt } = notification;
  const { parameters = [], areas = [], resources = [], payload } = element;
  const wordings = [
    content.commonPayload.textMessage,
    content.followup?.earlierWording,
    payload?.textMessage,
  ];
  const offered = element.language ? [element.language] : languagesOffered(wordings, content.headline);
  const languages = [...new Set(offered.filter((tag) => LANGUAGE_TAG.test(tag)))].slice(
    0,
    CAP_LIMITS.translations,
  );
  const terms = <V extends Vocabulary>(name: V): Term<V>[] =>
    parameters.flatMap((parameter) =>
      parameter.name === name ? (termOf(name, String(parameter.value)) ?? []) : [],
    );
  const isUrgent = rank === rankOf('urgent');
  const inEveryLanguage = {
    parameters: parameters.map(({ name, value }) => ({ valueName: name, value: String(value) })),
    resources: resources.map(resourceOf),
    areas: areas.map(areaOf),
  };

  return (languages.length > 0 ? languages : [UNSTATED_LANGUAGE]).map((language) => ({
    language,
    categories: terms('category').length > 0 ? terms('category') : ['Other'],
    event: messageType,
    responseTypes: content.followup?.reason === 'ended' ? ['AllClear'] : [],
    urgency: terms('urgency').at(0) ?? (isUrgent ? 'Immediate' : 'Unknown'),
    severity: terms('severity').at(0) ?? 'Unknown',
    certainty: terms('certainty').at(0) ?? 'Unknown',
    eventCodes: [],
    expires: expiresAt ? capTime(expiresAt) : undefined,
    senderName: producerId,
    headline: markedTitle(
      title(primaryOf(language)),
      content.drill && 'drill',
      languageOf(language) ?? DEFAULT_LANGUAGE,
    ),
    description:
      wordings
        .flatMap((wording) => textIn(wording, language) ?? [])
        .join('\n\n')
        .trim() || undefined,
    ...inEveryLanguage,
  }));
}

export interface Setting {
  /** The earlier notifications of its thread. */
  references: CapReference[];
  /** A headline in a language. */
  title: (language: string) => string;
  /** Only these elements and areas; all by default. */
  shown?: MatchedElement[];
}

/** A notification that did not come as CAP, in CAP's terms. */
export function* alertOf(notification: Notification, { references, title, shown }: Setting): Steps<CapAlert> {
  const { id, producerId, topic, content, createdAt, sendAt } = notification;
  const all: InfoElement[] = content.infoElements.length > 0 ? content.infoElements : [{}];
  const elements = shown?.map(({ element, areas }) => ({
    ...all[element],
    areas: areas?.flatMap((index) => all[element].areas?.[index] ?? []) ?? all[element].areas,
  }));
  const length = new OutputLength();
  const infos = yield* mapInSteps(elements ?? all, (element) => {
    const blocks = infosOf(notification, element, title);
    length.add(blocks.map(({ description }) => description));
    return blocks;
  });
  return {
    identifier: id,
    sender: producerId,
    sent: capTime(sendAt && sendAt > createdAt ? sendAt : createdAt),
    status: content.drill ? 'Exercise' : 'Actual',
    msgType: content.followup
      ? ({ update: 'Update', cancel: 'Cancel' } as const)[content.followup.kind]
      : 'Alert',
    ...(topic ? { scope: 'Public' } : { scope: 'Restricted', restriction: 'For its recipients only' }),
    codes: [],
    references,
    infos: infos.flat(),
  };
}
