import { Injectable } from '@nestjs/common';
import { type Actor } from '../../audit/actor';
import { ForwardTargets } from '../../channels/forward/forward-targets';
import { InboxRepository } from '../../inbox/inbox.repository';
import { messageView } from '../../inbox/message-view';
import { DirectDelivery, DirectPost } from '../../notifications/direct-post';
import type { Idempotency } from '../../notifications/idempotency';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import type { Notice } from './notice';
import { NoticeMail } from './notice-mail';

export interface Posting {
  producerId: string;
  actor?: Actor;
  idempotency?: Idempotency;
  /** Runs first, in the same transaction. Nothing is posted if it says no. */
  onlyIf?: (transaction: Transaction) => Promise<boolean>;
}

/** Stores a notice with its mail and its forwarded copies, all or nothing. */
@Injectable()
export class NoticePost {
  constructor(
    private readonly database: Database,
    private readonly direct: DirectPost,
    private readonly mail: NoticeMail,
    private readonly targets: ForwardTargets,
    private readonly entries: InboxRepository,
  ) {}

  async post(notice: Notice, { producerId, actor, idempotency, onlyIf }: Posting): Promise<void> {
    const { type, user, subject, text, shown } = notice;
    const mail = await this.mail.deliveryFor(notice);
    const copies = this.targets.addresses.map((value): DirectDelivery => ({
      type: 'FORWARD',
      value,
      wording: { subject, text: '' },
    }));
    await this.database.transaction(async (transaction) => {
      if (onlyIf && !(await onlyIf(transaction))) return;
      const content = { commonPayload: { ...shown, user, textMessage: text }, infoElements: [] };
      const { entryId } = await this.direct.post(
        transaction,
        { producerId, actor, idempotency, messageType: type, owner: user, content },
        {
          inbox: { username: user, wording: { subject, text, data: { agent: shown } } },
          deliveries: mail ? [mail, ...copies] : copies,
        },
      );
      if (entryId && copies.length > 0) await this.wordCopies(transaction, user, entryId);
    });
  }

  /** A copy is the message as listings show it, with the id and time that it has only now. */
  private async wordCopies(transaction: Transaction, username: string, entryId: string): Promise<void> {
    for await (const [entry] of this.entries.load(username, [entryId], transaction))
      await this.entries.wordCopies(transaction, entry.notificationId, JSON.stringify(messageView(entry)));
  }
}
