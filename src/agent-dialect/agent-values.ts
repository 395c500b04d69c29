import { Type } from '@nestjs/common';
import { DateTime } from 'luxon';
import { invalid, quote } from '../platform/errors/problem';
import { shapeOf } from '../platform/input/field-registry';
import { readInput } from '../platform/input/read-input';
import { isJsonObject } from '../platform/text/json';
import { parseMoment } from '../platform/time/timestamps';

const YEAR_10000_MS = 253_402_300_800_000;
const IN_UTC = { zone: 'utc', locale: 'en-US' };
const FORMATS = ["EEE MMM d yyyy HH:mm:ss 'GMT'ZZZ", 'yyyy MMM d HH:mm:ss'];

function millisecondsOf(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string' || value.length > 100) return undefined;
  const text = value.replace(/\([^()]*\)\s*$/, '').trim();
  if (/^\d+$/.test(text)) return Number(text);
  if (/^\d{4}-\d{2}-\d{2}/.test(text))
    return parseMoment(text)?.getTime() ?? DateTime.fromISO(text, IN_UTC).toMillis();
  return FORMATS.map((format) => DateTime.fromFormat(text, format, IN_UTC))
    .find(({ isValid }) => isValid)
    ?.toMillis();
}

/** Milliseconds, ISO 8601, `Sun Dec 19 2010 12:50:38 GMT-0700 (MST)` or `2010 Dec 19 12:50:38`. UTC by default. */
export function dateOf(value: unknown): Date | undefined {
  const milliseconds = millisecondsOf(value) ?? NaN;
  return milliseconds >= 0 && milliseconds < YEAR_10000_MS ? new Date(milliseconds) : undefined;
}

export function readDate(value: unknown, path: string): Date | undefined {
  const date = dateOf(value);
  if (date || value === undefined) return date;
  throw invalid(path, `${quote(value)} is not a date: give milliseconds since 1970, or ISO 8601`);
}

export function spelledOut(date: Date): string {
  return DateTime.fromJSDate(date, IN_UTC).toFormat("EEE MMM dd yyyy HH:mm:ss 'GMT+0000 (UTC)'");
}

export function notBlank<T extends string | undefined>(text: T, path: string): T {
  if (text?.trim() === '') throw invalid(path, 'must not be blank');
  return text;
}

/** Zero or less stands for no limit, and for no offset. */
export function ifPositive(count: number | undefined): number | undefined {
  return count !== undefined && count > 0 ? count : undefined;
}

/** Drops unknown members, as this API's senders expect. Not for filters, where a misspelt one would mean "all". */
export function readKnown<T extends object>(type: Type<T>, body: unknown = {}, path = ''): T {
  if (!isJsonObject(body)) return readInput(type, body, path);
  const { byName } = shapeOf(type);
  const known = Object.entries(body).filter(([name]) => byName.has(name.toLowerCase()));
  return readInput(type, Object.fromEntries(known), path);
}
