import type { Geometry } from 'geojson';
import { alpha2ToAlpha3 } from 'i18n-iso-countries';
import type { NamedValue } from '../../matching/parameters';
import { threeLettersOf } from '../../rendering/languages';
import { isPlaceholder } from '../sheets/cell-lists';
import type { Field } from '../sheets/fields';
import type { ExportRow } from './export.repository';

export const COLUMNS = [
  ...(['username', 'name', 'groups', 'category', 'countryCode', 'languageCode', 'timeZone'] as const),
  ...(['email', 'sms', 'fax', 'topic', 'enabled', 'status', 'expression', 'channelTypes'] as const),
  ...(['geocodeType', 'geocode', 'latitude', 'longitude', 'geometry', 'features', 'subscription'] as const),
] satisfies Field[];

export type Cell = string | number;
type Cells = Partial<Record<Field, Cell | null>>;

const LONGEST_POINT = 100;
const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;

/** An import trims cells, and spreadsheets change their line ends. */
function survivesInCell(text: string): boolean {
  return text !== '' && text === text.trim() && !/[^\P{Cc}\n]/u.test(text);
}

function survivesInList(item: string): boolean {
  return survivesInCell(item) && !/[;,|\n]/.test(item);
}

function groupInCell(group: string): string {
  const isPlain = survivesInList(group) && !/["*:#]/.test(group) && !isPlaceholder(group);
  return isPlain ? group : `"${group.replaceAll('"', '""')}"`;
}

/** Undefined unless each can be written as `name=value`. */
function featurePairs(features: NamedValue[]): string | undefined {
  const fits = ({ value }: NamedValue): boolean =>
    typeof value === 'number' ? PLAIN_NUMBER.test(String(value)) : survivesInList(String(value));
  return features.every(fits) ? features.map(({ name, value }) => `${name}=${value}`).join('; ') : undefined;
}

/** Undefined if the area needs more than the area columns can say. */
function areaCells({ areaName, codeType, codeValue, geometry }: ExportRow): Cells | undefined {
  if (areaName !== null) return undefined;
  if (codeValue !== null)
    return geometry === null && survivesInList(codeValue)
      ? { geocodeType: codeType, geocode: codeValue }
      : undefined;
  const short =
    geometry !== null && geometry.length < LONGEST_POINT ? (JSON.parse(geometry) as Geometry) : undefined;
  if (short?.type !== 'Point') return { geometry };
  const [longitude, latitude] = short.coordinates;
  return { latitude, longitude };
}

/** Takes members that are JSON text already, so that a large geometry is never parsed. Undefined if none is left. */
function jsonObject(members: Record<string, string | null | undefined>): string | undefined {
  const written = Object.entries(members).flatMap(([name, json]) => (json ? `"${name}":${json}` : []));
  return written.length > 0 ? `{${written.join(',')}}` : undefined;
}

function areaJson({ areaName, codeType, codeValue, geometry }: ExportRow): string {
  const name = areaName === null ? undefined : JSON.stringify(areaName);
  const geocode = codeValue && JSON.stringify({ type: codeType, value: codeValue });
  return `[${jsonObject({ name, geocode, geometry })}]`;
}

/** Each term goes in its own column if it comes back from there unchanged, and else in `subscription`. */
function termCells(row: ExportRow): Cells {
  const { enabled, expression, channelTypes, timing } = row;
  const features = featurePairs(JSON.parse(row.features ?? '[]') as NamedValue[]);
  const area = areaCells(row);
  const isPlainExpression = expression === null || survivesInCell(expression);
  return {
    enabled: String(enabled),
    expression: isPlainExpression ? expression : undefined,
    channelTypes: channelTypes?.join('; '),
    features,
    ...area,
    subscription: jsonObject({
      channelTypes: channelTypes?.length === 0 ? '[]' : undefined,
      quietHours: timing?.quietHours && JSON.stringify(timing.quietHours),
      digest: timing?.digest && JSON.stringify(timing.digest),
      topicFeatures: features === undefined ? row.features : undefined,
      restrictions: jsonObject({
        expression: isPlainExpression ? undefined : JSON.stringify(expression),
        areas: area ? undefined : areaJson(row),
      }),
    }),
  };
}

/** In the order of `COLUMNS`. Every row says all about its person, so that sorting or filtering the sheet is safe. */
export function cellsOf(row: ExportRow): Cell[] {
  const { username, name, category, timeZone, email, sms, fax, topic } = row;
  const terms = row.enabled === null ? {} : termCells(row);
  const person: Cells = {
    username,
    name,
    groups: row.groups.map(groupInCell).join('; '),
    category,
    countryCode: alpha2ToAlpha3(row.country) ?? row.country,
    languageCode: threeLettersOf(row.language),
    timeZone,
    email,
    sms,
    fax,
    topic,
    status: row.hasLeft ? 'unsubscribed' : undefined,
  };
  return COLUMNS.map((column) => person[column] ?? terms[column] ?? '');
}
