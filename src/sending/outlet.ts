import { messageOf } from '../platform/errors/caught';
import { neverConnected } from '../platform/network/unanswered';
import { Slots } from '../platform/queue/slots';
import type { Pacer } from '../platform/rates/pacer';
import type { Channel, Envelope, OutgoingMessage, PreparedMessage, SendOutcome } from '../delivery/channel';
import type { Attempt } from '../delivery/delivery.entity';
import type { Finishers } from '../delivery/finishers';
import type { MessagesRepository } from '../delivery/messages.repository';
import { PreparedMessages } from './prepared-messages';
import { storableReason } from '../delivery/reasons';

/** After so many failures in a row a provider goes to the back, so that not every message waits for its timeout. */
const FAILURES_BEFORE_REST = 5;
const REST_MS = 30_000;

interface Provider {
  channel: Channel;
  prepared: PreparedMessages;
  calls: Slots;
  failures: number;
  restsUntil: number;
}

export interface Sending {
  /** A stored message's id, or one made for this envelope alone. */
  message: string | OutgoingMessage;
  envelope: Envelope;
  urgent: boolean;
  /** Asked again after every wait. */
  mayGo(): boolean;
  /** Called just before a provider is asked. */
  begin(): void;
}

export interface Sent {
  /** Absent if it was not to go any more. */
  outcome?: SendOutcome;
  history: Attempt[];
  /** Through any of the providers that were tried, although it did not say so. */
  mayHaveArrived?: boolean;
}

/** One channel's providers, tried in turn and each at its own rate. */
export class Outlet {
  private readonly providers: Provider[];

  constructor(
    readonly channels: Channel[],
    private readonly messages: MessagesRepository,
    private readonly finishers: Finishers,
    private readonly pacer: Pacer,
  ) {
    this.providers = channels.map((channel) => ({
      channel,
      prepared: new PreparedMessages(channel, messages, finishers),
      calls: new Slots(channel.concurrency),
      failures: 0,
      restsUntil: 0,
    }));
  }

  /** The message as this recipient would get it alone. */
  async messageFor(id: string, envelope: Envelope): Promise<OutgoingMessage> {
    return this.finishers.forOne(
      await this.finishers.forAll(await this.messages.loadForSending(id)),
      envelope,
    );
  }

  async send(sending: Sending): Promise<Sent> {
    const sent: Sent = { history: [] };
    const rests = ({ restsUntil }: Provider): number => Number(restsUntil > performance.now());
    for (const provider of this.providers.toSorted((a, b) => rests(a) - rests(b))) {
      const outcome = await this.sendThrough(provider, sending).catch((error: unknown): SendOutcome => ({
        kind: 'retry',
        reason: messageOf(error),
      }));
      if (!outcome) break;
      if (outcome.kind === 'defer') {
        sent.outcome ??= outcome;
        continue;
      }
      sent.outcome = outcome;
      if ('mayHaveArrived' in outcome) sent.mayHaveArrived ||= outcome.mayHaveArrived;
      sent.history.push({
        at: new Date().toISOString(),
        provider: provider.channel.provider,
        outcome: outcome.kind,
        ...('reason' in outcome
          ? { reason: storableReason(outcome.reason) }
          : {
              reference:
                'reference' in outcome && outcome.reference ? storableReason(outcome.reference) : undefined,
            }),
      });
      provider.failures = outcome.kind === 'retry' ? provider.failures + 1 : 0;
      if (provider.failures >= FAILURES_BEFORE_REST) provider.restsUntil = performance.now() + REST_MS;
      if (outcome.kind !== 'retry') break;
    }
    return sent;
  }

  private async sendThrough(
    { channel, prepared, calls }: Provider,
    sending: Sending,
  ): Promise<SendOutcome | undefined> {
    const { message, urgent } = sending;
    const ready: PreparedMessage = await (typeof message === 'string'
      ? prepared.get(message)
      : prepared.prepare(message));
    return calls.run(() => this.call(channel, ready, sending), urgent);
  }

  private async call(
    channel: Channel,
    ready: PreparedMessage,
    sending: Sending,
  ): Promise<SendOutcome | undefined> {
    const { envelope, urgent } = sending;
    if (channel.rate) await this.pacer.turn(channel.provider, channel.rate, urgent, () => sending.mayGo());
    if (!sending.mayGo()) return undefined;
    if (!channel.queues) sending.begin();
    const begin = (): boolean => sending.mayGo() && (sending.begin(), true);
    const outcome = await ready
      .send(envelope, { urgent, mayGo: () => sending.mayGo(), begin })
      .catch((error: unknown): SendOutcome => ({
        kind: 'retry',
        reason: messageOf(error),
        mayHaveArrived: !neverConnected(error),
      }));
    if (outcome.kind === 'recalled') return undefined;
    if (outcome.kind === 'throttled' || outcome.kind === 'unavailable') return { ...outcome, kind: 'retry' };
    return outcome;
  }
}
