import type { SendOutcome } from '../../delivery/channel';
import type { Blame, Call } from './blame';
import type { Circuit } from './circuit';
import { type Entry, Gate } from './gate';

/** How long a send may hold a worker's slot while it waits for one destination of many. */
const PATIENCE_MS = 1000;
const LONGEST_DEFERRAL_MS = 15_000;

/** What keeps a delivery from a provider, for it to wait out in the table. */
export interface Pause {
  reason: string;
  /** Until the provider may be called again. */
  afterMs: number;
  /** Since the provider last refused anything. */
  refusedAgoMs: number;
}

/** One server or account that pushes back as a whole. Most providers are just one. */
export class Destination {
  readonly gate: Gate;
  private deferredUntil = 0;

  constructor(
    readonly circuit: Circuit,
    private readonly blame: Blame,
  ) {
    this.gate = new Gate(circuit);
  }

  get isSlowed(): boolean {
    return this.circuit.trouble !== undefined || this.circuit.pace.perSecond(performance.now()) !== undefined;
  }

  /** Whether a send that waited here would keep a slot from other destinations for too long. */
  isCrowded(urgent: boolean, mostWaiting: number): boolean {
    if (!this.isSlowed) return false;
    const isProbing = this.circuit.trouble !== undefined && this.gate.inFlight > 0;
    const delayMs = isProbing ? (this.circuit.trouble?.tookMs ?? 0) : this.gate.delayMs(false);
    return this.gate.waiting >= mostWaiting || delayMs > (urgent ? 2 : 1) * PATIENCE_MS;
  }

  /** Those who are sent away from a slowed destination come back spread out, at about its pace. */
  pause(): Pause {
    const now = performance.now();
    const { trouble, pace, refusedAt, isPaused } = this.circuit;
    const nextStartAt = Math.max(this.circuit.nextStartAt(now), now);
    const gapMs = 1000 / (pace.perSecond(now) ?? Infinity);
    const spreadTo = Math.min(
      Math.max(this.deferredUntil + gapMs, now + PATIENCE_MS),
      now + LONGEST_DEFERRAL_MS,
    );
    if (!this.gate.isClosed) this.deferredUntil = spreadTo;
    return {
      reason: trouble?.reason ?? 'The provider asked for fewer messages.',
      afterMs: (this.gate.isClosed ? nextStartAt : Math.max(nextStartAt, spreadTo)) - now,
      refusedAgoMs: isPaused ? now - refusedAt : Infinity,
    };
  }

  /**
   * Waits for a turn, sends, and learns from the outcome. Undefined if no turn came. `send` is told whether it is a
   * probe, and moves `call.beganAt` to the moment when the provider is really asked.
   */
  async call(
    entry: Entry,
    call: Call,
    send: (isProbe: boolean) => Promise<SendOutcome>,
  ): Promise<SendOutcome | undefined> {
    const { gate, circuit } = this;
    if (!(await gate.enter(entry))) return undefined;
    let verdict: SendOutcome | Promise<SendOutcome>;
    try {
      const outcome = await send(circuit.trouble !== undefined);
      const around = { isTroubled: circuit.trouble !== undefined, isBusy: gate.inFlight + gate.waiting > 1 };
      verdict = this.blame.judge(call, outcome, around);
      if (!(verdict instanceof Promise)) return this.learn(verdict, call);
    } finally {
      // The circuit has learnt by now, or the next in line would run into the same refusal.
      gate.leave();
    }
    const outcome = this.learn(await verdict, call);
    gate.admit();
    return outcome;
  }

  private learn(outcome: SendOutcome, { beganAt, address }: Call): SendOutcome {
    const now = performance.now();
    const { circuit } = this;
    if (outcome.kind === 'sent' || outcome.kind === 'delivered') circuit.accepted(beganAt, now);
    else if (outcome.kind === 'throttled' || outcome.kind === 'unavailable')
      // Other people's deliveries will show this reason.
      circuit.pushedBack({ ...outcome, reason: outcome.reason.replaceAll(address, '…') }, beganAt, now);
    else if (['retry', 'reject', 'gone'].includes(outcome.kind)) circuit.answered(beganAt, now);
    return outcome;
  }
}
