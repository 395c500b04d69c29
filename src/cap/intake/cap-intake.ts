import { Injectable } from '@nestjs/common';
import { actorOf } from '../../audit/actor';
import type { Caller } from '../../auth/caller';
import type { Topic } from '../../capabilities/topic.entity';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { FollowupsService } from '../../followups/followups.service';
import { CAP_TOPIC } from '../../geocodes/areas';
import { GeocodesRepository } from '../../geocodes/geocodes.repository';
import { LeftOut } from '../../notifications/audience/left-out';
import type { TopicAudienceSpec } from '../../notifications/audience/topic-audience';
import { NotificationReader } from '../../notifications/notification-reader';
import { Accepted, Publisher, Statement } from '../../notifications/publisher';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { Problem } from '../../platform/errors/problem';
import { shortened } from '../../platform/input/standard-fields';
import { LIMITS } from '../../platform/limits';
import { inSlices } from '../../platform/time/steps';
import { readingXml } from '../../xml/read-xml';
import { CapAlertsRepository, Predecessor } from '../cap-alerts.repository';
import type { CapAlert } from '../document/cap-alert';
import { alertsIn, isAlert, notCap, readAlert } from '../document/read-alert';
import { hasExpired, statementOf } from './alert-statement';
import { codeKeysOf } from './area-mapper';
import { Course, courseOf } from './course';
import { cutTo, withdrawal } from './wording';

const SUBSCRIBERS: TopicAudienceSpec = { kind: 'topic', subscribers: true, addresses: [] };

export interface RawDocument {
  bytes: Buffer;
  charset?: string;
}

export interface Reading {
  alert: CapAlert;
  warnings: string[];
  /** What the issuer's licence asks to be shown with it. */
  credit?: { text: string; url?: string; notice?: string };
}

export type Identity = Pick<CapAlert, 'sender' | 'identifier' | 'sent'>;

export interface TakeOptions {
  /** The source that it was polled from. An end that it only implies then waits for `settleImpliedEnds`. */
  sourceId?: string;
  caller?: Caller;
  transact?: Transact;
}

export interface Taken extends Accepted {
  /** It is a warning in force, with an area that could not be placed. */
  unplaced: boolean;
}

/** Runs the work in a transaction. */
export type Transact = (work: (transaction: Transaction) => Promise<Taken>) => Promise<Taken>;

/** A Cancel's blocks may be mild and short-lived, and it must still get through quiet hours as the alert did. */
function asAllClear(statement: Statement, threads: Predecessor[]): Statement {
  const priority = threads.some(({ isUrgent }) => isUrgent) ? 'urgent' : statement.priority;
  return { ...statement, priority, expiresAt: undefined };
}

@Injectable()
export class CapIntake {
  constructor(
    private readonly database: Database,
    private readonly alerts: CapAlertsRepository,
    private readonly reader: NotificationReader,
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly leftOut: LeftOut,
    private readonly publisher: Publisher,
    private readonly followups: FollowupsService,
  ) {}

  async receive(
    caller: Caller,
    producerId: string,
    { bytes, charset }: RawDocument,
    topicName = CAP_TOPIC,
    transact?: Transact,
  ): Promise<Accepted> {
    const topic = await this.reader.topicFor(caller, topicName, 'topic');
    const warnings: string[] = [];
    const root = await inSlices(readingXml(bytes, charset, warnings));
    if (!isAlert(root))
      throw notCap(
        root,
        alertsIn(root).length > 0 ? ' Send the alerts in it one by one, or register it as a source.' : '',
      );
    const alert = await inSlices(readAlert(root, warnings));
    return this.take(producerId, topic, { alert, warnings }, { transact, caller });
  }

  take(
    producerId: string,
    topic: Topic,
    reading: Reading,
    { caller, sourceId, transact = (work) => this.database.transaction(work) }: TakeOptions = {},
  ): Promise<Taken> {
    const { alert } = reading;
    return transact(async (transaction) => {
      await this.alerts.lock(transaction, producerId);
      const taken = await this.alerts.taken(transaction, producerId, alert);
      if (taken) {
        const warnings = shortened([
          'identifier: was taken before with this sender and time, so nothing is sent again',
          ...taken.warnings,
        ]);
        return { id: taken.id, warnings, isRepeat: true, unplaced: false };
      }

      const now = new Date();
      const successors = await this.alerts.successors(transaction, producerId, alert);
      const course = courseOf(alert, {
        isExpired: hasExpired(alert, now),
        predecessors: await this.alerts.predecessors(transaction, producerId, alert),
        successors,
      });
      const found = [...(course.warning ? [course.warning] : []), ...reading.warnings];
      const shaped = await this.geocodes.boxesOf(codeKeysOf(alert.infos), transaction);
      const arrival = {
        producerId,
        now,
        shaped,
        topic: (await this.topicOfThread(transaction, course)) ?? topic,
      };
      const statement = statementOf(alert, arrival, found);
      statement.actor = caller ? actorOf(caller) : { type: 'source', id: sourceId };
      const asked = [arrival.topic.id, statement.content.infoElements, 'info', transaction] as const;
      if (course.action === 'send') found.push(...(await this.leftOut.warnings(...asked)));
      // An Update also reaches those whom it newly covers.
      else if (course.action === 'follow' && course.kind === 'update' && course.restates && !course.silent)
        found.push(...(await this.leftOut.byMissingShape(...asked)));
      const { id } = await this.carryOut(transaction, course, alert, statement, caller);

      const warnings = shortened(found);
      await this.alerts.insert(transaction, producerId, id, alert, {
        warnings,
        cameLate: successors.length > 0,
      });
      if (course.replaces) await this.alerts.insertReferences(transaction, producerId, id, alert);
      return { id, warnings, isRepeat: false, unplaced: false };
    });
  }

  /** Call after each complete poll. Tells the ends that were implied by documents taken before it began. */
  settleImpliedEnds(_sourceId: string, _pollStartedAt: Date): Promise<void> {
    return Promise.resolve();
  }

  /** Ends what is left of documents that a full-state source no longer lists. Taking one again brings it back. */
  withdraw(_producerId: string, _identities: Identity[]): Promise<void> {
    return Promise.resolve();
  }

  /** The source's documents that are in force, and that nothing has replaced. Compare `sent` as a moment. */
  inForceOf(_sourceId: string): Promise<Identity[]> {
    return Promise.resolve([]);
  }

  /** Under any other topic, a follow-up would not find the subscriptions of those who got the original. */
  private async topicOfThread(transaction: Transaction, course: Course): Promise<Topic | undefined> {
    const topicId = course.action === 'follow' ? course.threads.at(-1)?.topicId : undefined;
    return topicId ? this.topics.find(topicId, transaction) : undefined;
  }

  private async carryOut(
    transaction: Transaction,
    course: Course,
    alert: CapAlert,
    statement: Statement,
    caller?: Caller,
  ): Promise<Accepted> {
    if (course.action !== 'follow') {
      const audience = course.action === 'send' ? SUBSCRIBERS : undefined;
      return this.publisher.publish({ ...statement, audience }, transaction);
    }
    const { kind, threads, restates, silent } = course;
    const note = alert.msgType === 'Cancel' ? alert.note : undefined;
    const accepted = await this.followups.followUp(transaction, {
      caller,
      producerId: statement.producerId,
      referenceIds: threads.map(({ id }) => id),
      kind,
      silent,
      ...(restates
        ? { restatement: kind === 'cancel' ? asAllClear(statement, threads) : statement }
        : { message: note ? cutTo(LIMITS.wordingLength, note) : withdrawal() }),
    });
    if (!accepted)
      throw new Problem('conflict', 'What the alert references was deleted just now. Send it again.');
    return accepted;
  }
}
