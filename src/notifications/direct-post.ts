import { Injectable } from '@nestjs/common';
import { INBOX, traitsOf } from '../channel-types/channel-types';
import { type Address, distinctAddresses } from '../delivery/addresses';
import { Settings } from '../platform/config/settings';
import { orderedUuid } from '../platform/database/ordered-uuid';
import type { Transaction } from '../platform/database/session';
import { rankOf } from '../platform/queue/workload';
import type { MessageContent, Variant } from '../rendering/bulletin';
import { DEFAULT_LANGUAGE, Language } from '../rendering/languages';
import { signed } from '../rendering/signature';
import { DEFAULT_TIME_ZONE } from '../rendering/time-zones';
import { RecipientsRepository, Rows } from './fan-out/recipients.repository';
import { messageIdOf } from './fan-out/variants';
import { Accepted, Draft, Publisher } from './publisher';

export type Wording = Omit<MessageContent, 'attachments'>;

export interface DirectDelivery extends Address {
  wording: Wording;
  /** Shows it in this consumer's history. It is sent even if their address is disabled. */
  consumerId?: string;
  /** Stores it as failed for this reason, and sends nothing. */
  failure?: string;
}

export interface DirectParts {
  language?: Language;
  inbox?: { username: string; wording: Wording };
  deliveries?: DirectDelivery[];
}

/** Publishes what needs no search and is already worded, so that all of it is there when the caller commits. */
@Injectable()
export class DirectPost {
  constructor(
    private readonly publisher: Publisher,
    private readonly recipients: RecipientsRepository,
    private readonly settings: Settings,
  ) {}

  /** `entryId` is the new inbox entry's. A repeat under an idempotency key stores nothing, and has none. */
  async post(
    transaction: Transaction,
    draft: Omit<Draft, 'audience' | 'sendAt'>,
    { language = DEFAULT_LANGUAGE, inbox, deliveries = [] }: DirectParts,
  ): Promise<Accepted & { entryId?: string }> {
    const accepted = await this.publisher.publish(draft, transaction);
    if (accepted.isRepeat) return accepted;

    const notificationId = accepted.id;
    const rank = rankOf(draft.priority ?? 'normal');
    const rows: Rows = { messages: [], entries: [], deliveries: [] };
    const store = (channel: Variant['channel'], wording: Wording): string => {
      const id = messageIdOf(notificationId, String(rows.messages.length));
      const variant = { channel, language, timeZone: DEFAULT_TIME_ZONE, elements: [], features: [] };
      const words = signed(wording, channel, this.settings.organisationName, 'last');
      rows.messages.push({ id, notificationId, variant, content: { ...words, attachments: [] } });
      return id;
    };

    const entryId = orderedUuid();
    if (inbox) {
      const messageId = store(INBOX, inbox.wording);
      rows.entries.push({ id: entryId, notificationId, username: inbox.username, messageId, pending: [] });
    }
    for (const { type: channel, value: address, wording, consumerId, failure } of distinctAddresses(
      deliveries,
    )) {
      const id = orderedUuid();
      const shared = { notificationId, channel, address, messageId: store(channel, wording) };
      rows.deliveries.push({ ...shared, id, rank, consumerId, failure });
      const standing = failure === undefined ? { pending: [id] } : { pending: [], missedBy: id };
      if (!traitsOf(channel).isCopy) rows.entries.push({ ...shared, ...standing, id: orderedUuid() });
    }
    await this.recipients.write(transaction, rows, { areNew: true });
    return { ...accepted, entryId: inbox && entryId };
  }
}
