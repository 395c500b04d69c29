import { Injectable } from '@nestjs/common';
import { INBOX } from '../../channel-types/channel-types';
import { Database } from '../../platform/database/database';
import { orderedUuid } from '../../platform/database/ordered-uuid';
import { rankOf } from '../../platform/queue/workload';
import { TimeSlice } from '../../platform/time/time-slice';
import type { Recipient } from '../audience/recipient';
import type { Notification } from '../notification.entity';
import { NotificationsRepository } from '../notifications.repository';
import { blocksOf, termsOf } from '../warning';
import { RecipientsRepository, Rows } from './recipients.repository';
import type { Variants } from './variants';

const MOST_UNSAVED_BYTES = 4_000_000;
const LONGEST_WARNING = 500;

/** Some of one notification's recipients. */
export interface RecipientSet {
  notification: Notification;
  variants: Variants;
  recipients: Recipient[];
}

/** Of an agency's warning, the blocks that match a person decide how urgent it is for them, and for how long. */
function withOwnTerms(recipient: Recipient, { content: { warning } }: Notification): Recipient {
  if (!warning || recipient.news?.change === 'ended') return recipient;
  const { priority, expiresAt } = termsOf(blocksOf(warning, recipient.elements));
  return Object.assign(recipient, { priority, expiresAt: expiresAt?.toISOString() });
}

function addTo(rows: Rows, { notification, variants }: RecipientSet, given: Recipient): void {
  const recipient = withOwnTerms(given, notification);
  const { consumer, username, addresses, toldAtOnce, originId, covered, news, priority, unchangedSince } =
    recipient;
  const [notificationId, rank] = [notification.id, priority ? rankOf(priority) : notification.rank];
  const isEnding = news?.change === 'ended' || undefined;
  const { consumerId, subscriptionId } = consumer ?? {};
  const named = recipient.named && true;
  const messageOn = variants.for(recipient);
  const pending = addresses.map((one) => {
    const { type: channel, value: address } = one;
    const id = orderedUuid();
    rows.deliveries.push({
      id,
      notificationId,
      rank,
      channel,
      address,
      consumerId,
      subscriptionId: toldAtOnce?.includes(one) ? undefined : subscriptionId,
      named,
      messageId: messageOn(channel),
      expiresAt: recipient.expiresAt,
      isEnding,
      repeats: unchangedSince,
    });
    return id;
  });
  const listed = (consumer ?? username) ? undefined : (recipient.listed ?? addresses[0]);
  rows.entries.push({
    id: orderedUuid(),
    notificationId,
    originId,
    consumerId,
    subscriptionId,
    named,
    namedGroup: recipient.named?.group,
    username,
    channel: listed?.type,
    address: listed?.value,
    messageId: messageOn(listed?.type ?? INBOX),
    pending,
    covered,
    change: unchangedSince ? 'unchanged' : news?.change,
    isAgain: recipient.isAgain,
    decidedOn: recipient.decidedOn,
  });
}

/** Words the messages of recipients, and writes them down with their entries and deliveries. */
@Injectable()
export class RecipientWriter {
  constructor(
    private readonly database: Database,
    private readonly recipients: RecipientsRepository,
    private readonly notifications: NotificationsRepository,
  ) {}

  /** Several sets share their statements, and must then be originals. */
  async write(sets: RecipientSet[]): Promise<void> {
    const slice = new TimeSlice();
    let rows: Rows = { messages: [], entries: [], deliveries: [] };
    for (const set of sets) {
      for (const recipient of set.recipients) {
        addTo(rows, set, recipient);
        if (set.variants.unsavedBytes > MOST_UNSAVED_BYTES) {
          await this.save(sets, rows);
          rows = { messages: [], entries: [], deliveries: [] };
        }
        if (slice.isSpent) await slice.next();
      }
    }
    if (rows.entries.length > 0) await this.save(sets, rows);
  }

  private async save(sets: RecipientSet[], rows: Rows): Promise<void> {
    for (const { notification, variants } of sets) {
      for (const fault of variants.faults.splice(0))
        await this.notifications.addWarning(notification.id, fault.slice(0, LONGEST_WARNING).toWellFormed());
    }
    const messages = sets.flatMap(({ variants }) => variants.takeUnsaved());
    const isEnding = sets[0].notification.content.followup?.kind === 'cancel';
    await this.recipients.write(this.database, { ...rows, messages }, { isEnding });
  }
}
