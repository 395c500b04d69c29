import { Injectable } from '@nestjs/common';
import { LIMITS } from '../limits';
import { Slots } from '../queue/slots';

/** Most requests are below this, and never wait. */
const SMALL_BYTES = 64 * 1024;

/** Callers take turns: however many requests one of them has sent, only one is ahead of the next caller's. */
class Line {
  private readonly slots: Slots;
  private readonly callers = new Map<string, { slot: Slots; requests: number }>();

  constructor(atATime: number) {
    this.slots = new Slots(atATime);
  }

  async run<T>(caller: string, work: () => Promise<T>): Promise<T> {
    const own = this.callers.get(caller) ?? { slot: new Slots(1), requests: 0 };
    this.callers.set(caller, own);
    own.requests++;
    try {
      return await own.slot.run(() => this.slots.run(work));
    } finally {
      if (--own.requests === 0) this.callers.delete(caller);
    }
  }
}

/** Bounds how many bodies are held in parsed form, which takes up to twenty times their size. */
@Injectable()
export class BodyTurns {
  private readonly medium = new Line(3);
  private readonly large = new Line(1);

  isNeededFor(bytes: number): boolean {
    return bytes > SMALL_BYTES;
  }

  run<T>(caller: string, bytes: number, work: () => Promise<T>): Promise<T> {
    if (!this.isNeededFor(bytes)) return work();
    return (bytes > LIMITS.bodyBytes ? this.large : this.medium).run(caller, work);
  }
}
