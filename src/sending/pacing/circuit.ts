import type { Setback } from '../../delivery/provider-report';
import { Pace } from './pace';

const FIRST_BACKOFF_MS = 100;
/** Throttling that lets nothing through for so long is a pause. */
const LONGEST_BACKOFF_MS = 3000;
const FIRST_PROBE_MS = 1000;
const LONGEST_PROBE_MS = 15_000;
/** However long a provider asks for. */
const LONGEST_RETRY_AFTER_MS = 86_400_000;

export interface PushBack {
  kind: 'throttled' | 'unavailable';
  reason: string;
  afterMs?: number;
}

interface Trouble {
  since: number;
  reason: string;
  isPaused: boolean;
  /** The provider named the time itself. */
  isAsked: boolean;
  /** How long its last refusal took to come. */
  tookMs: number;
}

/**
 * A circuit breaker with a pace: when one provider may be called, and how often at once. It knows no clock and no
 * queue. Times are milliseconds on the caller's clock.
 */
export class Circuit {
  readonly pace: Pace;
  /** Set from a push-back until the provider takes a later message. Meanwhile it gets one message at a time. */
  trouble?: Trouble;
  refusedAt = -Infinity;
  /** What this worker saw for itself, for the others to learn from. */
  setback?: Setback;
  recoveredAt?: number;
  private acceptedAt = -Infinity;
  private notBefore = -Infinity;
  private backoffs = 0;
  private failedProbes = 0;

  /** Probes come no further apart than the retries of `scheduleMs` would. */
  constructor(
    mostAtOnce: number,
    private readonly scheduleMs: readonly number[],
  ) {
    this.pace = new Pace(mostAtOnce);
  }

  get isPaused(): boolean {
    return this.trouble?.isPaused ?? false;
  }

  concurrency(now: number): number {
    return this.trouble ? 1 : this.pace.concurrency(now);
  }

  nextStartAt(now: number): number {
    return this.trouble ? this.notBefore : Math.max(this.notBefore, this.pace.nextStartAt(now));
  }

  /** A new urgent message does not wait out a long pause that the provider never asked for. */
  hasten(): void {
    if (this.trouble?.isPaused && !this.trouble.isAsked)
      this.notBefore = Math.min(this.notBefore, this.refusedAt + 2 * FIRST_PROBE_MS);
  }

  accepted(beganAt: number, now: number): void {
    this.acceptedAt = now;
    this.pace.accepted(now);
    this.answered(beganAt, now);
  }

  /** The provider dealt with a message on its merits, which shows that it works. */
  answered(beganAt: number, now: number): void {
    if (beganAt < this.refusedAt) return;
    if (this.isPaused) this.recoveredAt = now;
    this.trouble = undefined;
    this.backoffs = this.failedProbes = 0;
    this.pace.climb(now);
  }

  pushedBack({ kind, reason, afterMs = 0 }: PushBack, beganAt: number, now: number): void {
    if (kind === 'throttled') this.pace.throttled(now);
    const askedMs = Math.min(afterMs, LONGEST_RETRY_AFTER_MS);
    // The sends that were under way together are refused together, and count once.
    const isNews = beganAt >= this.refusedAt;
    const worsens = (kind === 'unavailable' && !this.isPaused) || now + askedMs > this.notBefore + 1000;
    if (!isNews && !(this.trouble && worsens)) return;
    if (kind === 'throttled' && !this.trouble) this.pace.slowDown(now);

    const since = this.trouble?.since ?? now;
    const isPaused = kind === 'unavailable' || this.isPaused || now + askedMs - since > LONGEST_BACKOFF_MS;
    this.trouble = { since, reason, isPaused, isAsked: askedMs > 0, tookMs: now - beganAt };
    const ownMs = isPaused ? this.nextProbeMs() : FIRST_BACKOFF_MS * 1.5 ** this.backoffs++;
    this.notBefore = Math.max(this.notBefore, now + Math.max(ownMs, askedMs));
    this.refusedAt = now;
    const { failedProbes, notBefore } = this;
    const perSecond = this.pace.perSecond(now);
    this.setback = { at: now, notBefore, reason, isPaused, isAsked: askedMs > 0, failedProbes, perSecond };
  }

  /** Another worker was pushed back. What this one has seen since outweighs that. */
  learnOfSetback(setback: Setback, now: number): void {
    const { at, notBefore, reason, isPaused, isAsked, failedProbes, perSecond } = setback;
    if (perSecond !== undefined) this.pace.adopt(perSecond, now);
    if (at <= Math.max(this.acceptedAt, this.refusedAt)) return;
    this.notBefore = Math.max(this.notBefore, notBefore);
    if (!isPaused) return;
    this.trouble = { since: at, tookMs: 0, ...this.trouble, reason, isPaused, isAsked };
    this.refusedAt = at;
    this.failedProbes = Math.max(this.failedProbes, failedProbes);
  }

  /** The count of failed probes stays, in case the fault is this worker's own. */
  learnOfRecovery(at: number): void {
    if (!this.isPaused || at <= this.refusedAt) return;
    this.trouble = undefined;
    this.notBefore = -Infinity;
  }

  private nextProbeMs(): number {
    const { scheduleMs } = this;
    const firstMs = Math.min(FIRST_PROBE_MS, Math.max(scheduleMs[0], 10));
    return Math.min(firstMs * 2 ** this.failedProbes++, LONGEST_PROBE_MS, Math.max(firstMs, ...scheduleMs));
  }
}
