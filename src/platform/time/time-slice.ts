import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 20;

/**
 * Lets long work share the event loop. An `await` of something already settled lets nothing else run, so a loop whose
 * length a caller decides says, in each round:
 *
 *     if (slice.isSpent) await slice.next();
 */
export class TimeSlice {
  private startedAt = performance.now();

  get isSpent(): boolean {
    return performance.now() - this.startedAt >= SLICE_MS;
  }

  /** Lets timers and sockets have their turn, and starts a new slice. */
  async next(): Promise<void> {
    await setImmediate();
    this.startedAt = performance.now();
  }
}
