import { Injectable } from '@nestjs/common';
import { ORIGINS } from '../../delivery/standing';
import { AFTER_MS } from '../../platform/database/after-ms';
import { Database } from '../../platform/database/database';
import type { Session, Transaction } from '../../platform/database/session';

/** On a topic with `repeatAfter`: which posts a notification may repeat, and for how long each holds the next back. */
export interface Series {
  id: string;
  windowMs: number;
}

/** A recipient: a consumer, or else an address. */
export interface Candidate {
  consumerId?: string;
  channel?: string;
  address?: string;
  fingerprint: string;
  hasAddress: boolean;
}

export interface HeldBack {
  /** Among the candidates. */
  position: number;
  repeatOf: string;
}

const ENDED_SERIES_DELETED_AT_ONCE = 10;

/** How many people `notification n` was held back from, and which notifications it repeated to them. */
export const HELD_BACK = `(
  SELECT json_build_object('people', count(*), 'repeatOf', json_agg(DISTINCT repeat_of))
  FROM held_repeat WHERE notification_id = n.id HAVING count(*) > 0
)`;

/** The notification that `notification n` repeated to `consumer c`. */
export const REPEAT_OF = '(SELECT repeat_of FROM held_repeat WHERE notification_id = n.id AND person = c.id)';

// Of the post `earlier` and the person's `inbox_entry e` for it. A preview stands in for a message that has no provider.
const HAS_IT_OR_WILL = `CASE
  WHEN e.id IS NULL THEN earlier.fanned_out_at IS NULL AND earlier.fan_out_error IS NULL
  WHEN NOT e.covered THEN false
  WHEN e.told_id IS NOT NULL OR e.pending <> '{}' THEN true
  WHEN e.missed_by IS NULL THEN NOT g."hasAddress"
  ELSE (SELECT state = 'previewed' FROM delivery WHERE id = e.missed_by)
END`;

const SORT_OUT = `
  WITH judged AS MATERIALIZED (
    SELECT g.position, g.person, g.fingerprint, (
      SELECT earlier.id FROM repeat_window w JOIN notification earlier ON earlier.id = w.notification_id
      LEFT JOIN inbox_entry e ON e.notification_id = w.notification_id AND e.person = w.person
      WHERE (w.person, w.series_id, w.fingerprint) = (g.person, $2, g.fingerprint)
        AND earlier.id <> n.id AND earlier.rank <= n.rank
        AND abs(extract(epoch FROM n.created_at - earlier.created_at)) * 1000 < $3
        AND coalesce(earlier.expires_at > now(), true) AND ${HAS_IT_OR_WILL}
    ) AS repeat_of
    FROM notification n, (
      SELECT ordinality::int - 1 AS position, person_of("consumerId", channel, address) AS person, fingerprint, "hasAddress"
      FROM ROWS FROM (
        json_to_recordset($4) AS ("consumerId" uuid, channel text, address text, fingerprint uuid, "hasAddress" boolean)
      ) WITH ORDINALITY
    ) g
    WHERE n.id = $1
  ), opened AS (
    INSERT INTO repeat_window AS w (person, series_id, fingerprint, notification_id)
    SELECT DISTINCT person, $2::uuid, fingerprint, $1::uuid FROM judged WHERE repeat_of IS NULL
    ON CONFLICT (person, series_id, fingerprint) DO UPDATE SET notification_id = excluded.notification_id, unsent_ids = ARRAY(
      SELECT DISTINCT post FROM unnest(w.unsent_ids || w.notification_id) post
      WHERE (SELECT pending <> '{}' FROM inbox_entry WHERE notification_id = post AND person = w.person)
    )
  ), released AS (
    DELETE FROM held_repeat WHERE notification_id = $1 AND person = ANY(ARRAY(SELECT person FROM judged WHERE repeat_of IS NULL))
  ), held AS (
    INSERT INTO held_repeat (notification_id, person, repeat_of)
    SELECT $1, person, repeat_of FROM judged j
    WHERE person NOT IN (SELECT person FROM judged WHERE repeat_of IS NULL)
      AND NOT EXISTS (SELECT FROM inbox_entry WHERE notification_id = $1 AND person = j.person OFFSET 0)
    ON CONFLICT DO NOTHING
  )
  SELECT position, repeat_of AS "repeatOf" FROM judged WHERE repeat_of IS NOT NULL`;

@Injectable()
export class RepeatsRepository {
  constructor(private readonly database: Database) {}

  /** The id of the series that a post continues, or else of a new one. */
  async join(fingerprint: string, windowMs: number, session: Session = this.database): Promise<string> {
    const { id } = await session.one<{ id: string }>(
      `INSERT INTO repeat_series AS s (fingerprint, id, ends_at) VALUES ($1, gen_random_uuid(), ${AFTER_MS} $2)
       ON CONFLICT (fingerprint) DO UPDATE
       SET id = CASE WHEN s.ends_at > now() THEN s.id ELSE excluded.id END, ends_at = excluded.ends_at
       RETURNING id`,
      [fingerprint, windowMs],
    );
    await session.execute(
      `DELETE FROM repeat_series WHERE fingerprint = ANY(ARRAY(
         SELECT fingerprint FROM repeat_series WHERE ends_at < now() LIMIT ${ENDED_SERIES_DELETED_AT_ONCE} FOR UPDATE SKIP LOCKED
       ))`,
    );
    return id;
  }

  /** Records who is held back, and opens a window for each of the others. The fan-outs of one series take turns. */
  sortOut(notificationId: string, { id, windowMs }: Series, candidates: Candidate[]): Promise<HeldBack[]> {
    return this.database.transaction(async (transaction) => {
      await transaction.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:series'), hashtext($1))`, [
        id,
      ]);
      return transaction.rows<HeldBack>(SORT_OUT, [notificationId, id, windowMs, JSON.stringify(candidates)]);
    });
  }

  /** That of the producer's notification, or of what it follows up. */
  async seriesOf(session: Session, producerId: string, notificationId: string): Promise<string | undefined> {
    const row = await session.first<{ id: string | null }>(
      `SELECT o.audience -> 'series' ->> 'id' AS id FROM notification n JOIN notification o ON o.id = ANY(${ORIGINS})
       WHERE n.id = $1 AND n.producer_id = $2`,
      [notificationId, producerId],
    );
    return row?.id ?? undefined;
  }

  /** The posts that someone was last sent or still waits for, and those that may still find someone. */
  async postsSent(session: Session, seriesId: string): Promise<string[]> {
    const rows = await session.rows<{ id: string }>(
      `SELECT unnest(unsent_ids || notification_id) AS id FROM repeat_window WHERE series_id = $1::text::uuid
       UNION SELECT id FROM notification WHERE fanned_out_at IS NULL AND audience -> 'series' ->> 'id' = $1 ORDER BY id`,
      [seriesId],
    );
    return rows.map(({ id }) => id);
  }

  async end(transaction: Transaction, seriesId: string): Promise<void> {
    await transaction.execute('DELETE FROM repeat_series WHERE id = $1', [seriesId]);
  }

  async erase(transaction: Transaction, consumerIds: string[]): Promise<void> {
    await transaction.execute(
      'WITH windows AS (DELETE FROM repeat_window WHERE person = ANY($1)) DELETE FROM held_repeat WHERE person = ANY($1)',
      [consumerIds],
    );
  }
}
