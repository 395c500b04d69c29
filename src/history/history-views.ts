import { STATUS_OF_STATE, UNFINISHED_STATES } from '../delivery/states';
import { ResourceInput } from '../notifications/notification.dto';
import { Notification } from '../notifications/notification.entity';
import { pathOf } from '../platform/http/answers';
import { PRIORITIES } from '../platform/queue/workload';
import type { Variant } from '../rendering/bulletin';
import { followupFor } from '../rendering/news';
import { brokerTimestamp } from '../platform/time/timestamps';
import { threeLettersOf } from '../rendering/languages';
import { ConsumerNotificationView, NotificationView, ProducerNotificationView } from './history.dto';
import { DeliveryRow, ProgressRow } from './history.repository';

function notificationView(notification: Notification): NotificationView {
  const { id, createdAt, topic, messageType, producerId, referenceIds, content, rank, sendAt, expiresAt } =
    notification;
  return {
    id,
    createdAt: brokerTimestamp(createdAt),
    topic: topic ?? '',
    messageType,
    headline: content.headline,
    producerId,
    referenceIds,
    referenceId: referenceIds.at(0),
    priority: PRIORITIES[rank],
    drill: content.drill,
    sendAt: sendAt ?? undefined,
    expiresAt: expiresAt ?? undefined,
    commonPayload: content.commonPayload,
    infoElements: content.infoElements,
    followup: content.followup && {
      kind: content.followup.kind,
      reason: content.followup.reason,
      of: notification.origins ?? [],
    },
  };
}

export function producerNotificationView(
  notification: Notification,
  row: ProgressRow,
): ProducerNotificationView {
  const { isFannedOut, matched, states, error, warnings } = row;
  const { reached = 0, waiting = 0, unreached = 0 } = row.people;
  const people = { total: reached + waiting + unreached, reached, waiting, unreached };
  const done = isFannedOut && !UNFINISHED_STATES.some((state) => states[state]);
  return Object.assign(notificationView(notification), {
    sentBy: row.sentBy ?? undefined,
    progress: {
      done,
      matched,
      people,
      heldBack: row.heldBack ?? undefined,
      states,
      error: error ?? undefined,
    },
    warnings: warnings.length > 0 ? warnings : undefined,
  });
}

/** The link is under whoever may read the delivery. */
function messageResource(
  { id, consumerId, listed, producerId, notificationId, hasHtml }: DeliveryRow,
  publicUrl: string,
): ResourceInput {
  let path = pathOf('admin', 'deliveries', id);
  if (consumerId) path = pathOf('consumers', consumerId, 'notifications', id);
  else if (listed) path = pathOf('producers', producerId, 'notifications', notificationId, 'deliveries', id);
  return {
    filename: hasHtml ? 'message.html' : 'message.txt',
    mediaType: hasHtml ? 'text/html' : 'text/plain',
    url: `${publicUrl}${path}/message`,
  };
}

/** One notification of an agency's warning may be an update to one person, and an ending to the next. */
function ownTermsOf({ content, origins }: Notification, variant: Variant): Partial<NotificationView> {
  const { priority, expiresAt, news } = variant;
  if (!priority) return {};
  const followup = followupFor(content.followup, news);
  // A program must not take a warning that gives way to another for an all-clear.
  const kind = news?.reason === 'replaced' ? 'update' : followup?.kind;
  return {
    priority,
    expiresAt: expiresAt ? new Date(expiresAt) : undefined,
    followup: kind && { kind, reason: followup?.reason, of: origins ?? [] },
  };
}

export function consumerNotificationView(
  notification: Notification,
  row: DeliveryRow,
  publicUrl: string,
): ConsumerNotificationView {
  const {
    id,
    notificationId,
    consumerId,
    channel,
    state,
    attempts,
    error,
    dueAt,
    createdAt,
    endedAt,
    variant,
  } = row;
  const address = row.address === null ? undefined : { type: channel, value: row.address };
  const hasElements = notification.content.infoElements.length > 0;
  return Object.assign(notificationView(notification), ownTermsOf(notification, variant), {
    id,
    createdAt: brokerTimestamp(createdAt),
    notificationId,
    consumerId: consumerId ?? undefined,
    endpointAddress: address,
    address,
    isoLanguageCode: variant.language.toUpperCase(),
    languageCode: threeLettersOf(variant.language),
    topicFeatures: variant.features,
    matchedInfoElements: hasElements ? variant.elements.map(({ element }) => element) : [],
    status: STATUS_OF_STATE[state],
    state,
    attempts,
    history: row.history ?? [],
    error: error ?? undefined,
    nextAttemptAt: state === 'sending' ? undefined : (dueAt ?? undefined),
    endedAt: endedAt ?? undefined,
    messageSent: messageResource(row, publicUrl),
  });
}
