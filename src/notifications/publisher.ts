import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { type Actor, producerActor } from '../audit/actor';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { bareKeysOf, groupsOf, outlinedKeysOf } from '../matching/finest-shapes';
import { boxLiteral } from '../matching/geometry/box';
import { mergeBoxes } from '../matching/geometry/merge-boxes';
import { Shape } from '../matching/geometry/shape';
import { Database } from '../platform/database/database';
import { uuidAfter } from '../platform/database/ordered-uuid';
import { Session } from '../platform/database/session';
import { found, Problem } from '../platform/errors/problem';
import { Located } from '../platform/http/answers';
import { shortened } from '../platform/input/standard-fields';
import { Dispatcher } from '../platform/queue/dispatcher';
import { Priority, rankOf } from '../platform/queue/workload';
import { inSlices, mapInSteps } from '../platform/time/steps';
import { FAN_OUT } from './fan-out/fan-out.workload';
import { isSmall, SMALL_FAN_OUT } from './fan-out/small-fan-out.workload';
import { Idempotency } from './idempotency';
import { AcceptedView } from './notification.dto';
import { AudienceSpec, Content, Notification } from './notification.entity';
import { NotificationsRepository } from './notifications.repository';

const MOST_BOXES_KEPT_APART = 256;

/** What a producer says, in the core's terms. */
export interface Statement {
  producerId: string;
  /** Who says it, for the audit trail. By default that is the producer. */
  actor?: Actor;
  topic?: { id: string; name: string };
  messageType: string;
  referenceIds?: string[];
  content: Content;
  priority?: Priority;
  sendAt?: Date;
  expiresAt?: Date;
  warnings?: string[];
}

export interface Draft extends Statement {
  /** Without one, nobody is looked for. */
  audience?: AudienceSpec;
  idempotency?: Idempotency;
  /** The one username that it is about. Erasing that person deletes it. */
  owner?: string;
  origins?: string[];
  /** The notification that it follows, and must sort after even if the clock has been set back. */
  follows?: string;
}

export interface Accepted {
  id: string;
  warnings: string[];
  /** The idempotency key had been used for this very request, so nothing new was stored. */
  isRepeat: boolean;
}

export function notificationOf(draft: Draft): Omit<Notification, 'id' | 'createdAt'> {
  const {
    producerId,
    topic,
    messageType,
    referenceIds = [],
    content,
    audience = { kind: 'nobody' },
    priority = 'normal',
  } = draft;
  return {
    producerId,
    topic: topic?.name ?? null,
    topicId: topic?.id ?? null,
    messageType,
    referenceIds,
    content,
    audience,
    owner: draft.owner ?? null,
    origins: draft.origins ?? null,
    rank: rankOf(priority),
    sendAt: draft.sendAt ?? null,
    expiresAt: draft.expiresAt ?? null,
  };
}

export function answerTo(producerId: string, { id, warnings }: Accepted): Located<AcceptedView> {
  return new Located({ id, warnings }, 'producers', producerId, 'notifications', id);
}

/** The one way in, for every door. */
@Injectable()
export class Publisher {
  private readonly accepted: Counter;

  constructor(
    private readonly database: Database,
    private readonly notifications: NotificationsRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly dispatcher: Dispatcher,
    registry: Registry,
  ) {
    this.accepted = new Counter({
      name: 'tocsin_notifications_accepted_total',
      help: 'Notifications that this process has committed.',
      registers: [registry],
    });
  }

  /** Give a transaction to store other rows with it. The answer never waits on Redis. */
  async publish(draft: Draft, session: Session = this.database): Promise<Accepted> {
    const { producerId, idempotency } = draft;
    const notification = notificationOf(draft);
    const warnings = shortened(draft.warnings ?? []);
    const stored = await this.notifications.insert(session, {
      ...notification,
      actor: draft.actor ?? producerActor(producerId),
      action: `notification.${draft.content.followup?.kind ?? 'send'}`,
      warnings,
      boxes: await this.boxesOf(draft.content, session),
      idempotencyKey: idempotency?.key ?? null,
      requestHash: idempotency?.requestHash ?? null,
      mayBeSmall: isSmall(notification),
      leastId: draft.follows && uuidAfter(draft.follows),
      needsFanOut: draft.audience !== undefined,
    });
    if (!stored) return found(await this.earlier(producerId, idempotency, session), 'notification');

    const { id, isReady } = stored;
    session.afterCommit(() => {
      this.accepted.inc();
      if (isReady)
        this.dispatcher.enqueue(stored.isSmall ? SMALL_FAN_OUT : FAN_OUT, [{ id, rank: notification.rank }]);
    });
    return { id, warnings, isRepeat: false };
  }

  /** The answer that this request got before, if it is a retry. */
  async earlier(
    producerId: string,
    idempotency?: Idempotency,
    session: Session = this.database,
  ): Promise<Accepted | undefined> {
    const earlier = idempotency && (await this.notifications.findByKey(session, producerId, idempotency.key));
    if (!earlier) return undefined;
    if (!earlier.requestHash.equals(idempotency.requestHash)) {
      throw new Problem('idempotency-conflict', 'This Idempotency-Key was used for a different request.');
    }
    return { id: earlier.id, warnings: earlier.warnings, isRepeat: true };
  }

  private async boxesOf({ infoElements }: Content, session: Session): Promise<string[]> {
    const areas = infoElements.flatMap((element) => element.areas ?? []);
    const groups = infoElements.flatMap((element) => groupsOf(element.areas ?? []));
    const shaped = await this.geocodes.boxesOf(bareKeysOf(groups), session);
    const registered = outlinedKeysOf(groups, shaped)
      .map((key) => shaped.get(key))
      .filter((box) => box !== undefined);
    const drawn = await inSlices(
      mapInSteps(areas, ({ geometry }) => (geometry ? new Shape(geometry).searchBoxes : [])),
    );
    const boxes = [...registered, ...drawn.flat()];
    return (boxes.length > MOST_BOXES_KEPT_APART ? mergeBoxes(boxes) : boxes).map(boxLiteral);
  }
}
