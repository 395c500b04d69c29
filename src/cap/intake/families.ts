import { Injectable } from '@nestjs/common';
import { actorOf } from '../../audit/actor';
import type { Caller } from '../../auth/caller';
import { assertMayPublish } from '../../auth/topic-permission';
import type { Topic } from '../../capabilities/topic.entity';
import { TopicsRepository } from '../../capabilities/topics.repository';
import type { FollowupAudienceSpec } from '../../followups/followup-spec';
import { FollowupsService } from '../../followups/followups.service';
import { ThreadsRepository } from '../../followups/threads.repository';
import { GeocodesRepository } from '../../geocodes/geocodes.repository';
import { LeftOut } from '../../notifications/audience/left-out';
import type { TopicAudienceSpec } from '../../notifications/audience/topic-audience';
import { Publisher } from '../../notifications/publisher';
import { termsOf, Warning } from '../../notifications/warning';
import type { Transaction } from '../../platform/database/session';
import type { Credit } from '../cap-alert.entity';
import { CapAlertsRepository, Relative } from '../cap-alerts.repository';
import type { CapAlert } from '../document/cap-alert';
import { Part, statementOf } from './alert-statement';
import { codeKeysOf } from './area-mapper';
import { Lineage, Outline } from './life/lineage';
import { idsToRead, State, stateOf } from './life/state';

const SUBSCRIBERS: TopicAudienceSpec = { kind: 'topic', subscribers: true, addresses: [] };
const EACH_BY_THEMSELVES: FollowupAudienceSpec = { kind: 'followup', cancels: false, warning: {} };

/** The documents of one warning, and what they now say. */
export interface Family extends State {
  relatives: Relative[];
  lineage: Lineage;
  /** One notification of each thread that it has. */
  threadMembers: string[];
}

export interface Telling {
  producerId: string;
  /** The document that gives the occasion. */
  alert: CapAlert;
  parts: Part[];
  credit?: Credit;
  /** For a family that has no thread yet. */
  topic?: Topic;
  caller?: Caller;
  /** The polled source that it came from, where there is no caller. */
  sourceId?: string;
  referenceIds?: string[];
  withdrawnBy?: Warning['withdrawnBy'];
  /** An end that is only implied waits for another poll. False keeps waiting those that already do. */
  waits?: boolean;
}

export interface Told {
  id: string;
  unplaced: boolean;
  isFollowup: boolean;
}

/** Works out what is in force among linked CAP documents, and has the core tell it. The producer must be locked. */
@Injectable()
export class Families {
  constructor(
    private readonly alerts: CapAlertsRepository,
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly threads: ThreadsRepository,
    private readonly leftOut: LeftOut,
    private readonly publisher: Publisher,
    private readonly followups: FollowupsService,
  ) {}

  /** The family of these stored documents, with one that is just arriving. */
  async of(
    transaction: Transaction,
    ids: string[],
    arrival?: { outline: Outline; alert: CapAlert },
  ): Promise<Family> {
    const relatives = ids.length > 0 ? await this.alerts.relativesOf(transaction, ids) : [];
    const lineage = new Lineage([...relatives, ...(arrival ? [arrival.outline] : [])]);
    // An operator's cancellation ends all that was issued before it.
    const openIds = new Set(
      relatives.flatMap(({ id, isOpen, cancelledAt }) => (isOpen && !cancelledAt ? id : [])),
    );
    if (
      arrival &&
      !relatives.some(({ cancelledAt }) => cancelledAt && cancelledAt.getTime() > arrival.outline.sent + 1000)
    )
      openIds.add(arrival.outline.id);

    const stored = idsToRead(lineage, openIds).filter((id) => id !== arrival?.outline.id);
    const documents = await this.alerts.documentsOf(transaction, stored);
    if (arrival) documents.set(arrival.outline.id, arrival.alert);
    const byThread = new Map(
      relatives.flatMap(({ threadId, id }) => (threadId ? [[threadId, id] as const] : [])),
    );
    return {
      relatives,
      lineage,
      threadMembers: [...byThread.values()],
      ...stateOf(lineage, openIds, documents, Date.now()),
    };
  }

  /** All senders share one producer, and even a document that tells nobody changes what is in force of its family. */
  async assertMayJoin(
    transaction: Transaction,
    family: Family,
    { caller, producerId }: Telling,
  ): Promise<void> {
    if (caller?.role !== 'sender') return;
    const threads = await this.threads.lock(transaction, producerId, family.threadMembers);
    for (const { topic } of await this.threads.originsOf(transaction, threads))
      assertMayPublish(caller, topic);
  }

  /** Records which documents are left in force. `idOf` gives the stored id of one that has just arrived. */
  async save(
    transaction: Transaction,
    { relatives, heads }: Family,
    idOf = (id: string) => id,
  ): Promise<void> {
    const closed = relatives.filter(({ id, isOpen }) => isOpen && !heads.some((head) => head.id === id));
    await this.alerts.setLives(transaction, [
      ...closed.map(({ id }) => ({ id, life: 'closed' as const })),
      ...heads.map(({ id, blocks }) => ({
        id: idOf(id),
        life: 'open' as const,
        until: termsOf(blocks.map(({ facts }) => facts)).expiresAt,
      })),
    ]);
  }

  /** Undefined if there is nothing to tell: nothing is in force, and no thread is open. */
  async tell(
    transaction: Transaction,
    family: Family,
    telling: Telling,
    warnings: string[],
  ): Promise<Told | undefined> {
    const { producerId, caller, waits } = telling;
    const threads = await this.threads.lock(transaction, producerId, family.threadMembers);
    const topicId = threads.length > 0 ? await this.threads.topicIdOf(transaction, threads) : undefined;
    // Under any other topic, a follow-up would not find the subscriptions of those who got the original.
    const topic = (topicId ? await this.topics.find(topicId, transaction) : undefined) ?? telling.topic;
    const isInForce = family.heads.length > 0;
    if (!topic || (!isInForce && threads.every(({ isEnded }) => isEnded))) return undefined;

    const credit = telling.credit ?? family.relatives.findLast((one) => one.credit)?.credit ?? undefined;
    const parts = telling.parts.filter(
      ({ blocks }) => threads.length > 0 || blocks.at(0)?.role === 'warning',
    );
    const { statement, unplaced } = await this.statementOf(
      transaction,
      { ...telling, parts, topic, credit },
      warnings,
    );
    const asked = [topic.id, statement.content.infoElements, 'info', transaction] as const;
    const besides = await this.besides(transaction, family.relatives);
    const followup = await this.followups.followUp(transaction, {
      ...{ caller, producerId, restatement: statement, warning: { waits, besides } },
      referenceIds: [...(telling.referenceIds ?? []), ...family.threadMembers],
      kind: parts.some(({ blocks }) => blocks.at(0)?.role === 'warning') ? 'update' : 'cancel',
    });
    if (followup) {
      // An Update also reaches those whom it newly covers.
      if (parts.some(({ isOwn, blocks }) => isOwn && isInForce && blocks.at(0)?.role === 'warning'))
        warnings.push(...(await this.leftOut.byMissingShape(...asked)));
      return { id: followup.id, unplaced, isFollowup: true };
    }
    if (!isInForce) return undefined;
    warnings.push(...(await this.leftOut.warnings(...asked)));
    const isPlain = statement.content.warning?.blocks.every(({ except, ending }) => !except && !ending);
    const audience = isPlain ? SUBSCRIBERS : EACH_BY_THEMSELVES;
    const { id } = await this.publisher.publish({ ...statement, audience }, transaction);
    return { id, unplaced, isFollowup: false };
  }

  /** The latest notifications of other warnings in force, which have a hazard of these documents and lie near them. */
  besides(transaction: Transaction, relatives: Relative[]): Promise<string[]> {
    return this.alerts.othersInForce(
      transaction,
      relatives.map(({ id }) => id),
    );
  }

  /** Stores a notification that goes to nobody. */
  async keep(
    transaction: Transaction,
    telling: Telling & { topic: Topic },
    warnings: string[],
  ): Promise<string> {
    const { statement } = await this.statementOf(transaction, telling, warnings);
    const content = { ...statement.content, warning: undefined };
    return (await this.publisher.publish({ ...statement, content }, transaction)).id;
  }

  private async statementOf(
    transaction: Transaction,
    telling: Telling & { topic: Topic },
    warnings: string[],
  ): Promise<ReturnType<typeof statementOf>> {
    const keys = telling.parts.flatMap(({ blocks }) => codeKeysOf(blocks.map(({ info }) => info)));
    const shaped = await this.geocodes.boxesOf([...new Set(keys)], transaction);
    const stated = statementOf({ ...telling, shaped }, warnings);
    const { caller, sourceId, producerId } = telling;
    stated.statement.actor = caller ? actorOf(caller) : { type: 'source', id: sourceId, name: producerId };
    return stated;
  }
}
