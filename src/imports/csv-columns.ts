import type { ChannelType } from '../channel-types/channel-types';
import { invalid, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { JsonObject, parseJson } from '../platform/text/json';

/** Each column with its other names. docs/import.md describes them. */
const ALIASES = {
  username: ['user'],
  category: [],
  countryCode: ['country'],
  languageCode: ['language'],
  timeZone: [],
  email: ['emailAddress'],
  sms: ['phone', 'mobile'],
  fax: [],
  topic: [],
  expression: ['filter'],
  channelTypes: ['channels'],
  geocodeType: [],
  geocode: ['geocodeValue'],
  latitude: ['lat'],
  longitude: ['lon', 'lng'],
  geometry: [],
  features: [],
  enabled: [],
};

export type Column = keyof typeof ALIASES;
/** The cells of a row that are not empty. */
export type Cells = Partial<Record<Column, string>>;

export const COLUMNS = Object.keys(ALIASES) as Column[];
export const REQUIRED_COLUMNS: Column[] = ['email', 'category', 'countryCode', 'languageCode'];
export const ADDRESS_COLUMNS: [Column, ChannelType][] = [
  ['email', 'EMAIL'],
  ['sms', 'SMS'],
  ['fax', 'FAX'],
];

const SUBSCRIPTION_COLUMNS = COLUMNS.slice(COLUMNS.indexOf('topic') + 1);
/** Spreadsheets write their booleans in their own language. */
const YES = /^(true|yes|y|1|verdadero|sí|si|pravda|ano|wahr|ja)$/i;
const NO = /^(false|no|n|0|falso|nepravda|ne|falsch|nein)$/i;

export function headingKey(heading: string): string {
  return heading.toLowerCase().replace(/[\s_.-]/g, '');
}

const BY_HEADING = new Map(
  COLUMNS.flatMap((column) => [column, ...ALIASES[column]].map((name) => [headingKey(name), column])),
);

export function columnHeaded(heading: string): Column | undefined {
  return BY_HEADING.get(headingKey(heading));
}

function itemsOf(cell: string | undefined, separator = /[;,|\n]/): string[] {
  const items = (cell ?? '').split(separator, LIMITS.importCells + 1);
  if (items.length > LIMITS.importCells)
    throw invalid('', `a cell may list at most ${LIMITS.importCells} items (importCells)`);
  return items.map((item) => item.trim()).filter(Boolean);
}

function degreesOf(cells: Cells, column: 'latitude' | 'longitude'): number {
  const text = cells[column] ?? '';
  if (/^[+\-−]?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text))
    return Number(text.replace(',', '.').replace('−', '-'));
  throw invalid(column, `must be decimal degrees such as 39.47, not ${quote(text)}`);
}

function areasOf(cells: Cells): JsonObject[] {
  const { geocodeType, geocode, latitude, longitude, geometry } = cells;
  if (geocode && !geocodeType) throw invalid('geocodeType', 'is required with a geocode');
  const areas: JsonObject[] = itemsOf(geocode).map((value) => ({ geocode: { type: geocodeType, value } }));
  if (latitude ?? longitude) {
    const coordinates = [degreesOf(cells, 'longitude'), degreesOf(cells, 'latitude')];
    areas.push({ geometry: { type: 'Point', coordinates } });
  }
  if (geometry) areas.push({ geometry: parseJson(geometry, 'The geometry') });
  // Without an area the person would get the alerts of everywhere.
  if (geocodeType && areas.length === 0) throw invalid('geocode', 'is required with a geocodeType');
  return areas;
}

function featureOf(pair: string): JsonObject {
  const match = /^(\w+)\s*=\s*(.*)$/s.exec(pair);
  if (!match) throw invalid('features', `must be pairs such as includeCap=true, not ${quote(pair)}`);
  return { name: match[1], value: match[2] };
}

function enabledOf(text: string): boolean {
  if (!YES.test(text) && !NO.test(text))
    throw invalid('enabled', `must be true or false, not ${quote(text)}`);
  return YES.test(text);
}

function subscriptionsOf(cells: Cells): JsonObject[] {
  const { topic, expression, channelTypes, features, enabled } = cells;
  if (!topic) {
    const stray = SUBSCRIPTION_COLUMNS.find((column) => cells[column]);
    if (stray) throw invalid('topic', `is required with ${stray}`);
    return [];
  }
  return [
    {
      topic,
      enabled: enabled && enabledOf(enabled),
      channelTypes: channelTypes && itemsOf(channelTypes, /[\s;,|]/),
      topicFeatures: itemsOf(features, /[;|\n]/).map(featureOf),
      restrictions: { expression, areas: areasOf(cells) },
    },
  ];
}

/** A person's later rows may leave out what their first row says of them. */
export function consumerOfCells(cells: Cells, first: Cells): JsonObject {
  const { username, email, category, countryCode, languageCode, timeZone } = { ...first, ...cells };
  const person = { ...cells, email };
  return {
    ...{ username: username ?? email, category, countryCode, languageCode, timeZone },
    addresses: ADDRESS_COLUMNS.flatMap(([column, type]) =>
      itemsOf(person[column]).map((value) => ({ type, value })),
    ),
    subscriptions: subscriptionsOf(cells),
  };
}
