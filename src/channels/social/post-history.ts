import type { Attempt } from '../../delivery/delivery.entity';

const CLEAR_REFUSAL = /^\w+ answered 4\d\d|\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)\b/;

/**
 * Neither network takes an idempotency key. Their refusal of a repeat is what tells that an earlier attempt arrived,
 * if one got no clear refusal, or left no record because its worker died. `attempts` counts the current one.
 */
export function mayHavePosted({ attempts, history }: { attempts: number; history: Attempt[] }): boolean {
  const counted = history.filter(({ pushBack }) => !pushBack);
  return attempts - 1 > counted.length || history.some(({ reason = '' }) => !CLEAR_REFUSAL.test(reason));
}
