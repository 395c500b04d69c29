import { Injectable } from '@nestjs/common';
import { AlertPreparer } from '../notifications/audience/prepared-alert';
import { Judgement, SubscriberSearch } from '../notifications/audience/subscriber-search';
import type { TopicAudienceSpec } from '../notifications/audience/topic-audience';
import { NamedPeopleRepository, type NamedPerson } from '../notifications/naming/named-people.repository';
import type { Notification } from '../notifications/notification.entity';
import { NotificationsRepository } from '../notifications/notifications.repository';
import { Database } from '../platform/database/database';
import { found } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { namedTooLate, namingVerdict, type Verdict } from './explain-naming';
import { repeatVerdict } from './explain-repeat';
import { ExplainRepository, type PersonRecord } from './explain.repository';
import { ElementVerdictView, ExplanationView, Reason } from './history.dto';
import { HistoryRepository } from './history.repository';

type PlainReason = Exclude<Reason, 'named' | 'left-topic' | 'repeat'>;

const DETAILS: Record<PlainReason, string> = {
  matched: 'The subscription matched.',
  'not-named': 'The notification was for named people, and they were not among them.',
  pending: 'The subscription matches, and the notification has not come to them yet.',
  cancelled: 'The notification was cancelled before its time, and went to nobody.',
  'follow-up': 'A follow-up goes to those who got the original and have not unsubscribed since.',
  'not-for-subscribers': "The notification was not addressed to the topic's subscribers.",
  'not-subscribed': 'The consumer has no subscription to this topic.',
  'subscribed-later': 'The consumer subscribed after the notification went out.',
  'changed-later':
    'The subscription matches now, but it or a code set was changed after the notification went out.',
  disabled: 'The subscription is disabled.',
  'message-type': 'The subscription asks for another message type.',
  area: "None of the subscription's areas touches the notification's.",
  expression: "No info element satisfies the subscription's expression.",
  'different-elements': "The info elements in the subscription's areas do not satisfy its expression.",
};

const CHANGES: Record<NonNullable<PersonRecord['change']>, string> = {
  new: 'The warning newly covered them.',
  changed:
    'The warning changed for them: its severity, its times, its instruction or how much of their area it covers.',
  unchanged:
    'Nothing changed for them, so it was sent only where the earlier message had not gone. Their inbox got the fresh words.',
  ended: 'The warning ended for them.',
  lapsed: 'What they were told had expired, or goes on as another warning, so they needed no all-clear.',
  over: 'The warning had ended for them before, and did not cover them again.',
};

/** Undefined unless it is an agency's warning, and they are in its thread. */
function changeOf(
  { content }: Notification,
  { change }: PersonRecord,
  wasTold: boolean,
): NonNullable<PersonRecord['change']> | undefined {
  return change ?? (wasTold && content.warning && !content.followup ? 'new' : undefined);
}

function reasonAgainst({
  subscriber,
  wantsMessageType,
  truths,
  touched,
  recipient,
}: Judgement): PlainReason | undefined {
  if (recipient) return undefined;
  if (!subscriber.enabled) return 'disabled';
  if (!wantsMessageType) return 'message-type';
  if (touched?.length === 0) return 'area';
  return truths.includes(true) ? 'different-elements' : 'expression';
}

function verdictOf(reason: PlainReason): Verdict {
  return { reason, detail: DETAILS[reason] };
}

function specOf({ audience, content }: Notification): Partial<TopicAudienceSpec> {
  if (content.warning) return { subscribers: true };
  return audience.kind === 'topic' ? (audience as TopicAudienceSpec) : {};
}

function reasonUntold(notification: Notification, record: PersonRecord, judgement?: Judgement): PlainReason {
  const { subscribers, to } = specOf(notification);
  if (record.wasUnscheduled) return 'cancelled';
  if (notification.origins && !notification.content.warning) return 'follow-up';
  if (!subscribers) return to ? 'not-named' : 'not-for-subscribers';
  if (!judgement) return 'not-subscribed';
  if (record.isFannedOut && record.subscribedLater) return 'subscribed-later';
  const { warning } = notification.content;
  // An end may lie in their area, and be nothing to someone who was never warned.
  if (judgement.recipient?.elements.every(({ element }) => warning?.blocks.at(element)?.ending))
    return 'follow-up';
  if (warning?.blocks.length === 0) return 'follow-up';
  return reasonAgainst(judgement) ?? (record.isFannedOut ? 'changed-later' : 'pending');
}

function elementViews({ truths, touched }: Judgement): ElementVerdictView[] {
  return truths.map((truth, element) => ({
    element,
    expression: String(truth ?? 'unknown'),
    inArea: touched?.some((place) => place.element === element),
  }));
}

/** The record says whether someone was told. Why not is asked of the code that decides. */
@Injectable()
export class ExplainService {
  constructor(
    private readonly database: Database,
    private readonly repository: ExplainRepository,
    private readonly history: HistoryRepository,
    private readonly notifications: NotificationsRepository,
    private readonly preparer: AlertPreparer,
  ) {}

  async explain(consumerId: string, notificationId: string): Promise<ExplanationView> {
    const record = found(
      await this.repository.recordOf(notificationId, consumerId),
      'consumer or notification',
    );
    const notification = found(await this.notifications.find(notificationId), 'notification');
    const { judgement, named } = await this.asThingsStand(notification, consumerId);
    const deliveries = await this.history.deliveries({ consumerId, notificationId }, LIMITS.pageSize);

    const isRecorded = record.wasTold || deliveries.length > 0;
    const change = changeOf(notification, record, isRecorded);
    const isOver = change === 'over' || change === 'lapsed';
    const wasTold = change ? !isOver : isRecorded;
    const byChange: Verdict | undefined = change && {
      reason: isOver ? 'follow-up' : 'matched',
      detail: CHANGES[change],
    };
    const byRecord = byChange ?? repeatVerdict(record, wasTold) ?? namingVerdict(record, wasTold, named);
    const verdict =
      byRecord ?? verdictOf(wasTold ? 'matched' : reasonUntold(notification, record, judgement));
    const remarks = [
      wasTold &&
        deliveries.length === 0 &&
        change !== 'unchanged' &&
        change !== 'ended' &&
        'It is only in their inbox, for want of an address on its channels.',
      named && !wasTold && !byRecord && !record.wasUnscheduled && namedTooLate(named),
      record.changedLater &&
        !byRecord &&
        !['not-named', 'subscribed-later', 'changed-later'].includes(verdict.reason) &&
        'The subscription has changed since; this is how it stands now.',
    ];
    return {
      matched: wasTold,
      change: isOver ? undefined : change,
      ...verdict,
      detail: [verdict.detail, ...remarks.filter(Boolean)].join(' '),
      subscriptionId: judgement?.subscriber.subscriptionId,
      elements: judgement ? elementViews(judgement) : [],
      deliveries: deliveries.map(({ id, channel, address, state, attempts, error }) => ({
        ...{ id, state, attempts },
        address: { type: channel, value: address },
        error: error ?? undefined,
      })),
    };
  }

  private async asThingsStand(
    notification: Notification,
    consumerId: string,
  ): Promise<{ judgement?: Judgement; named?: NamedPerson }> {
    const { subscribers, to } = specOf(notification);
    if (!subscribers && !to) return {};
    return this.database.snapshot(async (snapshot) => {
      const named =
        to && (await new NamedPeopleRepository(snapshot, notification.topicId).find(to, consumerId));
      if (!subscribers) return { named };
      const search = new SubscriberSearch(await this.preparer.prepare(notification, snapshot), snapshot);
      return { named, judgement: await search.judgementOf(consumerId) };
    });
  }
}
