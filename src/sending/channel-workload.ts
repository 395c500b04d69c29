import { Logger } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import type { BacklogRepository } from '../delivery/backlog.repository';
import type { OutgoingMessage } from '../delivery/channel';
import type { ClaimedDelivery } from '../delivery/claims';
import type { DeliveriesRepository } from '../delivery/deliveries.repository';
import type { DeliveryMetrics } from '../delivery/delivery-metrics';
import { workloadOf } from '../delivery/delivery.service';
import type { Leases } from '../delivery/leases';
import type { Redirects } from '../notifications/fan-out/redirects';
import type { Settings } from '../platform/config/settings';
import { messageOf } from '../platform/errors/caught';
import { Slots } from '../platform/queue/slots';
import type { JobContext, WorkItem, Workload } from '../platform/queue/workload';
import { grouped } from '../platform/text/grouped';
import { digestOf, envelopeOf } from './digest';
import type { Outlet } from './outlet';
import { bytesOf } from './prepared-messages';
import {
  handedBack,
  needsRedirect,
  previewed,
  reasonNotToSend,
  reasonToHold,
  reasonToWait,
  resultOf,
} from './results';

/** A digest that grows past this goes on in a second message, which mail servers still take. */
const DIGEST_BYTES = 8_000_000;

function laneOf({ urgent }: JobContext): 'urgent' | 'bulk' {
  return urgent ? 'urgent' : 'bulk';
}

/** Sends one channel's deliveries. It holds no database connection while it talks to a provider. */
export class ChannelWorkload implements Workload {
  readonly name: string;
  // Together these bound how many deliveries are claimed and wait for a send slot.
  readonly batchSize = 100;
  readonly concurrency = 2;
  private readonly logger: Logger;
  /** Apart, so that an urgent message waits for no bulk one that is still being prepared. */
  private readonly sends: Record<'urgent' | 'bulk', Slots>;
  private readonly claimOrder = { urgent: new Slots(1), bulk: new Slots(1) };

  constructor(
    private readonly type: ChannelType,
    private readonly outlet: Outlet,
    private readonly backlog: BacklogRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly leases: Leases,
    private readonly redirects: Redirects,
    private readonly metrics: DeliveryMetrics,
    private readonly settings: Settings,
  ) {
    this.name = workloadOf(type);
    this.logger = new Logger(this.name);
    const atATime = outlet.channels.at(0)?.concurrency ?? 1;
    this.sends = { urgent: new Slots(atATime), bulk: new Slots(atATime) };
  }

  async releaseDue(ranks: number[], limit: number): Promise<WorkItem[]> {
    return (await this.backlog.hasWork(this.type, ranks))
      ? this.deliveries.releaseDue(this.type, ranks, limit)
      : [];
  }

  async findReady(ranks: number[], limit: number): Promise<WorkItem[]> {
    return (await this.backlog.hasWork(this.type, ranks))
      ? this.backlog.findReady(this.type, ranks, limit)
      : [];
  }

  /** The job ends once its sends have begun and there is room for another, so a stuck send takes up only its slot. */
  async process(ids: string[], context: JobContext): Promise<void> {
    context.detach(this.sendAll(await this.claim(ids, context), context));
    await this.sends[laneOf(context)].run(() => Promise.resolve());
  }

  /** Claims run side by side, and join the line in the order of their jobs. */
  private async claim(ids: string[], context: JobContext): Promise<ClaimedDelivery[]> {
    const claiming = Promise.allSettled([this.leases.claim(ids)]);
    const [claim] = await this.claimOrder[laneOf(context)].run(() => claiming);
    if (claim.status === 'rejected') throw claim.reason;
    return claim.value;
  }

  private async sendAll(claimed: ClaimedDelivery[], context: JobContext): Promise<void> {
    const messages = grouped(
      claimed,
      ({ digest, subscriptionId, address, deliveryId }) =>
        digest ? `${subscriptionId ?? ''} ${address}` : deliveryId,
      (delivery) => delivery,
    );
    const sends = await Promise.allSettled(
      [...messages.values()].map((members) =>
        this.sends[laneOf(context)].run(() => this.work(members, context)),
      ),
    );
    await this.leases.finish(claimed);
    for (const send of sends) if (send.status === 'rejected') throw send.reason;
  }

  /** `members` is one delivery, or all that is due of one digest. */
  private async work(members: ClaimedDelivery[], context: JobContext): Promise<void> {
    if (members.some(needsRedirect))
      await this.redirects.redirect(members.filter(needsRedirect).map(({ deliveryId }) => deliveryId));
    const now = new Date();
    const toSend = members.filter((delivery) => {
      const result =
        reasonNotToSend(delivery, this.settings.retryScheduleMs) ??
        reasonToHold(delivery, now) ??
        reasonToWait(delivery) ??
        (this.outlet.channels.length === 0 ? previewed() : undefined);
      if (result) this.leases.record(delivery, result);
      return !result;
    });
    if (toSend.length === 1) await this.send(toSend, toSend[0].messageId, context);
    else if (toSend.length > 1) await this.sendDigest(toSend, context);
  }

  private async sendDigest(due: ClaimedDelivery[], context: JobContext): Promise<void> {
    const members: ClaimedDelivery[] = [];
    const messages: OutgoingMessage[] = [];
    const flush = (): Promise<void> => this.send(members.splice(0), digestOf(messages.splice(0)), context);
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
    try {
      return await this.outlet.messageFor(delivery.messageId, delivery);
    } catch (error) {
      const outcome = { kind: 'retry', reason: messageOf(error) } as const;
      this.leases.record(
        delivery,
        resultOf(delivery, { outcome, history: [] }, this.settings.retryScheduleMs),
      );
      return undefined;
    }
  }

  private async send(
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
      members.every(
        (member) => this.leases.holds(member) && !reasonNotToSend(member, this.settings.retryScheduleMs),
      );
    const begin = (): void => members.forEach((member) => this.leases.begin(member));
    const result = mayGo()
      ? resultOf(
          envelope,
          await this.outlet.send({ message, envelope, urgent, mayGo, begin }),
          this.settings.retryScheduleMs,
        )
      : handedBack(envelope);
    this.metrics.countAttempts(this.type, result.history);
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
}
