import { Injectable } from '@nestjs/common';
import type { Caller } from '../../auth/caller';
import { AudiencePreview } from '../../notifications/audience/audience-preview';
import type { Notification } from '../../notifications/notification.entity';
import { NotificationsRepository } from '../../notifications/notifications.repository';
import type { Accepted } from '../../notifications/publisher';
import { Database } from '../../platform/database/database';
import { found } from '../../platform/errors/problem';
import type { AudienceView } from '../../producers/notify.dto';
import { CapIntake, type RawDocument, type Transact } from './cap-intake';

/** Thrown to roll back, and to carry out what would have been committed. */
class Rehearsed extends Error {
  constructor(
    readonly accepted: Accepted,
    readonly notification: Notification,
  ) {
    super('Only a rehearsal.');
  }
}

/** Takes an alert as publishing does, and rolls back. So an update, a repeat or a test is counted as it would go. */
@Injectable()
export class CapRehearsal {
  constructor(
    private readonly database: Database,
    private readonly intake: CapIntake,
    private readonly notifications: NotificationsRepository,
    private readonly preview: AudiencePreview,
  ) {}

  async audience(
    caller: Caller,
    producerId: string,
    document: RawDocument,
    topicName?: string,
  ): Promise<AudienceView> {
    const outcome = await this.intake
      .receive(caller, producerId, document, topicName, this.rollingBack)
      .catch((error: unknown) => error);
    if (!(outcome instanceof Rehearsed)) throw outcome;

    // Counted after the rollback, so that the producer's real alerts do not wait for it.
    const { warnings, isRepeat } = outcome.accepted;
    const { topic: name, topicId: id, messageType, content, audience, origins } = outcome.notification;
    if (isRepeat || audience.kind === 'nobody') return { matched: 0, unreachable: 0, channels: {}, warnings };
    const topic = name && id ? { id, name } : undefined;
    return {
      ...(await this.preview.count({
        producerId,
        topic,
        messageType,
        content,
        audience,
        origins: origins ?? undefined,
      })),
      warnings,
    };
  }

  private readonly rollingBack: Transact = (work) =>
    this.database.transaction(async (transaction) => {
      const accepted = await work(transaction);
      throw new Rehearsed(
        accepted,
        found(await this.notifications.find(accepted.id, transaction), 'notification'),
      );
    });
}
