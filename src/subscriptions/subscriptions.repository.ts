import { Injectable } from '@nestjs/common';
import { addressFilter } from '../delivery/addresses';
import { ChannelType } from '../channel-types/channel-types';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { pageBytesOf } from '../platform/http/large-answers';
import { AREAS_DIGEST, StoredTerms, SubscriptionRow } from './stored-terms';
import { AreasOfSubscription, SubscriptionAreasRepository } from './subscription-areas.repository';
import { SubscriptionFilter } from './subscription.dto';
import { SubscriptionEntity, Term } from './subscription.entity';

/** Which subscriptions a call is about. */
export interface Selection {
  id?: string;
  consumerId?: string;
  topicId?: string;
  filter?: SubscriptionFilter;
}

export interface StoredSubscription extends Omit<
  SubscriptionEntity,
  'switchedOffBy' | 'isManual' | 'ownChanges'
> {
  topic: string;
  /** Roughly how large its areas are. */
  bytes: number;
}

/** Apart from its geometry. */
const BYTES_OF_AN_AREA = 200;
const GIVEN = 'json_populate_recordset(NULL::subscription, $1) given';
const CHANGEABLE =
  'topic_id, enabled, switched_off_by, is_manual, own_changes, expression, features, channel_types, timing, has_areas';

/** A missing key is null too, and quicker to write and to parse. */
function asGiven(subscriptions: SubscriptionRow[]): string {
  return JSON.stringify(
    subscriptions.map((row) => ({
      id: row.id,
      consumer_id: row.consumerId,
      topic_id: row.topicId,
      enabled: row.enabled,
      switched_off_by: row.switchedOffBy ?? undefined,
      is_manual: row.isManual,
      own_changes: row.ownChanges,
      expression: row.expression ?? undefined,
      features: row.features,
      channel_types: row.channelTypes ?? undefined,
      timing: row.timing ?? undefined,
      has_areas: row.hasAreas,
    })),
  );
}

function withAreas(subscriptions: SubscriptionRow[]): AreasOfSubscription[] {
  return subscriptions.flatMap(({ id, topicId, areas }) => (areas ? { id, topicId, areas } : []));
}

/** SQL for `own_changes` once a term is set. `isChanged` is a condition. */
function ownChangesAfter(term: Term, isChanged: string, isOwn: boolean): string {
  const others = `array_remove(own_changes, '${term}')`;
  return `CASE WHEN ${isChanged} THEN ${others}${isOwn ? ` || '{${term}}'` : ''} ELSE own_changes END`;
}

function conditionsOf({ id, consumerId, topicId, filter }: Selection): Conditions {
  return new Conditions()
    .add('s.id = ?', id)
    .add('s.consumer_id = ?', consumerId)
    .add('s.topic_id = ?', topicId)
    .add('s.topic_id IN (SELECT id FROM topic WHERE name = ANY(?))', filter?.topics)
    .add('s.enabled = ?', filter?.enabled)
    .add(
      's.consumer_id IN (SELECT consumer_id FROM address WHERE lower(value) = ANY(?))',
      addressFilter(filter?.addresses),
    )
    .add(
      `s.channel_types && ?::text[] OR s.channel_types IS NULL
         AND EXISTS (SELECT FROM address a WHERE a.consumer_id = s.consumer_id AND a.type = ANY(?))`,
      filter?.channelType,
    );
}

@Injectable()
export class SubscriptionsRepository {
  constructor(
    private readonly database: Database,
    private readonly areas: SubscriptionAreasRepository,
  ) {}

  list(
    selection: Selection,
    limit: number,
    cursor?: string,
    session: Session = this.database,
  ): Promise<StoredSubscription[]> {
    const where = conditionsOf(selection).add('s.id > ?', cursor);
    return session.rows(
      `SELECT s.id, s.consumer_id AS "consumerId", s.topic_id AS "topicId", t.name AS topic, s.enabled, s.expression, s.features,
              s.channel_types AS "channelTypes", s.timing, s.has_areas AS "hasAreas", s.created_at AS "createdAt", s.updated_at AS "updatedAt",
              (SELECT coalesce(sum(${BYTES_OF_AN_AREA} + coalesce(bytes, ${pageBytesOf('geometry')}, 0)), 0)::float8 FROM subscription_area WHERE subscription_id = s.id) AS bytes
       FROM subscription s JOIN topic t ON t.id = s.topic_id
       WHERE ${where.sql} ORDER BY s.id LIMIT ${where.bind(limit)}`,
      where.parameters,
    );
  }

  async find(selection: Selection, session?: Session): Promise<StoredSubscription | undefined> {
    return (await this.list(selection, 1, undefined, session)).at(0);
  }

  termsOf(
    transaction: Transaction,
    consumerIds: string[],
    { locked }: { locked: boolean },
  ): Promise<StoredTerms[]> {
    return transaction.rows(
      `SELECT id, consumer_id AS "consumerId", topic_id AS "topicId", enabled, switched_off_by AS "switchedOffBy",
              is_manual AS "isManual", own_changes AS "ownChanges", expression, features, channel_types AS "channelTypes", timing,
              has_areas AS "hasAreas", CASE WHEN has_areas THEN ${AREAS_DIGEST} END AS "areasDigest"
       FROM subscription s WHERE consumer_id = ANY($1) ${locked ? 'FOR NO KEY UPDATE' : ''}`,
      [consumerIds],
    );
  }

  async insert(transaction: Transaction, subscriptions: SubscriptionRow[]): Promise<void> {
    if (subscriptions.length === 0) return;
    await transaction.execute(
      `INSERT INTO subscription (id, consumer_id, ${CHANGEABLE}) SELECT id, consumer_id, ${CHANGEABLE} FROM ${GIVEN}`,
      [asGiven(subscriptions)],
    );
    await this.areas.insert(transaction, withAreas(subscriptions));
  }

  /** They must be locked. */
  async update(transaction: Transaction, subscriptions: SubscriptionRow[]): Promise<void> {
    if (subscriptions.length === 0) return;
    await transaction.execute(
      `UPDATE subscription s SET updated_at = now(), (${CHANGEABLE}) = (${CHANGEABLE.replace(/\w+/g, 'given.$&')})
       FROM ${GIVEN} WHERE s.id = given.id AND s.id = ANY($2)`,
      [asGiven(subscriptions), subscriptions.map(({ id }) => id)],
    );
    await this.areas.replace(transaction, withAreas(subscriptions));
  }

  /** Disabling is an opt-out, whoever does it and whatever a list had said. Enabling ends one. */
  async setEnabled(
    selection: Selection,
    enabled: boolean,
    isOwn = true,
    session: Session = this.database,
  ): Promise<boolean> {
    const where = conditionsOf(selection);
    const value = where.bind(enabled);
    return session.exists(
      `WITH changed AS (
         UPDATE subscription s SET enabled = ${value}, switched_off_by = NULL, updated_at = now(),
                own_changes = ${ownChangesAfter('enabled', `enabled <> ${value}`, isOwn)}
         WHERE ${where.sql} RETURNING consumer_id, topic_id
       ),
       returned AS (DELETE FROM opt_out WHERE ${value} AND (consumer_id, topic_id) IN (SELECT * FROM changed))
       SELECT FROM changed`,
      where.parameters,
    );
  }

  async setChannelTypes(
    selection: Selection,
    channelTypes: ChannelType[] | null,
    isOwn: boolean,
  ): Promise<void> {
    const where = conditionsOf(selection);
    const value = where.bind(channelTypes);
    await this.database.execute(
      `UPDATE subscription s SET channel_types = ${value}, updated_at = now(),
              own_changes = ${ownChangesAfter('channelTypes', `channel_types IS DISTINCT FROM ${value}`, isOwn)}
       WHERE ${where.sql}`,
      where.parameters,
    );
  }

  /** For those that a list gave and takes back, which is no opt-out. */
  async withdraw(transaction: Transaction, ids: string[]): Promise<void> {
    if (ids.length > 0) await transaction.execute('DELETE FROM subscription WHERE id = ANY($1)', [ids]);
  }

  /** Deleting one person's subscription is their leaving. Clearing out many is only that for those who had opted out. */
  async delete(selection: Selection): Promise<number> {
    const where = conditionsOf(selection);
    const isPersonal = where.bind(Boolean(selection.consumerId ?? selection.id));
    const { count } = await this.database.one<{ count: number }>(
      `WITH deleted AS (DELETE FROM subscription s WHERE ${where.sql} RETURNING *),
       remembered AS (
         INSERT INTO opt_out SELECT consumer_id, topic_id FROM deleted WHERE ${isPersonal} OR NOT enabled AND switched_off_by IS NULL
         ON CONFLICT DO NOTHING
       )
       SELECT count(*)::int FROM deleted`,
      where.parameters,
    );
    return count;
  }
}
