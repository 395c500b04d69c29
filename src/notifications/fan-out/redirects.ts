import { Injectable } from '@nestjs/common';
import { type Address, identityOf } from '../../delivery/addresses';
import { Coalescer } from '../../platform/database/coalescer';
import { Database } from '../../platform/database/database';
import { orderedUuid } from '../../platform/database/ordered-uuid';
import type { Transaction } from '../../platform/database/session';
import { found } from '../../platform/errors/problem';
import { AlertPreparer } from '../audience/prepared-alert';
import { NotificationsRepository } from '../notifications.repository';
import { DeliveryRow, RecipientsRepository } from './recipients.repository';
import { RedirectsRepository, Stray } from './redirects.repository';
import { Variants } from './variants';

/** A new address on the same channel. If no address of theirs gets the notification, any that they have. */
function replacementsFor({ channel, current }: Stray): Address[] {
  const untried = current.filter(({ hasFailed }) => hasFailed === null);
  const alike = untried.filter(({ type }) => type === channel);
  return alike.length > 0 || current.some(({ hasFailed }) => hasFailed === false) ? alike : untried;
}

/** Sends a waiting message on to the address or channel that its recipient has changed to. */
@Injectable()
export class Redirects {
  private readonly requests = new Coalescer(async (groups: string[][]) => {
    await this.database.transaction((transaction) => this.redirectAll(transaction, groups.flat()));
    return groups.map(() => undefined);
  });

  constructor(
    private readonly database: Database,
    private readonly repository: RedirectsRepository,
    private readonly recipients: RecipientsRepository,
    private readonly notifications: NotificationsRepository,
    private readonly preparer: AlertPreparer,
  ) {}

  /** Makes new deliveries in place of these, which the caller then ends. A repeat makes none. */
  redirect(deliveryIds: string[]): Promise<void> {
    return this.requests.run(deliveryIds);
  }

  private async redirectAll(transaction: Transaction, ids: string[]): Promise<void> {
    const deliveries = new Map<string, DeliveryRow>();
    const reworded = new Map<string, Variants>();
    for (const stray of await this.repository.lock(transaction, ids)) {
      const { notificationId, consumerId, subscriptionId, named, rank, digest, expiresAt, isEnding } = stray;
      for (const address of replacementsFor(stray)) {
        let { messageId } = stray;
        if (address.type !== stray.channel) {
          const variants =
            reworded.get(notificationId) ?? (await this.variantsOf(transaction, notificationId));
          reworded.set(notificationId, variants);
          messageId = variants.for(stray.variant)(address.type);
        }
        deliveries.set(`${notificationId} ${consumerId} ${identityOf(address)}`, {
          ...{
            notificationId,
            consumerId,
            subscriptionId,
            named,
            rank,
            digest,
            messageId,
            expiresAt,
            isEnding,
          },
          id: orderedUuid(),
          channel: address.type,
          address: address.value,
        });
      }
    }
    if (deliveries.size === 0) return;
    const messages = [...reworded.values()].flatMap((variants) => variants.takeUnsaved());
    const rows = { messages, entries: [], deliveries: [...deliveries.values()] };
    await this.recipients.write(transaction, rows, { areNew: true });
    await this.repository.addPending(transaction, rows.deliveries);
  }

  private async variantsOf(transaction: Transaction, id: string): Promise<Variants> {
    const notification = found(await this.notifications.find(id, transaction), 'notification');
    return new Variants((await this.preparer.prepare(notification, transaction)).bulletin);
  }
}
