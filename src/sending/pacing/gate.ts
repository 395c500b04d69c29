import type { Circuit } from './circuit';

/** How often those who are held back are asked whether they still want to go. */
const RECHECK_MS = 250;
/** A probe that fails more slowly than this is no job for an urgent message that has another way out. */
const QUICK_MS = 1000;
const UNKNOWN_WAIT_MS = 10_000;

export interface Entry {
  urgent: boolean;
  /** It was pushed back a moment ago, and keeps its place. */
  goesFirst?: boolean;
  mayGo(): boolean;
}

interface Waiter extends Entry {
  settle(isAdmitted: boolean): void;
}

/** The line of sends in front of a circuit: urgent ones first, and otherwise in the order of their coming. */
export class Gate {
  inFlight = 0;
  private readonly urgent: Waiter[] = [];
  private readonly others: Waiter[] = [];
  private timer?: NodeJS.Timeout;

  constructor(readonly circuit: Circuit) {}

  get waiting(): number {
    return this.urgent.length + this.others.length;
  }

  /** Paused, with no probe due or under way. */
  get isClosed(): boolean {
    const now = performance.now();
    return this.circuit.isPaused && this.circuit.nextStartAt(now) > now;
  }

  /** How long push-back would hold a send that came now. Waiting for a provider that is merely busy does not count. */
  delayMs(urgent: boolean): number {
    const now = performance.now();
    const { trouble, pace } = this.circuit;
    if (this.isClosed) return Infinity;
    if (trouble && (this.inFlight > 0 || (urgent && trouble.tookMs > QUICK_MS))) return UNKNOWN_WAIT_MS;
    const ahead = urgent ? this.urgent.length : this.waiting;
    return (
      Math.max(this.circuit.nextStartAt(now) - now, 0) + (ahead * 1000) / (pace.perSecond(now) ?? Infinity)
    );
  }

  /** False if the gate closed or the send may not go any more. After true, call `leave`. */
  enter(entry: Entry): Promise<boolean> {
    return new Promise((settle) => {
      const line = entry.urgent ? this.urgent : this.others;
      if (entry.goesFirst) line.unshift({ ...entry, settle });
      else line.push({ ...entry, settle });
      this.admit();
    });
  }

  leave(): void {
    this.inFlight--;
    this.admit();
  }

  /** Call when the circuit has changed. */
  admit(): void {
    const { circuit } = this;
    if (this.isClosed) this.turnAway(() => true);
    while (this.waiting > 0) {
      const now = performance.now();
      const isFull = this.inFlight >= circuit.concurrency(now);
      const waitMs = circuit.nextStartAt(now) - now;
      if (isFull || waitMs > 0) return this.recheckIn(isFull ? RECHECK_MS : waitMs, isFull);
      const waiter = this.urgent.shift() ?? this.others.shift();
      const isWanted = waiter?.mayGo() ?? false;
      if (isWanted) {
        this.inFlight++;
        circuit.pace.started(now);
      }
      waiter?.settle(isWanted);
    }
  }

  private recheckIn(waitMs: number, keepsTimer: boolean): void {
    if (keepsTimer && this.timer) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        this.timer = undefined;
        this.turnAway((waiter) => !waiter.mayGo());
        this.admit();
      },
      Math.min(waitMs, RECHECK_MS),
    );
  }

  private turnAway(isOut: (waiter: Waiter) => boolean): void {
    for (const line of [this.urgent, this.others])
      for (const waiter of line.splice(0)) {
        if (isOut(waiter)) waiter.settle(false);
        else line.push(waiter);
      }
  }
}
