import { setTimeout as delay } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { errors, Fields } from 'smpp';
import { Slots } from '../../../platform/queue/slots';
import type { SmppLink } from './smpp-link';

const SHORTEST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 250;
/** Centres count by the second, so a longer wait means a longer limit, which the pipeline should hear of. */
const LONGEST_YIELD_MS = 2000;
/** A phone keeps the parts of an incomplete message only for a while. */
const RESUME_WITHIN_MS = 300_000;

export interface Submitted {
  /** The centre's ids for the segments that it has taken. */
  ids: string[];
  /** 0 if it has taken them all. */
  status: number;
}

/** Submits a message's segments in order. Under throttling, begun messages are finished before others begin. */
export class SegmentSender {
  private readonly begun = new LRUCache<string, string[]>({ max: 1000, ttl: RESUME_WITHIN_MS });
  private readonly stalled = new Set<Promise<unknown>>();
  /** Only one stalled message asks the centre at a time. */
  private readonly line = new Slots(1);

  constructor(private readonly patienceMs: number) {}

  /** A later call with the same `key` goes on after the segments that were taken. */
  async send(link: Pick<SmppLink, 'request'>, key: string, segments: Fields[]): Promise<Submitted> {
    const ids = this.begun.get(key) ?? [];
    this.begun.delete(key);
    if (!(await this.yieldToStalled())) return this.keep(key, { ids, status: errors.ESME_RTHROTTLED });

    const submitRest = async (): Promise<number> => {
      for (const fields of segments.slice(ids.length)) {
        const answer = await link.request('submit_sm', fields);
        if (answer.command_status !== 0) return answer.command_status;
        ids.push(answer.message_id ?? '');
      }
      return 0;
    };
    const status = await submitRest();
    const isStalled = status === errors.ESME_RTHROTTLED && ids.length > 0;
    return this.keep(key, { ids, status: isStalled ? await this.finish(submitRest) : status });
  }

  private keep(key: string, submitted: Submitted): Submitted {
    if (submitted.status !== 0 && submitted.ids.length > 0) this.begun.set(key, submitted.ids);
    return submitted;
  }

  /** False if they are still stalled. */
  private async yieldToStalled(): Promise<boolean> {
    if (this.stalled.size === 0) return true;
    const overdue = delay(LONGEST_YIELD_MS, false, { ref: false });
    while (this.stalled.size > 0)
      if (!(await Promise.race([Promise.allSettled(this.stalled), overdue]))) return false;
    return true;
  }

  private finish(submitRest: () => Promise<number>): Promise<number> {
    const stalledAt = performance.now();
    const finishing: Promise<number> = delay(SHORTEST_PAUSE_MS)
      .then(() => this.line.run(() => this.insist(submitRest, stalledAt)))
      .finally(() => this.stalled.delete(finishing));
    this.stalled.add(finishing);
    return finishing;
  }

  private async insist(submitRest: () => Promise<number>, stalledAt: number): Promise<number> {
    for (;;) {
      const status = await submitRest();
      const waitedMs = performance.now() - stalledAt;
      if (status !== errors.ESME_RTHROTTLED || waitedMs >= this.patienceMs) return status;
      // In step with the wait so far, which wastes little of a short limit and asks seldom under a long one.
      await delay(Math.min(Math.max(waitedMs / 8, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS));
    }
  }
}
