import { Injectable } from '@nestjs/common';
import { type Actor, actorOf } from '../audit/actor';
import { assertScope, type Caller } from '../auth/caller';
import { assertMayPublish } from '../auth/topic-permission';
import { FAN_OUT } from '../notifications/fan-out/fan-out.workload';
import { Idempotency, idempotencyOf } from '../notifications/idempotency';
import { checkWording } from '../notifications/notification-reader';
import type { Notification } from '../notifications/notification.entity';
import { NotificationsRepository } from '../notifications/notifications.repository';
import { Accepted, Publisher, Statement } from '../notifications/publisher';
import { Repeats } from '../notifications/repeats/repeats';
import { SmsWarnings } from '../notifications/warnings/sms-warnings';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found, invalid, Problem } from '../platform/errors/problem';
import { Dispatcher } from '../platform/queue/dispatcher';
import { PRIORITIES, rankOf } from '../platform/queue/workload';
import { isJsonObject } from '../platform/text/json';
import type { Followup } from '../rendering/bulletin';
import type { FollowupAudienceSpec, WarningSpec } from './followup-spec';
import { checkReason, type FollowupInput } from './followup.dto';
import { Origin, ThreadsRepository } from './threads.repository';

const MOST_REMARKS_REPEATED = 10;
const BEFORE_ANY_ID = '0';

export interface FollowupOrder {
  producerId: string;
  /** Notifications of this producer: originals or earlier follow-ups. Any other id is passed over. */
  referenceIds: string[];
  /** If given, it must still be allowed to publish what it follows up. */
  caller?: Caller;
  /** Whose words they are, if not the caller's. */
  actor?: Actor;
  kind: Followup['kind'];
  reason?: Followup['reason'];
  /** A remark on what was said before: a text, or texts by language. */
  message?: unknown;
  /** In place of `message`, all of it said anew. Such an update also reaches subscribers whom it newly covers. */
  restatement?: Statement;
  /**
   * The restatement is all that is in force of an agency's warning, even one that had ended. If it `waits`, so do the
   * ends that it only implies, until `releaseEnds`. False keeps waiting those that already do.
   */
  warning?: Pick<WarningSpec, 'besides'> & { waits?: boolean };
  /** The remarks that still stand, oldest first, from a caller that lets them be changed or deleted. */
  earlierRemarks?: unknown[];
  /** An update waits until then. */
  sendAt?: Date;
  /** Stops what is unsent, and tells nobody. */
  silent?: boolean;
  /** Its author reads the response, and so is told if an SMS is cut. */
  warnsOfCuts?: boolean;
  idempotency?: Idempotency;
}

export interface RemarkOptions extends Pick<FollowupOrder, 'actor'> {
  key?: string;
  /** Runs the work in a transaction; by default in one of its own. */
  transact?: (work: (transaction: Transaction) => Promise<Accepted>) => Promise<Accepted>;
}

/** An all-clear makes the earlier remarks moot. */
function remarksToRepeat({ kind, earlierRemarks }: FollowupOrder, ofThread: unknown[] = []): unknown[] {
  return kind === 'cancel' ? [] : (earlierRemarks ?? ofThread).slice(-MOST_REMARKS_REPEATED);
}

function followupOn({ followup, commonPayload }: Notification['content'], order: FollowupOrder): Followup {
  const isRemark = followup && !followup.restates;
  const remarks = [...(followup?.earlierRemarks ?? []), ...(isRemark ? [commonPayload.textMessage] : [])];
  return {
    kind: order.kind,
    reason: order.reason,
    restates: false,
    earlierWording: isRemark ? followup.earlierWording : commonPayload.textMessage,
    earlierRemarks: remarksToRepeat(order, remarks),
  };
}

function restated(statement: Statement, order: FollowupOrder): Statement {
  const followup = {
    kind: order.kind,
    reason: order.reason,
    restates: true,
    earlierRemarks: remarksToRepeat(order),
  };
  return { ...statement, content: { ...statement.content, followup } };
}

/** A remark goes to those whom the warning now covers, and a cancellation to all who may believe it. */
function blocksToRepeat(
  { content, expiresAt }: Notification,
  { kind }: FollowupOrder,
): Pick<Notification['content'], 'infoElements' | 'warning'> {
  const { infoElements, warning } = content;
  if (!warning) return { infoElements };
  const blocks = warning.blocks.filter(({ ending }) => !ending);
  const isInForce = kind === 'update' && !(expiresAt && expiresAt <= new Date());
  return { infoElements: infoElements.slice(0, blocks.length), warning: isInForce ? { blocks } : undefined };
}

function warningSpecOf(
  { audience }: Notification,
  { warning = { waits: false } }: FollowupOrder,
): WarningSpec {
  const { waitsFrom } = (audience as FollowupAudienceSpec).warning ?? {};
  if (warning.waits === undefined) return { besides: warning.besides };
  return { besides: warning.besides, waitsFrom: waitsFrom ?? (warning.waits ? BEFORE_ANY_ID : undefined) };
}

/** It may hold the all-clear of what was urgent, and is then fanned out as such. */
function hasUrgentWarning({ content, rank }: Notification): boolean {
  return (
    content.warning?.blocks.some(({ ending, isUrgent }) => isUrgent && !ending) ?? rank === rankOf('urgent')
  );
}

/** Repeats what is known beside the remark, since those who had not yet been told get only this. */
function remarkOn(latest: Notification, order: FollowupOrder): Statement {
  const { kind, message } = order;
  const { producerId, topic, topicId, messageType, content, rank, expiresAt } = latest;
  return {
    producerId,
    messageType,
    topic: topic && topicId ? { id: topicId, name: topic } : undefined,
    priority: PRIORITIES[rank],
    expiresAt: kind === 'update' && expiresAt && expiresAt > new Date() ? expiresAt : undefined,
    content: {
      headline: content.headline,
      commonPayload: { ...content.commonPayload, textMessage: message },
      ...blocksToRepeat(latest, order),
      followup: followupOn(content, order),
    },
  };
}

function assertMayFollowUp(caller: Caller, origins: Origin[]): void {
  for (const { topic, scopes } of origins) {
    for (const scope of scopes) assertScope(caller, scope);
    assertMayPublish(caller, topic);
  }
}

@Injectable()
export class FollowupsService {
  constructor(
    private readonly database: Database,
    private readonly threads: ThreadsRepository,
    private readonly notifications: NotificationsRepository,
    private readonly publisher: Publisher,
    private readonly smsWarnings: SmsWarnings,
    private readonly repeats: Repeats,
    private readonly dispatcher: Dispatcher,
  ) {}

  async remark(
    caller: Caller,
    producerId: string,
    id: string,
    input: FollowupInput,
    { key, actor, transact = (work) => this.database.transaction(work) }: RemarkOptions,
  ): Promise<Accepted> {
    const { message, kind = 'update', reason } = input;
    checkReason(input);
    checkWording(message, 'message');
    if (!(isJsonObject(message) ? Object.values(message) : [message]).join('').trim())
      throw invalid('message', 'is empty');
    const idempotency = await idempotencyOf(key, { id, message, kind, reason });
    const order = { caller, actor, producerId, kind, reason, message, idempotency, warnsOfCuts: true };
    return transact(async (transaction) => {
      const repeated = await this.repeats.followUp(transaction, producerId, id, kind === 'cancel');
      return found(
        await this.followUp(transaction, { ...order, referenceIds: [id, ...repeated] }),
        'notification',
      );
    });
  }

  /**
   * Tells the implied ends that wait in the thread of this notification. If it `hasLater` ones that are to wait on,
   * only the ends that were implied up to it are told.
   */
  async releaseEnds(
    transaction: Transaction,
    producerId: string,
    id: string,
    { hasLater, besides }: { hasLater: boolean; besides: string[] },
  ): Promise<void> {
    const thread = (await this.threads.lock(transaction, producerId, [id])).at(0);
    const rerun =
      thread &&
      (await this.threads.rerun(transaction, thread.latestId, {
        waitsFrom: hasLater ? id : undefined,
        besides,
      }));
    if (rerun) transaction.afterCommit(() => this.dispatcher.enqueue(FAN_OUT, [rerun]));
  }

  /** Undefined if none of the references is known. Throws the problem `conflict` if their thread is cancelled. */
  async followUp(transaction: Transaction, order: FollowupOrder): Promise<Accepted | undefined> {
    const { caller, producerId, referenceIds, kind, restatement, silent, idempotency } = order;
    const threads = await this.threads.lock(transaction, producerId, referenceIds);
    const repeat = await this.publisher.earlier(producerId, idempotency, transaction);
    const origins = await this.threads.originsOf(transaction, threads);
    const last = threads.at(-1);
    if (repeat || !last || origins.length === 0) return repeat;
    if (caller) assertMayFollowUp(caller, origins);
    if (last.isEnded && !order.warning)
      throw new Problem('conflict', 'This notification has been cancelled. Publish a new one.');

    const latest = found(await this.notifications.find(last.latestId, transaction), 'notification');
    const statement = restatement ? restated(restatement, order) : remarkOn(latest, order);
    if (order.warning) {
      if (hasUrgentWarning(latest)) statement.priority = 'urgent';
      if (kind === 'cancel') statement.expiresAt = undefined;
    }
    const originIds = origins.map(({ id }) => id);
    if (order.warnsOfCuts)
      statement.warnings = await this.smsWarnings.forFollowup(statement, originIds, transaction);
    const cancels = kind === 'cancel';
    // The recipients of another thread were shown other elements, so only the latest notification counts then.
    const copiedId = threads.length > 1 ? latest.id : last.statedId;
    const statedId = restatement ? undefined : copiedId;
    const warning = statement.content.warning && warningSpecOf(latest, order);
    const audience: FollowupAudienceSpec = { kind: 'followup', statedId, cancels, silent, warning };
    if (cancels) await this.threads.unschedule(transaction, threads);
    const accepted = await this.publisher.publish(
      {
        ...statement,
        content: { ...statement.content, drill: latest.content.drill },
        referenceIds: [...new Set([...referenceIds, ...(statement.referenceIds ?? [])])],
        // An update to what is not yet due goes out in its place, at its time.
        sendAt: cancels
          ? undefined
          : ((await this.threads.scheduledFor(transaction, threads)) ?? order.sendAt),
        actor: order.actor ?? (caller ? actorOf(caller) : statement.actor),
        owner: latest.owner ?? undefined,
        origins: originIds,
        follows: latest.id,
        audience,
        idempotency,
      },
      transaction,
    );
    await this.threads.advance(transaction, threads, {
      id: threads.map(({ id }) => id).sort()[0],
      latestId: accepted.id,
      statedId: statedId ?? accepted.id,
      isEnded: cancels,
    });
    return accepted;
  }
}
