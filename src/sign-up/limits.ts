import type { Rate } from '../platform/rates/rate-limits';

const HOUR_MS = 3_600_000;

export const SIGN_UP_LIMITS = {
  hours: 24,
  subscriptions: 20,
  /** Of the subscriptions as JSON, which are stored for a stranger. */
  bytes: 256 * 1024,
} as const;

export const SIGN_UP_LIFE_MS = SIGN_UP_LIMITS.hours * HOUR_MS;
export const SIGN_UPS_PER_ADDRESS: Rate[] = [
  { count: 3, perMs: HOUR_MS },
  { count: 6, perMs: 24 * HOUR_MS },
];
