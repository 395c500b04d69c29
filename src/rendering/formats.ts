import { LRUCache } from 'lru-cache';
import { Box } from '../matching/geometry/box';
import { Descriptor, timeOf, Value } from '../matching/parameters';
import { isDay } from '../platform/time/timestamps';
import { RIGHT_TO_LEFT } from './invisible-characters';
import { DEFAULT_LANGUAGE, Language } from './languages';
import { localesOf, Phrases, phrasesFor } from './packs/packs';
import { isPlain } from './sms-encoding';
import { DEFAULT_TIME_ZONE } from './time-zones';
import { translationIn } from './translations';

/** Further apart than this, a day and a month leave the year in doubt. */
const HALF_A_YEAR_MS = 183 * 86_400_000;

const RIGHT_TO_LEFT_MARK = '\u200f';
const DAY = { day: 'numeric', month: 'long', year: 'numeric' } as const;
const TIME = { hour: '2-digit', minute: '2-digit' } as const;
const IN_DIGITS = {
  month: 'numeric',
  hourCycle: 'h23',
  numberingSystem: 'latn',
  calendar: 'gregory',
} as const;

const cache = new LRUCache<string, Formats>({ max: 1000 });
const dateFormats = new LRUCache<string, Intl.DateTimeFormat>({ max: 2000 });

/** Making one takes a hundred times as long as using it. */
export function dateFormatOf(language: Language, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = language + JSON.stringify(options);
  const format = dateFormats.get(key) ?? new Intl.DateTimeFormat(localesOf(language), options);
  dateFormats.set(key, format);
  return format;
}

export function zoneNameOf(time: Date | number, timeZone: string, language: Language): string {
  const parts = dateFormatOf(language, { timeZone, timeZoneName: 'short' }).formatToParts(time);
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? timeZone;
}

/** Writes values as a reader in one language and time zone expects them. */
export class Formats {
  readonly phrases: Phrases;
  private readonly numbers: Intl.NumberFormat;
  private readonly regions: Intl.DisplayNames;

  private constructor(
    readonly language: Language,
    readonly timeZone: string,
    readonly staysPlain: boolean,
  ) {
    const locales = localesOf(language);
    this.phrases = phrasesFor(language);
    this.numbers = new Intl.NumberFormat(locales, {
      maximumSignificantDigits: 16,
      useGrouping: 'min2',
      numberingSystem: staysPlain ? 'latn' : undefined,
    });
    this.regions = new Intl.DisplayNames(locales, { type: 'region' });
  }

  /** With `staysPlain`, nothing is written that is outside the GSM alphabet. A month may then be a number. */
  static for(language: Language, timeZone: string, staysPlain = false): Formats {
    const key = `${language} ${timeZone} ${staysPlain}`;
    const formats = cache.get(key) ?? new Formats(language, timeZone, staysPlain);
    cache.set(key, formats);
    return formats;
  }

  moment(time: Date | number, timeZone = this.timeZone): string {
    return this.date(time, { ...DAY, ...TIME, timeZoneName: 'short', timeZone });
  }

  day(time: Date | number, timeZone = this.timeZone): string {
    return this.date(time, { ...DAY, timeZone });
  }

  /** Such as `15 Jan 06:00`, as read at `now`. UTC is named, since it stands in where a reader's zone is unknown. */
  briefMoment(time: Date, now: Date): string {
    const { timeZone } = this;
    const year = Math.abs(time.getTime() - now.getTime()) < HALF_A_YEAR_MS ? undefined : 'numeric';
    const text = this.date(time, { ...DAY, ...TIME, year, month: 'short', timeZone }).replace(/,?\s/g, ' ');
    return timeZone === DEFAULT_TIME_ZONE ? `${text} ${DEFAULT_TIME_ZONE}` : text;
  }

  number(value: number): string {
    return this.joined(this.numbers.formatToParts(value));
  }

  /** For a number that may be a year or an id: only a fraction is written the reader's way, and without groups. */
  bareNumber(value: number): string {
    if (Number.isInteger(value) || !Number.isFinite(value)) return String(value);
    return this.joined(this.numbers.formatToParts(value).filter(({ type }) => type !== 'group'));
  }

  country(code: string): string {
    const name = this.regions.of(code) ?? code;
    const givesWay = this.staysPlain && !isPlain(name);
    return givesWay ? Formats.for(DEFAULT_LANGUAGE, this.timeZone).country(code) : name;
  }

  label(value: Value, descriptor?: Descriptor): string | undefined {
    return translationIn(descriptor?.valueLabels?.[String(value)], this.language);
  }

  /** By its label, or else with its unit. */
  value(value: Value, descriptor?: Descriptor): string {
    const label = this.label(value, descriptor);
    if (label) return label;
    const text = this.bareValue(value, descriptor);
    const unit = descriptor?.unit;
    if (!unit) return text;
    if (['degrees', '°'].includes(unit)) return `${text}°`;
    return unit === '%' && this.language === 'en' ? `${text}%` : `${text} ${unit}`;
  }

  bareValue(value: Value, descriptor?: Descriptor): string {
    if (typeof value === 'number') return this.number(value);
    if (typeof value === 'boolean') return value ? this.phrases.yes : this.phrases.no;
    const time = descriptor?.type === 'Date' ? timeOf(value) : undefined;
    if (time === undefined) return value;
    // A day is the same day everywhere.
    return isDay(value) ? this.day(time, 'UTC') : this.moment(time);
  }

  centreOf([west, south, east, north]: Box): string {
    const { north: n, south: s, east: e, west: w } = this.phrases;
    const degrees = (value: number, positive: string, negative: string): string =>
      `${this.number(Number(Math.abs(value).toFixed(2)))}° ${value < 0 ? negative : positive}`;
    // A box may run past the antimeridian.
    const longitude = (((west + east) / 2 + 540) % 360) - 180;
    return `${degrees((south + north) / 2, n, s)} ${degrees(longitude, e, w)}`;
  }

  private joined(parts: Intl.NumberFormatPart[]): string {
    const text = parts.map(({ value }) => value).join('');
    return this.staysPlain ? plainSigns(text) : text;
  }

  private date(time: Date | number, options: Intl.DateTimeFormatOptions & { timeZone: string }): string {
    const text = dateFormatOf(this.language, options).format(time);
    // After an English word, the day would otherwise be torn from its month.
    if (!this.staysPlain) return RIGHT_TO_LEFT.test(text) ? RIGHT_TO_LEFT_MARK + text : text;
    if (isPlain(text)) return text;
    const digits = dateFormatOf(this.language, { ...options, ...IN_DIGITS, timeZoneName: undefined })
      .formatToParts(time)
      .map(({ value }) => (/\p{L}/u.test(value) ? ' ' : plainSigns(value)));
    const zone = options.timeZoneName && zoneNameOf(time, options.timeZone, DEFAULT_LANGUAGE);
    return `${digits.join('')} ${zone ?? ''}`.replace(/ +/g, ' ').trim();
  }
}

/** Some languages have a minus and separators of their own, and marks that steer the direction. */
function plainSigns(text: string): string {
  return text
    .replace('−', '-')
    .replaceAll('’', "'")
    .replace(/\s/g, ' ')
    .replace(/[^ -~]/g, '');
}
