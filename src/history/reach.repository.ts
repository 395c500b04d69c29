import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import { IS_ENDING, IS_PERSON, NEWS_AS_OF, ORIGINS, shownIn } from '../delivery/standing';
import type { State } from '../delivery/states';
import { Database } from '../platform/database/database';
import type { Outcome, PeopleQuery } from './reach.dto';

export interface PersonRow {
  /** The cursor. */
  id: string;
  consumerId: string | null;
  username: string;
  name: string | null;
  channel: ChannelType | null;
  address: string | null;
  outcome: Outcome;
  covered: boolean;
  /** The rest is read only for the unreached. This is the delivery that last missed them. */
  miss: { state: State; channel: ChannelType; error: string | null } | null;
  wasTried: boolean;
  hasSubscription: boolean;
  /** An address that would be used, were it enabled. */
  unused: { type: ChannelType; confirmed: boolean; reason: string | null } | null;
}

/** Of `notification n`: its own facts, and the update that is on its way to take its place, if there is one. */
const FACTS = `
  SELECT ${ORIGINS} AS origins, ${IS_ENDING} AS is_ending, t.is_ended, t.latest_id AS last_id,
         n.origins IS NOT NULL AND coalesce(n.audience ->> 'silent' = 'true', false) AS is_silent,
         (SELECT id FROM notification WHERE id = t.latest_id AND NOT t.is_ended AND fanned_out_at IS NULL) AS coming_id
  FROM (SELECT) one LEFT JOIN thread t ON t.id = n.thread_id OFFSET 0`;

const WAS_WARNED_IN_ANOTHER = `cardinality(f.origins) > 1 AND EXISTS (
  SELECT FROM inbox_entry other WHERE other.notification_id = ANY(f.origins) AND other.person = e.person AND other.told_by <> '{}'
)`;

/** In an agency's warning, each person has news of their own, and may have had their ending while it goes on. */
const ENDS = `coalesce(news.kind = 'ended', f.is_ending)`;

/**
 * The entries `e` of the people whom `notification n` is for, with those whom an update has yet to come to.
 * An ending is for those who may have been warned.
 */
const PEOPLE = `inbox_entry e LEFT JOIN LATERAL (${NEWS_AS_OF}) news ON true
  WHERE e.notification_id = origin AND ${IS_PERSON} AND NOT f.is_silent
    AND n.id BETWEEN coalesce(e.first_id, e.notification_id) AND greatest(${shownIn('e')}, f.coming_id)
    AND coalesce(news.kind IN ('new', 'changed') OR news.kind = 'ended' AND news.id = n.id, true)
    AND (NOT ${ENDS} OR e.cleared_id >= n.id OR e.told_by <> '{}' OR e.pending <> '{}' OR ${WAS_WARNED_IN_ANOTHER})`;

/** A later update carries the words of what it replaces, so it reaches a person for both. An ending does not. */
const OUTCOME = `CASE
  WHEN CASE WHEN ${ENDS} THEN e.cleared_id ELSE e.told_id END
    >= CASE WHEN ${shownIn('e')} >= n.id THEN coalesce(news.id, n.id) ELSE n.id END THEN 'reached'
  WHEN e.pending <> '{}' AND (f.is_ended IS NOT TRUE OR ${ENDS} OR (
    SELECT bool_or(notification_id <> f.last_id) FROM delivery WHERE id = ANY(e.pending)
  )) THEN 'waiting'
  WHEN ${shownIn('e')} < f.coming_id THEN 'waiting'
  ELSE 'unreached' END`;

/** The people of `notification n`, as a JSON object of counts by outcome. */
export const PEOPLE_BY_OUTCOME = `(
  SELECT coalesce(json_object_agg(outcome, count), '{}') FROM (
    SELECT outcome, count(*) FROM (${FACTS}) f, unnest(f.origins) origin, LATERAL (SELECT ${OUTCOME} AS outcome FROM ${PEOPLE} OFFSET 0) found
    GROUP BY outcome
  ) counted
)`;

/** Reads from the standings whom a notification has reached. */
@Injectable()
export class ReachRepository {
  constructor(private readonly database: Database) {}

  /** Each original's entries are read in the order of its index, so that a page costs the same however deep it lies. */
  people(
    notificationId: string,
    { outcome, cursor }: Pick<PeopleQuery, 'outcome' | 'cursor'>,
    limit: number,
  ): Promise<PersonRow[]> {
    return this.database.rows(
      `SELECT person AS id, consumer_id AS "consumerId", username, channel, address, outcome, covered, missed_by IS NOT NULL AS "wasTried",
              (SELECT name FROM consumer WHERE id = page.consumer_id),
              subscription_id IS NOT NULL AS "hasSubscription",
              (SELECT json_build_object('state', state, 'channel', channel, 'error', error) FROM delivery
               WHERE outcome = 'unreached' AND id = missed_by) AS miss,
              (SELECT json_build_object('type', type, 'confirmed', confirmed, 'reason', disabled_reason) FROM address a
               WHERE outcome = 'unreached' AND a.consumer_id = page.consumer_id AND NOT enabled
                 AND coalesce(type = ANY((SELECT channel_types FROM subscription WHERE id = page.subscription_id)::text[]), true)
               ORDER BY position LIMIT 1) AS unused
       FROM (
         SELECT found.* FROM notification n, LATERAL (${FACTS}) f, unnest(f.origins) origin, LATERAL (
           SELECT e.*, ${OUTCOME} AS outcome FROM ${PEOPLE} AND e.person > $3
             AND ($2::text[] IS NULL OR ${OUTCOME} = ANY($2))
           ORDER BY e.person LIMIT $4
         ) found WHERE n.id = $1 ORDER BY person LIMIT $4
       ) page ORDER BY person`,
      [notificationId, outcome, cursor ?? '0'.repeat(32), limit],
    );
  }
}
