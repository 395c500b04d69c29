import { Logger } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import type { OutgoingMessage } from '../delivery/channel';
import type { ClaimedDelivery } from '../delivery/claims';
import type { DeliveriesRepository } from '../delivery/deliveries.repository';
import type { DeliveryMetrics } from '../delivery/delivery-metrics';
import { workloadOf } from '../delivery/delivery.service';
import type { Finishers } from '../delivery/finishers';
import type { Leases } from '../delivery/leases';
import type { MessagesRepository } from '../delivery/messages.repository';
import { messageOf } from '../platform/errors/caught';
import type { JobContext } from '../platform/queue/workload';
import { digestOf, envelopeOf } from './digest';
import { Failover, type Sent } from './failover';
import { BLAME_LIMITS } from './pacing/blame';
import { bytesOf } from './prepared-messages';
import type { Provider } from './provider';
import { reasonNotToSend, resultOf } from './results';

/** A digest that grows past this goes on in a second message, which mail servers still take. */
const DIGEST_BYTES = 8_000_000;

/** Takes claimed deliveries through one channel's providers, and records what came of each. */
export class ChannelSender {
  private readonly logger: Logger;

  constructor(
    private readonly type: ChannelType,
    private readonly providers: Provider[],
    private readonly messages: MessagesRepository,
    private readonly finishers: Finishers,
    private readonly deliveries: DeliveriesRepository,
    private readonly leases: Leases,
    private readonly metrics: DeliveryMetrics,
    private readonly scheduleMs: readonly number[],
  ) {
    this.logger = new Logger(workloadOf(type));
  }

  get hasProvider(): boolean {
    return this.providers.length > 0;
  }

  /** Never so few that refusals which wait for each other cannot add up to a run. */
  get concurrency(): number {
    return Math.max(BLAME_LIMITS.refusalsInARow, ...this.providers.map(({ channel }) => channel.concurrency));
  }

  /** `due` is one delivery, or all that is due of one digest. */
  async send(due: ClaimedDelivery[], context: JobContext): Promise<void> {
    if (due.length === 1) return this.sendAsOne(due, due[0].messageId, context);
    const members: ClaimedDelivery[] = [];
    const messages: OutgoingMessage[] = [];
    const flush = (): Promise<void> =>
      this.sendAsOne(members.splice(0), digestOf(messages.splice(0)), context);
    let bytes = 0;
    for (const delivery of due.toSorted((a, b) => (a.deliveryId < b.deliveryId ? -1 : 1))) {
      const message = await this.partOfDigest(delivery);
      if (!message) continue;
      bytes += bytesOf(message);
      if (bytes > DIGEST_BYTES && members.length > 0) {
        await flush();
        bytes = bytesOf(message);
      }
      members.push(delivery);
      messages.push(message);
    }
    if (members.length > 0) await flush();
  }

  /** One that cannot be made is tried again later, and does not hold back the rest. */
  private async partOfDigest(delivery: ClaimedDelivery): Promise<OutgoingMessage | undefined> {
    const { finishers, messages } = this;
    try {
      return await finishers.forOne(
        await finishers.forAll(await messages.loadForSending(delivery.messageId)),
        delivery,
      );
    } catch (error) {
      const outcome = { kind: 'retry', reason: messageOf(error) } as const;
      this.leases.record(delivery, resultOf(delivery, { outcome, history: [] }, this.scheduleMs));
      return undefined;
    }
  }

  private async sendAsOne(
    members: ClaimedDelivery[],
    message: string | OutgoingMessage,
    { urgent, stopping }: JobContext,
  ): Promise<void> {
    const envelope = envelopeOf(members);
    if (envelope.digest)
      await this.deliveries.joinDigest(
        members.map(({ deliveryId }) => deliveryId),
        envelope.deliveryId,
      );
    const mayGo = (): boolean =>
      !stopping.aborted &&
      members.every((member) => this.leases.holds(member) && !reasonNotToSend(member, this.scheduleMs));
    const begin = (): void => members.forEach((member) => this.leases.begin(member));
    const preferences = { lastChoice: envelope.returnedBy, isNew: envelope.waitedMs === null };
    const sent: Sent = mayGo()
      ? await new Failover(this.providers, { message, envelope, urgent, mayGo, begin }, preferences).run()
      : { history: [] };
    if (sent.outcome?.kind === 'gone' || sent.outcome?.kind === 'reject')
      await this.judgeAddress(envelope, sent);

    const result = resultOf(envelope, sent, this.scheduleMs);
    this.metrics.countAttempts(this.type, sent.history);
    for (const member of members) this.leases.record(member, result);
    if (result.tried && result.error) {
      // Providers quote the address, and logs are not erased with a consumer.
      const reason = result.error.replaceAll(envelope.address, '…');
      this.logger.warn(
        { deliveryId: envelope.deliveryId, attempts: envelope.attempts, state: result.state, reason },
        'Not sent',
      );
    }
  }

  /** Turns a doubt that has been repeated often enough into `gone`, and tells the channel of an address that is. */
  private async judgeAddress(delivery: ClaimedDelivery, sent: Sent): Promise<void> {
    const last = sent.history.at(-1);
    const isDoubted = sent.outcome?.kind === 'reject' && sent.outcome.doubtsAddress;
    if (last && isDoubted && (await this.deliveries.wasDoubtedForLong(delivery))) {
      last.outcome = 'gone';
      sent.outcome = { kind: 'gone', reason: `${last.reason ?? ''} It has been refused like this for days.` };
    }
    if (sent.outcome?.kind !== 'gone') return;
    for (const { channel } of this.providers) await channel.onGone?.(delivery.address, sent.outcome.reason);
  }
}
