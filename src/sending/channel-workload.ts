import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ChannelType } from '../channel-types/channel-types';
import type { BacklogRepository } from '../delivery/backlog.repository';
import type { ClaimedDelivery } from '../delivery/claims';
import type { DeliveriesRepository } from '../delivery/deliveries.repository';
import { workloadOf } from '../delivery/delivery.service';
import type { Leases } from '../delivery/leases';
import type { Redirects } from '../notifications/fan-out/redirects';
import { Slots } from '../platform/queue/slots';
import type { JobContext, WorkItem, Workload } from '../platform/queue/workload';
import { grouped } from '../platform/text/grouped';
import type { ChannelSender } from './channel-sender';
import { needsRedirect, previewed, reasonNotToSend, reasonToHold, reasonToWait } from './results';

/** An urgent message needs dozens of turns of the event loop, so only this many others begin in each. */
const bulkStarts = new Slots(4);

function laneOf({ urgent }: JobContext): 'urgent' | 'bulk' {
  return urgent ? 'urgent' : 'bulk';
}

/** Claims one channel's deliveries, and decides which go now. It holds no database connection while they are sent. */
export class ChannelWorkload implements Workload {
  readonly name: string;
  // Together these bound how many deliveries are claimed and wait for a send slot.
  readonly batchSize = 100;
  readonly concurrency = 2;
  /** Apart, so that an urgent message waits for no bulk one that is still being prepared. */
  private readonly sends: Record<'urgent' | 'bulk', Slots>;
  private readonly claimOrder = { urgent: new Slots(1), bulk: new Slots(1) };

  constructor(
    private readonly type: ChannelType,
    private readonly sender: ChannelSender,
    private readonly backlog: BacklogRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly leases: Leases,
    private readonly redirects: Redirects,
    private readonly scheduleMs: readonly number[],
  ) {
    this.name = workloadOf(type);
    this.sends = { urgent: new Slots(sender.concurrency), bulk: new Slots(sender.concurrency) };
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
    if (!context.urgent) await bulkStarts.run(() => nextTurn());
    if (members.some(needsRedirect))
      await this.redirects.redirect(members.filter(needsRedirect).map(({ deliveryId }) => deliveryId));
    const now = new Date();
    const toSend = members.filter((delivery) => {
      const result =
        reasonNotToSend(delivery, this.scheduleMs) ??
        reasonToHold(delivery, now) ??
        reasonToWait(delivery) ??
        (this.sender.hasProvider ? undefined : previewed());
      if (result) this.leases.record(delivery, result);
      return !result;
    });
    if (toSend.length > 0) await this.sender.send(toSend, context);
  }
}
