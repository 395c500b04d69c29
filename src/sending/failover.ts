import type { PreparedMessage, SendOutcome } from '../delivery/channel';
import type { Attempt } from '../delivery/delivery.entity';
import { storableReason } from '../delivery/reasons';
import { messageOf } from '../platform/errors/caught';
import type { Pause } from './pacing/destination';
import type { Provider, Sending } from './provider';

/** A slowed provider is passed over once it would hold a message longer than this. */
const PATIENCE_MS = 250;

type Verdict = Exclude<SendOutcome, { kind: 'recalled' | 'throttled' | 'unavailable' }>;

export interface Sent {
  /** Absent if it was not to go any more. `parks` means that the whole channel waits for a provider to recover. */
  outcome?: Verdict | (Pause & { kind: 'paused'; parks: boolean });
  /** Every response, also those that were the provider's fault. */
  history: Attempt[];
  /** Through any of the providers that were tried, although it did not say so. */
  mayHaveArrived?: boolean;
}

export interface Preferences {
  /** It took this message once, and then reported that it could not deliver it. */
  lastChoice?: string | null;
  /** The delivery has not waited for a provider before. */
  isNew: boolean;
}

/** One delivery's way through its channel's providers, until one has a verdict or none can be asked. */
export class Failover {
  private readonly sent: Sent = { history: [] };
  /** Those that may still be asked, in their order. */
  private readonly candidates: Provider[];
  private readonly verdicts = new Map<Provider, Verdict>();
  private readonly throttles = new Map<Provider, number>();
  private leavesOutAttachments = false;

  constructor(
    private readonly providers: Provider[],
    private readonly sending: Sending,
    { lastChoice, isNew }: Preferences,
  ) {
    const isLast = ({ channel }: Provider): number => Number(channel.provider === lastChoice);
    this.candidates = providers.toSorted((a, b) => isLast(a) - isLast(b));
    if (isNew && sending.urgent)
      for (const provider of providers) provider.destinationOf(sending.envelope.address).circuit.hasten();
  }

  async run(): Promise<Sent> {
    for (let provider = this.next(); provider; provider = this.next()) {
      const outcome = await this.ask(provider);
      if (outcome) this.record(provider, outcome);
      if (outcome && ['sent', 'delivered', 'gone', 'withdrawn'].includes(outcome.kind))
        return { ...this.sent, outcome: this.verdicts.get(provider) };
      if (outcome?.kind !== 'throttled') this.candidates.splice(this.candidates.indexOf(provider), 1);
      if (!this.sending.mayGo() && (this.candidates.length > 0 || !outcome)) return this.sent;
    }
    return { ...this.sent, outcome: this.conclusion() };
  }

  private next(): Provider | undefined {
    if (this.candidates.length === 0) this.offerWithoutAttachments();
    const { candidates, sending } = this;
    if (candidates.length <= 1) return candidates.at(0);
    const delays = candidates.map((provider) => {
      const delayMs = provider.destinationOf(sending.envelope.address).gate.delayMs(sending.urgent);
      return delayMs + (this.throttles.has(provider) ? PATIENCE_MS + 1 : 0);
    });
    const prompt = delays.findIndex((delayMs) => delayMs <= PATIENCE_MS);
    return candidates[prompt >= 0 ? prompt : delays.indexOf(Math.min(...delays))];
  }

  /** The words do not wait for a provider that might take the files later. */
  private offerWithoutAttachments(): void {
    if (this.leavesOutAttachments) return;
    for (const [provider, verdict] of this.verdicts)
      if (verdict.kind === 'reject' && verdict.isTooLarge) this.candidates.push(provider);
    this.leavesOutAttachments = this.candidates.length > 0;
  }

  private async ask(provider: Provider): Promise<SendOutcome | undefined> {
    const { sending, leavesOutAttachments } = this;
    if (provider.destinationOf(sending.envelope.address).gate.isClosed) return undefined;
    let ready: PreparedMessage;
    try {
      ready = await provider.prepared.of(sending.message, leavesOutAttachments);
    } catch (error) {
      return { kind: 'retry', reason: messageOf(error) };
    }
    if (leavesOutAttachments) this.verdicts.delete(provider);
    // After a second refusal it lets the others pass, in case the fault is its own.
    return provider.send(ready, sending, this.throttles.get(provider) === 1);
  }

  private record(provider: Provider, outcome: SendOutcome): void {
    if (outcome.kind === 'recalled') return;
    if (outcome.kind === 'throttled') this.throttles.set(provider, (this.throttles.get(provider) ?? 0) + 1);
    if (outcome.kind !== 'throttled' && outcome.kind !== 'unavailable') this.verdicts.set(provider, outcome);
    if ('mayHaveArrived' in outcome) this.sent.mayHaveArrived ||= outcome.mayHaveArrived;
    if (outcome.kind === 'defer') return;

    const attempt: Attempt = {
      at: new Date().toISOString(),
      provider: provider.channel.provider,
      outcome: outcome.kind,
    };
    if ('reason' in outcome) attempt.reason = storableReason(outcome.reason);
    else attempt.reference = outcome.reference && storableReason(outcome.reference);
    if (outcome.kind === 'throttled' || outcome.kind === 'unavailable')
      Object.assign(attempt, { outcome: 'retry', pushBack: outcome.kind });
    if (outcome.kind === 'reject' && outcome.doubtsAddress) attempt.doubtsAddress = true;
    if (this.leavesOutAttachments) attempt.withoutAttachments = true;
    this.sent.history.push(attempt);
  }

  /** It fails only if every provider has refused it for good. */
  private conclusion(): Sent['outcome'] {
    const verdicts = [...this.verdicts.values()];
    const passing =
      verdicts.findLast(({ kind }) => kind === 'retry') ?? verdicts.find(({ kind }) => kind === 'defer');
    if (passing) return passing;

    const { address } = this.sending.envelope;
    const pauses = this.providers
      .filter((provider) => !this.verdicts.has(provider))
      .map((provider) => provider.destinationOf(address).pause());
    const soonest = pauses.sort((a, b) => a.afterMs - b.afterMs).at(0);
    const refusals = verdicts.filter((verdict) => verdict.kind === 'reject');
    const refusal = refusals.at(-1);
    if (refusal && soonest) return { kind: 'retry', reason: refusal.reason, afterMs: soonest.afterMs };
    if (refusal) return { ...refusal, doubtsAddress: refusals.some(({ doubtsAddress }) => doubtsAddress) };
    const parks = this.providers.every(({ channel }) => !channel.destinationOf);
    return soonest && { ...soonest, kind: 'paused', parks };
  }
}
