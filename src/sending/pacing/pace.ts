import { Futility } from './futility';

/** Of the rate, and of the sends at a time, that were too much. */
const RATE_KEPT = 0.88;
const CONCURRENCY_KEPT = 0.75;
/** One send that hangs must not stop all others. */
const LEAST_CONCURRENCY = 2;
const FIRST_GUESS_PER_SECOND = 2;
const LEAST_PER_SECOND = 0.2;
/** By then the rate has climbed so far that it holds nothing back. */
const CALM_MS = 30_000;
/** Fewer acceptances in a second than this are no measure of a rate. */
const MEASURABLE = 5;
/** Timers are coarse, so a send that starts late may be followed sooner. */
const TIMER_SLACK_MS = 10;

interface Slowing {
  perSecond: number;
  /** The provider has only refused a burst, which says little of its rate. */
  isGuess: boolean;
  /** When it began to climb. */
  since?: number;
}

/** Slow near the rate that was refused, and ever faster once that is safely passed. */
function growth({ isGuess }: Slowing, seconds: number): number {
  return isGuess ? 4 ** seconds : 1 + 0.03 * seconds + (seconds / 9) ** 3;
}

/** Finds how fast a provider wants its messages. Times are milliseconds on one clock. */
export class Pace {
  private slowing?: Slowing;
  private readonly futility: Futility;
  private window: number;
  private lastStartAt = -Infinity;
  /** Acceptances in each tenth of the last second. */
  private readonly recent: { tenth: number; count: number }[] = [];

  constructor(private readonly mostAtOnce: number) {
    this.window = mostAtOnce;
    this.futility = new Futility(mostAtOnce);
  }

  /** Undefined while the provider is not slowed. */
  perSecond(now: number): number | undefined {
    const climbedMs = now - (this.slowing?.since ?? now);
    if (climbedMs > CALM_MS) this.slowing = undefined;
    if (!this.slowing) return undefined;
    return Math.min(this.slowing.perSecond * growth(this.slowing, climbedMs / 1000), 100_000);
  }

  concurrency(now: number): number {
    if (this.perSecond(now) === undefined) this.window = this.mostAtOnce;
    return Math.floor(this.window);
  }

  nextStartAt(now: number): number {
    return this.lastStartAt + 1000 / (this.perSecond(now) ?? Infinity);
  }

  started(now: number): void {
    this.lastStartAt = Math.min(Math.max(this.nextStartAt(now), now - TIMER_SLACK_MS), now);
  }

  throttled(now: number): void {
    this.futility.refused(now);
  }

  accepted(now: number): void {
    this.futility.accepted();
    const tenth = Math.floor(now / 100);
    const latest = this.recent.at(-1);
    if (latest?.tenth === tenth) latest.count++;
    else if (this.recent.push({ tenth, count: 1 }) > 11) this.recent.shift();
    this.window = Math.min(this.window + 1 / this.window, this.mostAtOnce);
  }

  /** The provider has accepted a message that was sent at the lower pace. */
  climb(now: number): void {
    if (this.slowing) this.slowing.since ??= now;
  }

  slowDown(now: number): void {
    const tried = this.perSecond(now) ?? Infinity;
    const taken = this.recent
      .filter(({ tenth }) => tenth >= Math.floor(now / 100) - 10)
      .reduce((sum, { count }) => sum + count, 0);
    const tooFast = Math.min(tried, Math.max(taken, FIRST_GUESS_PER_SECOND));
    const perSecond = Math.max(tooFast * RATE_KEPT, LEAST_PER_SECOND);
    const isFutile = this.futility.holds(perSecond < (this.slowing?.perSecond ?? 0), now);
    this.slowing = isFutile ? undefined : { perSecond, isGuess: taken < MEASURABLE && tried > MEASURABLE };
    this.window = Math.max(this.window * CONCURRENCY_KEPT, Math.min(LEAST_CONCURRENCY, this.mostAtOnce));
  }

  /** Starts from the rate that another worker has found, unless it has one of its own. */
  adopt(perSecond: number, now: number): void {
    if (this.perSecond(now) === undefined) this.slowing = { perSecond, isGuess: false, since: now };
  }
}
