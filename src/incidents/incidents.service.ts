import { Injectable } from '@nestjs/common';
import { actorOf } from '../audit/actor';
import { Caller, producerIdOf } from '../auth/caller';
import { IncidentFollowupsService, Told } from '../followups/incident-followups.service';
import { LeftOut } from '../notifications/audience/left-out';
import type { TopicAudienceSpec } from '../notifications/audience/topic-audience';
import { NotificationReader } from '../notifications/notification-reader';
import { Publisher, Statement } from '../notifications/publisher';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { invalid, Problem, quote } from '../platform/errors/problem';
import { Located } from '../platform/http/answers';
import { shortened } from '../platform/input/standard-fields';
import { IncidentRequest, readChanges, readNewIncident, withChanges } from './incident-reader';
import { CreatedIncidentView, DeletedView, IncidentView, IncidentViews, Outcome } from './incident-views';
import type { Incident, PublicIncident, Reach } from './incident.entity';
import { IncidentsRepository } from './incidents.repository';
import { MoxieDates } from './moxie-dates';
import { incidentIdIn, MISSING } from './moxie-input';

const UNLABELLED = 'Incident';
const SUBSCRIBERS: TopicAudienceSpec = { kind: 'topic', subscribers: true, addresses: [] };

export function outcomeOf({ notificationId, warning }: Told, warnings: string[]): Outcome {
  const all = shortened(warning ? [warning, ...warnings] : warnings);
  return { notificationId, warnings: all.length > 0 ? all : undefined };
}

function checkOwner(caller: Caller, { producerId }: PublicIncident): void {
  if (caller.role === 'producer' && caller.producer.id !== producerId)
    throw new Problem('forbidden', 'This incident belongs to another producer.');
}

/** What its subscribers are told. Undefined if it has no topic. */
function statementOf(incident: Omit<Incident, 'id'>): Statement | undefined {
  const { producerId, message, url, label, topic, reach, expiresAt } = incident;
  if (!topic || !reach) return undefined;
  const textMessage = url ? `${message}\n${url}` : message;
  return {
    producerId,
    topic: { id: reach.topicId, name: topic },
    messageType: label ?? UNLABELLED,
    content: { commonPayload: { textMessage }, infoElements: reach.infoElements },
    priority: reach.priority,
    expiresAt,
  };
}

function wordsOf({ message, url, label, reach }: Incident): string {
  return JSON.stringify([message, url, label, reach?.infoElements]);
}

@Injectable()
export class IncidentsService {
  constructor(
    private readonly database: Database,
    private readonly incidents: IncidentsRepository,
    private readonly followups: IncidentFollowupsService,
    private readonly reader: NotificationReader,
    private readonly leftOut: LeftOut,
    private readonly publisher: Publisher,
    private readonly views: IncidentViews,
    private readonly dates: MoxieDates,
  ) {}

  async create(caller: Caller, body: unknown): Promise<Located<CreatedIncidentView>> {
    const request = readNewIncident(body, this.dates);
    const { notice, topic = null, priority, warnings } = request;
    const reach = await this.readReach(caller, topic, request);
    const incident = {
      ...notice,
      producerId: producerIdOf(caller),
      topic,
      reach: reach && { ...reach, priority },
    };
    const statement = statementOf(incident);
    const sendAt = notice.startsAt > new Date() ? notice.startsAt : undefined;

    const ident = await this.database.transaction(async (transaction) => {
      const accepted =
        statement &&
        (await this.publisher.publish(
          { ...statement, actor: actorOf(caller), sendAt, warnings, audience: SUBSCRIBERS },
          transaction,
        ));
      return this.incidents.insert(transaction, incident, accepted?.id);
    });
    const outcome = outcomeOf({ notificationId: statement && ident }, warnings);
    return new Located(Object.assign({ status: 'created' as const, ident }, outcome), 'notifications', ident);
  }

  async update(caller: Caller, ident: string, body: unknown): Promise<Located<IncidentView & Outcome>> {
    const stored = await this.findOwn(caller, ident);
    const { id, topic } = stored;
    const request = readChanges(body, this.dates, stored);
    if (request.topic !== undefined && request.topic !== topic)
      throw invalid('topic', `cannot be changed to ${quote(request.topic)}; post a new incident for it`);
    const reach = topic && !request.infoElements ? null : await this.readReach(caller, topic, request);

    return this.change(caller, id, MISSING.incident, async (before, transaction) => {
      const after = withChanges(before, request.changes, this.dates);
      after.reach &&= { ...after.reach, ...reach, priority: request.priority ?? after.reach.priority };
      await this.incidents.update(transaction, after);
      await this.followups.prolongPushes(transaction, after, await this.incidents.pushesOf(transaction, id));
      const outcome = outcomeOf(await this.tellOfEdit(transaction, caller, before, after), request.warnings);
      const view = this.views.incident(after, await this.followups.of(transaction, [id]));
      return new Located(Object.assign(view, outcome), 'notifications', id);
    });
  }

  delete(caller: Caller, ident: string): Promise<DeletedView> {
    return this.change(caller, ident, MISSING.incident, async (incident, transaction) => {
      await this.followups.withdraw(
        transaction,
        caller,
        incident,
        await this.incidents.pushesOf(transaction, incident.id),
      );
      await this.incidents.delete(transaction, incident.id);
      return { status: 'deleted' };
    });
  }

  /** Runs `work` on one of the caller's own incidents, under its lock. */
  change<T>(
    caller: Caller,
    ident: string,
    missing: () => Problem,
    work: (incident: Incident, transaction: Transaction) => Promise<T>,
  ): Promise<T> {
    const id = incidentIdIn(ident);
    return this.database.transaction(async (transaction) => {
      const incident = id && (await this.incidents.lock(transaction, id));
      if (!incident) throw missing();
      checkOwner(caller, incident);
      return work(incident, transaction);
    });
  }

  private async findOwn(caller: Caller, ident: string): Promise<PublicIncident> {
    const id = incidentIdIn(ident);
    const incident = id && (await this.incidents.find([id])).at(0);
    if (!incident) throw MISSING.incident();
    checkOwner(caller, incident);
    return incident;
  }

  /** Adds to the request's warnings. */
  private async readReach(
    caller: Caller,
    topic: string | null,
    request: IncidentRequest,
  ): Promise<Reach | null> {
    const { infoElements } = request;
    if (!topic) {
      if (infoElements?.length)
        throw invalid('infoElements', 'reach nobody, since the incident has no topic');
      return null;
    }
    const { id: topicId } = await this.reader.topicFor(caller, topic, 'topic');
    const input = { topic, messageType: UNLABELLED, infoElements };
    const { content, warnings = [] } = await this.reader.read(caller, producerIdOf(caller), input, '');
    request.warnings.push(
      ...(await this.leftOut.warnings(topicId, content.infoElements, 'infoElements')),
      ...warnings,
    );
    return { topicId, infoElements: content.infoElements };
  }

  /**
   * New words are news while the incident lasts, and so is its reopening, since nothing was sent while it was
   * over. Other new times are not, or keeping an all-clear on the board for longer would repeat the alarm.
   */
  private async tellOfEdit(
    transaction: Transaction,
    caller: Caller,
    before: Incident,
    after: Incident,
  ): Promise<Told> {
    const statement = statementOf(after);
    if (!statement) return {};
    await this.followups.retime(transaction, after);
    const now = new Date();
    const hadEnded = before.expiresAt <= now;
    const isNews = after.expiresAt > now && (hadEnded || wordsOf(before) !== wordsOf(after));
    // Those who believe it is going on must hear at once. One that had ended begins anew, at its start.
    const sendAt = hadEnded && after.startsAt > now ? after.startsAt : undefined;
    return isNews ? this.followups.restate(transaction, caller, after, statement, sendAt) : {};
  }
}
