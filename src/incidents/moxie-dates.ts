import { Injectable } from '@nestjs/common';
import { MoxieSettings } from '../auth/signatures/moxie-settings';
import { Problem, quote } from '../platform/errors/problem';
import { parseMoment } from '../platform/time/timestamps';
import type { WallClock } from '../platform/time/wall-clock';

export const EXAMPLE_DATE = '2030-01-15T06:00:00';

const DATE = /^(\d{4}-\d\d?-\d\d?[T ]\d\d?:\d\d?(?::\d\d?)?)(?:\.\d+)?(Z|[+-][\d:]+)?$/i;
/** A later year has more digits than a date is written with. */
export const LAST_SECOND_MS = Date.parse('9999-12-31T23:59:59Z');

/** Which moment a local time means in the hour that autumn repeats. */
type Choice = 'earlier' | 'later' | 'nearer';

function choose([earlier, later = earlier]: number[], choice: Choice): number {
  if (choice === 'nearer') return Date.now() < (earlier + later) / 2 ? earlier : later;
  return choice === 'earlier' ? earlier : later;
}

/** Dates are kept as they are shown, so that one can be read and sent back unchanged. */
export function wholeSeconds(date: Date): Date {
  return new Date(Math.floor(date.getTime() / 1000) * 1000);
}

/** The board's dates, which carry no zone and are in MOXIE_TIME_ZONE. */
@Injectable()
export class MoxieDates {
  private readonly clock: WallClock;

  constructor({ clock }: MoxieSettings) {
    this.clock = clock;
  }

  /** `2030-01-15T06:00:00`. */
  write(date: Date): string {
    return new Date(Math.min(this.clock.readingAt(date.getTime()), LAST_SECOND_MS))
      .toISOString()
      .slice(0, 19);
  }

  /** Reads ISO 8601, also with unpadded parts. What `stored` is written as still means `stored`. */
  read(value: unknown, field: string, choice: Choice, stored?: Date): Date {
    if (stored && value === this.write(stored)) return stored;
    const [, local = '', zone = ''] = DATE.exec(typeof value === 'string' ? value.trim() : '') ?? [];
    const given = parseMoment(local.replace(/(?<!\d)\d(?!\d)/g, '0$&') + (zone || 'Z'))?.getTime();
    const moment = given === undefined || zone ? given : choose(this.clock.momentsOf(given), choice);
    if (moment !== undefined && moment <= LAST_SECOND_MS) return new Date(moment);
    throw new Problem(
      'invalid-input',
      `Incorrect date value: ${field} must be a date and time such as ${EXAMPLE_DATE}, not ${quote(value)}`,
    );
  }
}
