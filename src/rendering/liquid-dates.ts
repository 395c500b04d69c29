import { FilterImplOptions, Liquid, toValue } from 'liquidjs';
import { FixedOffsetZone, IANAZone, Zone } from 'luxon';
import { timeOf } from '../matching/parameters';
import { isDay } from '../platform/time/timestamps';
import { dateFormatOf, Formats, zoneNameOf } from './formats';
import { DEFAULT_LANGUAGE } from './languages';
import { Reader, readerOf } from './liquid-reader';
import { isPlain } from './sms-encoding';

type FilterHandler = Extract<FilterImplOptions, (...given: never[]) => unknown>;

interface Occasion {
  time: number;
  zone: Zone;
  formats: Formats;
}

/** As Liquid reads one: flags, a width, a modifier and the letter. */
const DIRECTIVE = /%([-_0^#:]+)?\d*[EO]?(.)/g;
const DAY_OF_MONTH = /%[-_0]?[de]/;

/** A number is in seconds, as Liquid has it. */
function timeIn(value: unknown, reader: Reader): number {
  if (value === 'now' || value === 'today') return Date.now();
  if (typeof value === 'number') return new Date(value * 1000).getTime();
  if (typeof value !== 'string') return NaN;
  if (/^\d+$/.test(value)) return timeIn(Number(value), reader);
  return reader.moments.get(value)?.getTime() ?? timeOf(value) ?? Date.parse(value);
}

/** The one that the template names, in minutes behind UTC or by name. A day is the same day everywhere. */
function zoneFor(value: unknown, named: unknown, { timeZone }: Formats): Zone {
  if (typeof named === 'number') return FixedOffsetZone.instance(-named);
  if (typeof named === 'string') return IANAZone.create(named);
  return IANAZone.create(typeof value === 'string' && isDay(value) ? 'UTC' : timeZone);
}

function wordsFor(
  letter: string,
  { time, zone, formats }: Occasion,
  followsDay: boolean,
): string | undefined {
  const onTheWall = time + zone.offset(time) * 60_000;
  const write = (language: string): string | undefined => {
    // Liquid's numbers for the day and the year are Gregorian, so the names must be too.
    const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
      dateFormatOf(language, { ...options, calendar: 'gregory', timeZone: 'UTC' });
    const whole = (options: Intl.DateTimeFormatOptions): string => format(options).format(onTheWall);
    const part = (wanted: string, options: Intl.DateTimeFormatOptions): string | undefined =>
      format(options)
        .formatToParts(onTheWall)
        .find(({ type }) => type === wanted)?.value;
    const month = (length: 'long' | 'short'): string => {
      // Czech, for one, says "leden" but "15. ledna". Catalan's preposition is left to the template.
      const inDate = followsDay ? part('month', { day: 'numeric', month: length }) : undefined;
      return inDate && /\p{L}/u.test(inDate) ? inDate.replace(/^d(e |’)/, '') : whole({ month: length });
    };
    const halfOfDay = (): string | undefined => part('dayPeriod', { hour: 'numeric', hour12: true });
    const writers: Partial<Record<string, () => string | undefined>> = {
      B: () => month('long'),
      b: () => month('short'),
      h: () => month('short'),
      A: () => whole({ weekday: 'long' }),
      a: () => whole({ weekday: 'short' }),
      p: () => halfOfDay()?.toUpperCase(),
      P: () => halfOfDay()?.toLowerCase(),
      c: () => whole({ dateStyle: 'medium', timeStyle: 'medium' }),
      x: () => whole({ dateStyle: 'short' }),
      X: () => whole({ timeStyle: 'medium' }),
      Z: () => (zone.isUniversal ? zone.name : zoneNameOf(time, zone.name, language)),
    };
    return writers[letter]?.();
  };
  const words = write(formats.language);
  return words && formats.staysPlain && !isPlain(words) ? write(DEFAULT_LANGUAGE) : words;
}

/** Leaves only the numbers for Liquid to fill in. */
function withWords(format: string, occasion: Occasion): string {
  const followsDay = DAY_OF_MONTH.test(format);
  return format.replace(DIRECTIVE, (directive, flags: string | undefined, letter: string) => {
    const words = wordsFor(letter, occasion, followsDay)?.replaceAll('%', '%%');
    if (words === undefined) return directive;
    return flags?.includes('^') ? words.toLocaleUpperCase(occasion.formats.language) : words;
  });
}

/** Liquid's own filters write dates in the language and the zone of the machine. */
export function dateForReader(engine: Liquid): void {
  const builtIn = engine.filters.date as FilterHandler;
  const date: FilterHandler = function (given: unknown, format?: unknown, zoneName?: unknown): unknown {
    const [reader, value, pattern] = [
      readerOf(this.context),
      toValue(given) as unknown,
      toValue(format) as unknown,
    ];
    if (!reader) return builtIn.call(this, given, format, zoneName);
    const { formats } = reader;
    const [time, zone] = [timeIn(value, reader), zoneFor(value, toValue(zoneName), formats)];
    if (Number.isNaN(time)) return given;
    if (!zone.isValid) throw new Error(`unknown time zone ${zone.name}`);
    if (typeof pattern !== 'string')
      return typeof value === 'string' && isDay(value) ? formats.day(time, 'UTC') : formats.moment(time);
    this.context.memoryLimit.use(pattern.length);
    return builtIn.call(
      this,
      new Date(time),
      withWords(pattern, { time, zone, formats }),
      -zone.offset(time),
    );
  };
  engine.registerFilter('date', date);

  for (const [name, month] of Object.entries({ date_to_string: '%b', date_to_long_string: '%B' })) {
    const english = engine.filters[name] as FilterHandler;
    engine.registerFilter(name, function (given: unknown, type?: unknown, style?: unknown): unknown {
      const language = readerOf(this.context)?.formats.language;
      if (!language) return english.call(this, given, type, style);
      // Liquid's ordinal endings are English ones.
      if (type !== 'ordinal' || language !== DEFAULT_LANGUAGE)
        return date.call(this, given, `%d ${month} %Y`);
      return date.call(this, given, style === 'US' ? `${month} %-d%q, %Y` : `%-d%q ${month} %Y`);
    });
  }
}
