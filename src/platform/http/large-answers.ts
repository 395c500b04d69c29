import { setTimeout as delay } from 'node:timers/promises';
import { LIMITS } from '../limits';
import { Slots } from '../queue/slots';

/** A list or object takes some 60 bytes of memory, however short its text. */
const LEAST_BYTES_OF_A_LIST = 24;
/** About half as long as parsing takes. */
const BYTES_A_MILLISECOND_OF_REST = 100_000;

const slot = new Slots(1);
let restedAt = 0;

/** SQL for what a `json` value counts towards `pageBytes`: its length, or more if it is mostly brackets. */
export function pageBytesOf(json: string): string {
  const length = `octet_length(${json}::text)`;
  const brackets = `${length} - octet_length(replace(replace(${json}::text, '[', ''), '{', ''))`;
  return `greatest(${length}, ${LEAST_BYTES_OF_A_LIST} * (${brackets}))`;
}

/** Loads the content of `rows`. Large answers are made one at a time, however many are asked for at once. */
export function loadAnswer<T>(rows: { bytes: number }[], load: () => Promise<T>): Promise<T> {
  const total = rows.reduce((sum, { bytes }) => sum + bytes, 0);
  if (total <= LIMITS.bodyBytes) return load();
  const restMs = Math.min(total, LIMITS.pageBytes) / BYTES_A_MILLISECOND_OF_REST;
  // Parsing it holds the event loop, and so does writing the answer. Others get their turn after each.
  return slot.run(async () => {
    await delay(Math.max(restedAt - performance.now(), 0));
    const content = await load();
    await delay(restMs);
    restedAt = performance.now() + 2 * restMs;
    return content;
  });
}
