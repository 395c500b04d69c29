import { setTimeout as delay } from 'node:timers/promises';

/** Longer than storing a message takes. */
const LEAST_ANSWER_MS = 300;

/** Keeps the time of a response from telling whether an address is known. */
export async function evenlyTimed(work: Promise<unknown>): Promise<void> {
  await Promise.all([work, delay(LEAST_ANSWER_MS)]);
}
