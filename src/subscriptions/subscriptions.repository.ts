import { Injectable } from '@nestjs/common';
import { addressFilter } from '../delivery/addresses';
import { ChannelType } from '../channel-types/channel-types';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { pageBytesOf } from '../platform/http/large-answers';
import { SubscriptionAreasRepository } from './subscription-areas.repository';
import { Terms } from './subscription-reader';
import { SubscriptionFilter } from './subscription.dto';
import { SubscriptionEntity } from './subscription.entity';

/** Which subscriptions a call is about. */
export interface Selection {
  id?: string;
  consumerId?: string;
  filter?: SubscriptionFilter;
}

export interface StoredSubscription extends SubscriptionEntity {
  topic: string;
  /** Roughly how large its areas are. */
  bytes: number;
}

export interface ConsumersTerms extends Terms {
  consumerId: string;
}

/** Apart from its geometry. */
const BYTES_OF_AN_AREA = 200;
const GIVEN = `json_to_recordset($1) AS given (
  "consumerId" uuid, "topicId" uuid, enabled boolean, expression text, features json, "channelTypes" text[],
  timing json, "hasAreas" boolean
)`;
const TERM_COLUMNS = 'topic_id, expression, features, channel_types, timing, has_areas';
const GIVEN_TERMS =
  'given."topicId", given.expression, given.features, given."channelTypes", given.timing, given."hasAreas"';

function asGiven(subscriptions: ConsumersTerms[]): string {
  return JSON.stringify(
    subscriptions.map((terms) => ({ ...terms, areas: undefined, hasAreas: terms.areas.length > 0 })),
  );
}

function conditionsOf({ id, consumerId, filter }: Selection): Conditions {
  return new Conditions()
    .add('s.id = ?', id)
    .add('s.consumer_id = ?', consumerId)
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
    private readonly deliveries: DeliveriesRepository,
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

  async insert(transaction: Transaction, terms: ConsumersTerms): Promise<string> {
    const { id } = await transaction.one<{ id: string }>(
      `INSERT INTO subscription (consumer_id, enabled, ${TERM_COLUMNS})
       SELECT "consumerId", coalesce(enabled, true), ${GIVEN_TERMS} FROM ${GIVEN} RETURNING id`,
      [asGiven([terms])],
    );
    await this.finishSaving(transaction, id, terms);
    return id;
  }

  /** False if it is gone. */
  async update(transaction: Transaction, id: string, terms: ConsumersTerms): Promise<boolean> {
    const updated = await transaction.execute(
      `UPDATE subscription s SET enabled = coalesce(given.enabled, s.enabled), updated_at = now(), (${TERM_COLUMNS}) = (${GIVEN_TERMS})
       FROM ${GIVEN} WHERE s.id = $2`,
      [asGiven([terms]), id],
    );
    if (updated > 0) await this.finishSaving(transaction, id, terms);
    return updated > 0;
  }

  /** Never enables what is disabled or drops someone's quiet hours. A topic that they have left is added as disabled. */
  async import(transaction: Transaction, subscriptions: ConsumersTerms[]): Promise<void> {
    if (subscriptions.length === 0) return;
    const saved = await transaction.rows<{ id: string; pair: string }>(
      `INSERT INTO subscription AS s (consumer_id, enabled, ${TERM_COLUMNS})
       SELECT "consumerId", coalesce(enabled, true) AND (
                SELECT count(*) = 0 FROM opt_out WHERE consumer_id = given."consumerId" AND topic_id = given."topicId"
              ), ${GIVEN_TERMS}
       FROM ${GIVEN}
       ON CONFLICT (consumer_id, topic_id) DO UPDATE
       SET enabled = s.enabled AND excluded.enabled, updated_at = now(), expression = excluded.expression,
           features = excluded.features, channel_types = excluded.channel_types, has_areas = excluded.has_areas,
           timing = coalesce(excluded.timing, s.timing)
       RETURNING id, consumer_id::text || topic_id AS pair`,
      [asGiven(subscriptions)],
    );
    const byPair = new Map(subscriptions.map((terms) => [terms.consumerId + terms.topicId, terms]));
    await this.areas.replace(
      transaction,
      saved.flatMap(({ id, pair }) => {
        const terms = byPair.get(pair);
        return terms ? [{ ...terms, id }] : [];
      }),
    );
  }

  setEnabled(selection: Selection, enabled: boolean): Promise<boolean> {
    return this.set(selection, 'enabled', enabled);
  }

  setChannelTypes(selection: Selection, channelTypes: ChannelType[] | null): Promise<boolean> {
    return this.set(selection, 'channel_types', channelTypes);
  }

  /** Deleting one person's subscription is their leaving. Clearing out many is only that for the disabled ones. */
  async delete(selection: Selection): Promise<number> {
    const where = conditionsOf(selection);
    const isPersonal = where.bind(Boolean(selection.consumerId ?? selection.id));
    const { count } = await this.database.one<{ count: number }>(
      `WITH deleted AS (DELETE FROM subscription s WHERE ${where.sql} RETURNING consumer_id, topic_id, enabled),
       remembered AS (
         INSERT INTO opt_out SELECT consumer_id, topic_id FROM deleted WHERE ${isPersonal} OR NOT enabled ON CONFLICT DO NOTHING
       )
       SELECT count(*)::int FROM deleted`,
      where.parameters,
    );
    return count;
  }

  private async set(
    selection: Selection,
    column: 'enabled' | 'channel_types',
    value: unknown,
  ): Promise<boolean> {
    const where = conditionsOf(selection);
    const sql = `UPDATE subscription s SET ${column} = ${where.bind(value)}, updated_at = now() WHERE ${where.sql}`;
    return (await this.database.execute(sql, where.parameters)) > 0;
  }

  private async finishSaving(transaction: Transaction, id: string, terms: ConsumersTerms): Promise<void> {
    await this.areas.replace(transaction, [{ ...terms, id }]);
    await this.deliveries.reconsiderHeld(transaction, terms.consumerId, id);
    await transaction.execute('DELETE FROM opt_out WHERE consumer_id = $1 AND topic_id = $2', [
      terms.consumerId,
      terms.topicId,
    ]);
  }
}
