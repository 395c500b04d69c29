import { Slots } from './slots';

/** Callers take turns: however many requests one of them has sent, only one is ahead of the next caller's. */
export class Line {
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
