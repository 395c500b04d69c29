import { LRUCache } from 'lru-cache';
import { Box } from '../matching/geometry/box';
import { Descriptor, timeOf, Value } from '../matching/parameters';
import { isDay } from '../platform/time/timestamps';
import { DEFAULT_LANGUAGE, Language } from './languages';
import { localesOf, Phrases, phrasesFor } from './packs/packs';
import { DEFAULT_TIME_ZONE } from './time-zones';

/** Further apart than this, a day and a month leave the year in doubt. */
const HALF_A_YEAR_MS = 183 * 86_400_000;

const cache = new LRUCache<string, Formats>({ max: 500 });

/** Writes values as a reader in one language and time zone expects them. */
export class Formats {
  readonly phrases: Phrases;
  private readonly numbers: Intl.NumberFormat;
  private readonly moments: Intl.DateTimeFormat;
  private briefMoments?: Record<'near' | 'far', Intl.DateTimeFormat>;
  private readonly days: Intl.DateTimeFormat;
  private readonly regions: Intl.DisplayNames;

  private constructor(
    readonly language: Language,
    private readonly timeZone: string,
  ) {
    const locale = localesOf(language);
    const day = { day: 'numeric', month: 'long', year: 'numeric' } as const;
    this.phrases = phrasesFor(language);
    this.numbers = new Intl.NumberFormat(locale, { maximumSignificantDigits: 16, useGrouping: 'min2' });
    this.days = new Intl.DateTimeFormat(locale, { ...day, timeZone: 'UTC' });
    this.moments = new Intl.DateTimeFormat(locale, {
      ...day,
      hour: '2-digit',
      minute: '2-digit',
      timeZoneName: 'short',
      timeZone,
    });
    this.regions = new Intl.DisplayNames(locale, { type: 'region' });
  }

  static for(language: Language, timeZone: string): Formats {
    const key = `${language} ${timeZone}`;
    const formats = cache.get(key) ?? new Formats(language, timeZone);
    cache.set(key, formats);
    return formats;
  }

  moment(time: Date | number): string {
    return this.moments.format(time);
  }

  /** Such as `15 Jan 06:00`, as read at `now`. UTC is named, since it stands in where a reader's zone is unknown. */
  briefMoment(time: Date, now: Date): string {
    this.briefMoments ??= { near: this.briefFormat(), far: this.briefFormat('numeric') };
    const isNear = Math.abs(time.getTime() - now.getTime()) < HALF_A_YEAR_MS;
    const text = this.briefMoments[isNear ? 'near' : 'far'].format(time).replace(/,?\s/g, ' ');
    return this.timeZone === DEFAULT_TIME_ZONE ? `${text} ${DEFAULT_TIME_ZONE}` : text;
  }

  country(code: string): string {
    return this.regions.of(code) ?? code;
  }

  /** By its label, or else with its unit. */
  value(value: Value, descriptor?: Descriptor): string {
    const labels = descriptor?.valueLabels?.[String(value)];
    const label = labels?.[this.language] ?? labels?.[DEFAULT_LANGUAGE];
    if (label) return label;
    const text = this.bareValue(value, descriptor);
    const unit = descriptor?.unit;
    if (!unit) return text;
    if (['degrees', '°'].includes(unit)) return `${text}°`;
    return unit === '%' && this.language === 'en' ? `${text}%` : `${text} ${unit}`;
  }

  centreOf([west, south, east, north]: Box): string {
    const { north: n, south: s, east: e, west: w } = this.phrases;
    const degrees = (value: number, positive: string, negative: string): string =>
      `${this.numbers.format(Number(Math.abs(value).toFixed(2)))}° ${value < 0 ? negative : positive}`;
    // A box may run past the antimeridian.
    const longitude = (((west + east) / 2 + 540) % 360) - 180;
    return `${degrees((south + north) / 2, n, s)} ${degrees(longitude, e, w)}`;
  }

  private briefFormat(year?: 'numeric'): Intl.DateTimeFormat {
    const parts = { year, month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit' } as const;
    return new Intl.DateTimeFormat(localesOf(this.language), { ...parts, timeZone: this.timeZone });
  }

  private bareValue(value: Value, descriptor?: Descriptor): string {
    if (typeof value === 'number') return this.numbers.format(value);
    if (typeof value === 'boolean') return value ? this.phrases.yes : this.phrases.no;
    const time = descriptor?.type === 'Date' ? timeOf(value) : undefined;
    if (time === undefined) return value;
    // A day is the same day everywhere.
    return isDay(value) ? this.days.format(time) : this.moment(time);
  }
}
