import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { Slots } from '../queue/slots';

const SLICE_MS = 20;
const LONGEST_REST_MS = 500;

const resting = new Slots(1);
let restedAt = 0;

function earnRest(heldMs: number): void {
  restedAt = Math.max(restedAt, performance.now() + Math.min(heldMs / 2, LONGEST_REST_MS));
}

/** Resolves to how much later than asked it woke. */
async function sleepUntilRested(): Promise<number> {
  const wakeAt = Math.max(restedAt, performance.now() + 1);
  await delay(wakeAt - performance.now());
  return performance.now() - wakeAt;
}

/** All long work shares one rest, or each would fill the rests of the others. */
function rest(heldMs: number): Promise<void> {
  earnRest(heldMs);
  return resting.run(async () => {
    const lateMs = await sleepUntilRested();
    if (lateMs < SLICE_MS / 2) return;
    // Something else held the loop meanwhile. That is made up for only once, so that a busy process starves no work.
    earnRest(lateMs);
    await sleepUntilRested();
  });
}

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
    await (heldMs < SLICE_MS ? nextTurn() : rest(heldMs));
    this.start();
  }

  private start(): void {
    this.startedAt = performance.now();
    this.hasLoopTurned = false;
    setImmediate(() => (this.hasLoopTurned = true));
  }
}
