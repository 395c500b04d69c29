import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 20;
const LONGEST_REST_MS = 500;

/**
 * Lets long work share the event loop. An `await` of something already settled lets nothing else run, so a loop whose
 * length a caller decides says, in each round:
 *
 *     if (slice.isSpent) await slice.next();
 */
export class TimeSlice {
  private startedAt = 0;
  private hasLoopTurned = false;

  constructor() {
    this.start();
  }

  get isSpent(): boolean {
    return performance.now() - this.startedAt >= SLICE_MS;
  }

  /**
   * Lets timers and sockets have their turn, and starts a new slice. Another's mail needs dozens of turns, one for
   * each round trip. So work that has held the loop throughout rests for half as long, and not for just one turn.
   */
  async next(): Promise<void> {
    const heldMs = this.hasLoopTurned ? 0 : performance.now() - this.startedAt;
    await (heldMs < SLICE_MS ? nextTurn() : delay(Math.min(heldMs / 2, LONGEST_REST_MS)));
    this.start();
  }

  private start(): void {
    this.startedAt = performance.now();
    this.hasLoopTurned = false;
    setImmediate(() => (this.hasLoopTurned = true));
  }
}
