import { duration } from '../platform/config/setting-readers';
import { invalid, quote } from '../platform/errors/problem';

const MOST_DAYS = 20;

export const windowMsOf = duration(1000, MOST_DAYS);

/** It is kept as it was written. */
export function readRepeatAfter(given: string, path: string): string {
  try {
    windowMsOf(given);
    return given;
  } catch {
    throw invalid(
      path,
      `must be a duration from 1s to ${MOST_DAYS}d, such as 30m or 2h, not ${quote(given)}`,
    );
  }
}
