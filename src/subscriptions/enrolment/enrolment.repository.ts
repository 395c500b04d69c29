import { Injectable } from '@nestjs/common';
import { groupKey } from '../../consumers/groups';
import type { NamedValue } from '../../matching/parameters';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import type { SubscriberCounts } from './enrolment.dto';

export interface Candidates {
  topicId: string;
  group?: string;
}

export interface Enrolled {
  id: string;
  consumerId: string;
  hasPlace: boolean;
}

// These are over the consumer `c`, with the topic in $1 and the group's key in $2.
const IN_GROUP = '($2::text IS NULL OR c.group_keys @> ARRAY[$2::text])';
const ACTIVE = 'subscription s WHERE s.consumer_id = c.id AND s.enabled';
const HAS_PLACE = `EXISTS (SELECT FROM ${ACTIVE} AND s.has_areas)`;
const TIES = `(SELECT topic_id FROM subscription WHERE consumer_id = c.id
               UNION ALL SELECT topic_id FROM opt_out WHERE consumer_id = c.id) ties`;
/** Someone who has left every topic that they had wants no new one. Someone who signed up chose their own. */
const MAY_BE_ADDED = `(
  NOT EXISTS (SELECT FROM ${TIES} WHERE topic_id = $1)
  AND (EXISTS (SELECT FROM ${ACTIVE}) OR NOT EXISTS (SELECT FROM ${TIES}))
  AND NOT EXISTS (SELECT FROM signed_up WHERE consumer_id = c.id)
)`;
/** Null, which is every channel, unless each of their subscriptions names its channels. */
const CHANNELS = `(SELECT CASE WHEN bool_and(s.channel_types IS NOT NULL)
  THEN ARRAY(SELECT DISTINCT unnest(s.channel_types) FROM ${ACTIVE}) END FROM ${ACTIVE})`;
const QUIET_HOURS = `(SELECT json_build_object('quietHours', s.timing -> 'quietHours')
  FROM ${ACTIVE} AND s.timing ->> 'quietHours' IS NOT NULL ORDER BY s.id LIMIT 1)`;

const AREA = 'box, code_key, code_type, code_value, name, geometry, bytes';

function parametersOf({ topicId, group }: Candidates): unknown[] {
  return [topicId, group === undefined ? null : groupKey(group)];
}

@Injectable()
export class EnrolmentRepository {
  constructor(private readonly database: Database) {}

  count(candidates: Candidates): Promise<SubscriberCounts> {
    return this.database.one(
      `WITH people AS (
         SELECT c.id FROM consumer c WHERE ${IN_GROUP}
       ), ties AS (
         SELECT consumer_id AS id, bool_or(topic_id = $1) AS is_tied, bool_or(enabled) AS is_active,
                bool_or(enabled AND has_areas) AS has_place, bool_or(enabled AND topic_id = $1) AS is_subscribed,
                bool_or(enabled AND topic_id = $1 AND NOT has_areas) AS is_everywhere
         FROM (SELECT consumer_id, topic_id, enabled, has_areas FROM subscription
               UNION ALL SELECT consumer_id, topic_id, false, false FROM opt_out) all_ties
         GROUP BY consumer_id
       ), judged AS (
         SELECT ties.*, signed_up.consumer_id IS NULL AND coalesce(is_active AND NOT is_tied, true) AS may_be_added
         FROM people LEFT JOIN ties USING (id) LEFT JOIN signed_up ON signed_up.consumer_id = people.id
       )
       SELECT count(*) FILTER (WHERE is_subscribed)::int AS subscribed,
              count(*) FILTER (WHERE is_everywhere)::int AS everywhere,
              count(*) FILTER (WHERE may_be_added AND has_place)::int AS "withPlace",
              count(*) FILTER (WHERE may_be_added AND has_place IS NOT TRUE)::int AS "withoutPlace",
              count(*) FILTER (WHERE NOT may_be_added AND is_subscribed IS NOT TRUE)::int AS "leftAlone"
       FROM judged`,
      parametersOf(candidates),
    );
  }

  /** The next people in order of id, who cannot change their subscriptions until the transaction ends. */
  async lockNext(transaction: Transaction, limit: number, after?: string): Promise<string[]> {
    const rows = await transaction.rows<{ id: string }>(
      'SELECT id FROM consumer WHERE $2::uuid IS NULL OR id > $2 ORDER BY id LIMIT $1 FOR NO KEY UPDATE',
      [limit, after ?? null],
    );
    return rows.map(({ id }) => id);
  }

  /** Their areas are still to be written. */
  subscribe(
    transaction: Transaction,
    candidates: Candidates,
    consumerIds: string[],
    terms: { features: NamedValue[]; needsPlace: boolean; givesAreas: boolean },
  ): Promise<Enrolled[]> {
    return transaction.rows(
      `WITH chosen AS (
         SELECT c.id, ${HAS_PLACE} AS has_place, ${CHANNELS} AS channels, ${QUIET_HOURS} AS timing
         FROM consumer c WHERE c.id = ANY($3) AND ${IN_GROUP} AND ${MAY_BE_ADDED}
       ), added AS (
         INSERT INTO subscription (id, consumer_id, topic_id, enabled, is_manual, features, channel_types, timing, has_areas)
         SELECT ordered_uuid(), id, $1, true, true, $4::json, channels, timing, has_place OR $6
         FROM chosen WHERE has_place OR NOT $5 RETURNING id, consumer_id
       )
       SELECT added.id, consumer_id AS "consumerId", has_place AS "hasPlace"
       FROM added JOIN chosen ON chosen.id = added.consumer_id`,
      [
        ...parametersOf(candidates),
        consumerIds,
        JSON.stringify(terms.features),
        terms.needsPlace,
        terms.givesAreas,
      ],
    );
  }

  /** Gives each subscription every distinct area of its consumer's other enabled ones. */
  async copyOwnAreas(transaction: Transaction, ids: string[]): Promise<void> {
    await transaction.execute(
      `INSERT INTO subscription_area (subscription_id, position, topic_id, ${AREA})
       SELECT id, row_number() OVER (PARTITION BY id ORDER BY source, position) - 1, topic_id, ${AREA}
       FROM (
         SELECT DISTINCT ON (made.id, code_key, md5(geometry::text))
                made.id, made.topic_id, other.id AS source, position, ${AREA}
         FROM subscription made
         JOIN subscription other ON other.consumer_id = made.consumer_id AND other.id <> made.id AND other.enabled
         JOIN subscription_area ON subscription_id = other.id
         WHERE made.id = ANY($1) ORDER BY made.id, code_key, md5(geometry::text), other.id, position
       ) own`,
      [ids],
    );
  }

  async copyAreas(transaction: Transaction, fromId: string, toIds: string[]): Promise<void> {
    await transaction.execute(
      `INSERT INTO subscription_area (subscription_id, position, topic_id, ${AREA})
       SELECT id, position, topic_id, ${AREA} FROM subscription_area, unnest($2::uuid[]) id WHERE subscription_id = $1`,
      [fromId, toIds],
    );
  }
}
