import { Logger } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Channel, Envelope, OutgoingMessage, PreparedMessage, SendOutcome } from '../delivery/channel';
import type { ProviderReport } from '../delivery/provider-report';
import { storableReason } from '../delivery/reasons';
import { messageOf } from '../platform/errors/caught';
import { neverConnected } from '../platform/network/unanswered';
import { Slots } from '../platform/queue/slots';
import type { Pacer } from '../platform/rates/pacer';
import { Blame, type Call } from './pacing/blame';
import { Circuit } from './pacing/circuit';
import { Destination } from './pacing/destination';
import type { PreparedMessages } from './prepared-messages';

const MOST_DESTINATIONS = 5000;

export interface Sending {
  /** A stored message's id, or one made for this envelope alone. */
  message: string | OutgoingMessage;
  envelope: Envelope & { notificationId: string };
  urgent: boolean;
  /** Asked again after every wait. */
  mayGo: () => boolean;
  /** Called just before a provider is asked. */
  begin: () => void;
}

function outcomeOfError(error: unknown): SendOutcome {
  const reason = messageOf(error);
  return neverConnected(error)
    ? { kind: 'unavailable', reason }
    : { kind: 'retry', reason, mayHaveArrived: true, isUnclear: true };
}

/** One provider of one channel, with what this process has learnt of it. */
export class Provider {
  /** All of the provider, unless its channel has many destinations. */
  readonly whole: Destination;
  private readonly destinations = new LRUCache<string, Destination>({
    max: MOST_DESTINATIONS,
    memoMethod: () => this.newDestination(),
  });
  private readonly troubled = new Set<Destination>();
  /** Shared by all destinations. */
  private readonly calls: Slots;
  private readonly logger: Logger;
  private lastError?: ProviderReport['lastError'];

  constructor(
    readonly channel: Channel,
    readonly prepared: PreparedMessages,
    private readonly pacer: Pacer,
    private readonly scheduleMs: readonly number[],
  ) {
    this.logger = new Logger(channel.provider);
    this.calls = new Slots(channel.concurrency);
    this.whole = this.newDestination();
  }

  destinationOf(address: string): Destination {
    const key = this.channel.destinationOf?.(address);
    return key === undefined ? this.whole : this.destinations.memo(key);
  }

  /** Undefined if push-back kept it from the provider. */
  async send(ready: PreparedMessage, sending: Sending, goesFirst: boolean): Promise<SendOutcome | undefined> {
    const { envelope, urgent, mayGo } = sending;
    const { deliveryId, notificationId, address } = envelope;
    const destination = this.destinationOf(address);
    const isOneOfMany = destination !== this.whole;
    if (isOneOfMany && destination.isCrowded(urgent, this.channel.concurrency / 2)) return undefined;

    const call: Call = { deliveryId, notificationId, address, beganAt: performance.now() };
    const outcome = await destination.call({ urgent, goesFirst, mayGo }, call, (isProbe) => {
      // Who waited for a rate or a connection does not run into a refusal that came meanwhile.
      const isWanted = (): boolean => mayGo() && (isProbe || !destination.circuit.isPaused);
      const ask = (): Promise<SendOutcome> => this.ask(ready, { ...sending, mayGo: isWanted }, call);
      return isOneOfMany ? this.calls.run(ask, urgent) : ask();
    });
    if (outcome?.kind === 'throttled' || outcome?.kind === 'unavailable') {
      const reason = storableReason(outcome.reason.replaceAll(address, '…'));
      this.lastError = { at: new Date().toISOString(), reason };
      if (isOneOfMany) this.troubled.add(destination);
    }
    return outcome?.kind === 'recalled' ? undefined : outcome;
  }

  report(): ProviderReport {
    const now = performance.now();
    const { channel, whole, troubled, lastError } = this;
    const { circuit } = whole;
    // One that nobody calls any more would stay in trouble for ever.
    for (const one of troubled)
      if (!one.isSlowed || one.circuit.nextStartAt(now) < now - 60_000) troubled.delete(one);
    const isSlowed = whole.isSlowed || troubled.size > 0;
    return {
      channel: channel.type,
      provider: channel.provider,
      state: circuit.isPaused ? 'paused' : isSlowed ? 'slowed' : 'ok',
      concurrency: circuit.concurrency(now),
      perSecond: circuit.pace.perSecond(now),
      nextProbeAt: circuit.isPaused ? circuit.nextStartAt(now) : undefined,
      troubledDestinations: troubled.size,
      ...channel.limits?.(),
      lastError,
      setback: circuit.setback,
      recoveredAt: circuit.recoveredAt,
    };
  }

  private async ask(ready: PreparedMessage, sending: Sending, call: Call): Promise<SendOutcome> {
    const { channel } = this;
    const { envelope, urgent, mayGo } = sending;
    if (channel.rate) {
      try {
        await this.pacer.turn(channel.provider, channel.rate, urgent, mayGo);
      } catch (error) {
        return { kind: 'defer', reason: messageOf(error), afterMs: 1000 };
      }
    }
    call.beganAt = performance.now();
    const begin = (): boolean => {
      if (!mayGo()) return false;
      sending.begin();
      return true;
    };
    if (!(channel.queues ? mayGo() : begin())) return { kind: 'recalled' };
    return ready.send(envelope, { urgent, mayGo, begin }).catch(outcomeOfError);
  }

  private newDestination(): Destination {
    return new Destination(
      new Circuit(this.channel.concurrency, this.scheduleMs),
      new Blame((message) => this.logger.error(message)),
    );
  }
}
