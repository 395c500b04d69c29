import { Injectable } from '@nestjs/common';
import type { Notification } from '../notifications/notification.entity';
import { NotificationsRepository } from '../notifications/notifications.repository';
import type { Accepted, Draft } from '../notifications/publisher';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found } from '../platform/errors/problem';
import { PRIORITIES } from '../platform/queue/workload';

type RollingBack = (work: (transaction: Transaction) => Promise<Accepted>) => Promise<never>;

/** Thrown to roll back, and to carry out what would have been committed. */
class Rehearsed extends Error {
  constructor(
    readonly accepted: Accepted,
    readonly notification: Notification,
  ) {
    super('Only a rehearsal.');
  }
}

export function draftOf(notification: Notification): Draft {
  const { producerId, topic: name, topicId: id, messageType, content, audience } = notification;
  return {
    ...{ producerId, messageType, content, audience },
    topic: name && id ? { id, name } : undefined,
    priority: PRIORITIES[notification.rank],
    sendAt: notification.sendAt ?? undefined,
    expiresAt: notification.expiresAt ?? undefined,
    origins: notification.origins ?? undefined,
  };
}

/** Publishes and rolls back, to learn what a follow-up or a CAP document would become. */
@Injectable()
export class Rehearsal {
  constructor(
    private readonly database: Database,
    private readonly notifications: NotificationsRepository,
  ) {}

  /** `publish` must do its writing in the transaction that it is offered. */
  async of(
    publish: (transact: RollingBack) => Promise<unknown>,
  ): Promise<{ draft: Draft; isRepeat: boolean }> {
    const outcome = await publish(this.rollingBack).catch((error: unknown) => error);
    if (!(outcome instanceof Rehearsed)) throw outcome;
    const { warnings, isRepeat } = outcome.accepted;
    return { draft: { ...draftOf(outcome.notification), warnings }, isRepeat };
  }

  private readonly rollingBack: RollingBack = (work) =>
    this.database.transaction(async (transaction) => {
      const accepted = await work(transaction);
      const notification = await this.notifications.find(accepted.id, transaction);
      throw new Rehearsed(accepted, found(notification, 'notification'));
    });
}
