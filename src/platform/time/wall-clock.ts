import { Info, Zone } from 'luxon';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
/** Intl abbreviates a zone's name only in the locales of its own region. */
const LOCALES = ['en-GB', 'en-US', 'en-IE', 'en-CA', 'en-AU', 'en-IN', 'en-ZA'];

/** The clocks of one time zone. A reading is what they show, as the milliseconds of that date and time in UTC. */
export class WallClock {
  private readonly zone: Zone;
  private offsetsByName?: Map<string, number>;

  constructor(name: string) {
    this.zone = Info.normalizeZone(name);
  }

  get isUtc(): boolean {
    return this.zone.isUniversal;
  }

  readingAt(moment: number): number {
    return moment + this.offsetAt(moment);
  }

  /**
   * When the clocks show `reading`, earliest first: twice in the hour that autumn repeats. A reading that
   * spring skips is taken as that of a clock not yet put forward.
   */
  momentsOf(reading: number): number[] {
    const offsets = new Set([this.offsetAt(reading - DAY_MS), this.offsetAt(reading + DAY_MS)]);
    const candidates = [...offsets].map((offset) => reading - offset);
    const moments = candidates.filter((moment) => this.readingAt(moment) === reading);
    return moments.length > 0 ? moments : candidates.slice(0, 1);
  }

  /** The offset that an abbreviation such as BST has in this zone, if Intl knows it. */
  offsetNamed(abbreviation: string): number | undefined {
    const year = new Date().getUTCFullYear();
    this.offsetsByName ??= new Map(
      [Date.UTC(year, 0), Date.UTC(year, 6)].flatMap((moment) =>
        LOCALES.map((locale) => [
          this.zone.offsetName(moment, { format: 'short', locale }) ?? '',
          this.offsetAt(moment),
        ]),
      ),
    );
    return this.offsetsByName.get(abbreviation);
  }

  private offsetAt(moment: number): number {
    return Math.round(this.zone.offset(moment) * MINUTE_MS);
  }
}

export const UTC_CLOCK = new WallClock('UTC');
