import { Injectable } from '@nestjs/common';
import { followupKindOf } from '../delivery/standing';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import { LIMITS } from '../platform/limits';
import { PRIORITIES } from '../platform/queue/workload';
import { AGENT_MEMBERS, conditionsOf, InboxFilter, InboxPage, sortKeyOf } from './inbox-filter';
import { InboxSettings } from './inbox-settings';
import type { EntryRow } from './message-view';

const ID_BYTES = 16;
const BATCH_ROWS = 250;
const BATCH_BYTES = 4_000_000;

/** The ids of a listing, packed. Its messages are then read in batches, and a slow reader holds no connection. */
export class Listing {
  constructor(
    readonly total: number,
    private readonly packed: Buffer,
  ) {}

  *ids(): Generator<string> {
    for (let at = 0; at < this.packed.length; at += ID_BYTES)
      yield this.packed.toString('hex', at, at + ID_BYTES);
  }
}

@Injectable()
export class InboxRepository {
  constructor(
    private readonly database: Database,
    private readonly settings: InboxSettings,
  ) {}

  async count(filter: InboxFilter): Promise<{ total: number; unseen: number }> {
    const where = conditionsOf(filter, this.settings.alertType);
    return this.database.one(
      `SELECT count(*)::int AS total, (count(*) FILTER (WHERE NOT seen))::int AS unseen FROM inbox_entry e WHERE ${where.sql}`,
      where.parameters,
    );
  }

  /** The id breaks ties, so that pages neither overlap nor leave a gap. */
  async list(filter: InboxFilter, page: InboxPage): Promise<Listing> {
    const { sortDir, limit, offset } = page;
    const where = conditionsOf(filter, this.settings.alertType);
    const key = sortKeyOf(page, where, this.settings.alertType);
    const order = `ORDER BY key ${sortDir}, id ${sortDir}`;
    const { total, ids } = await this.database.one<{ total: number; ids: Buffer | null }>(
      `WITH matching AS MATERIALIZED (SELECT e.id, ${key} AS key FROM inbox_entry e WHERE ${where.sql})
       SELECT (SELECT count(*)::int FROM matching) AS total, string_agg(uuid_send(id), '' ${order}) AS ids
       FROM (SELECT * FROM matching ${order} LIMIT ${where.bind(limit)} OFFSET ${where.bind(offset)}) page`,
      where.parameters,
    );
    return new Listing(total, ids ?? Buffer.alloc(0));
  }

  /** The entries in the order of `ids`, a bounded batch at a time. Those deleted meanwhile are left out. */
  async *load(
    username: string,
    ids: Iterable<string>,
    session: Session = this.database,
  ): AsyncGenerator<EntryRow[]> {
    const waiting: string[] = [];
    const next = async (): Promise<EntryRow[]> => {
      const rows = await this.firstOf(session, username, waiting);
      const last = rows.at(-1);
      waiting.splice(0, last?.isFull ? last.place : waiting.length);
      return rows;
    };
    for (const id of ids) if (waiting.push(id) === BATCH_ROWS) yield await next();
    while (waiting.length > 0) yield await next();
  }

  /** Sets the text that a notification's forwarded copies carry. */
  async wordCopies(session: Session, notificationId: string, text: string): Promise<void> {
    await session.execute(
      `UPDATE message SET content = (content::jsonb || jsonb_build_object('text', $2::text))::json
       WHERE notification_id = $1 AND variant ->> 'channel' = 'FORWARD'`,
      [notificationId, text],
    );
  }

  /** A notification's size stands for its message's, up to the most that a message can hold. */
  private firstOf(
    session: Session,
    username: string,
    ids: string[],
  ): Promise<(EntryRow & { place: number; isFull: boolean })[]> {
    return session.rows(
      `SELECT e.place::int, e.so_far >= $3 AS "isFull", e.id, $1::text AS username, e.message_id AS "messageId", e.seen,
              e.deleted, e.created_at AS "createdAt", m.content, m.variant ->> 'language' AS language,
              m.notification_id AS "notificationId", e.message_type AS "messageType", e.topic, e.producer_id AS "producerId",
              coalesce(array_position($6::text[], m.variant ->> 'priority') - 1, e.rank) AS rank,
              CASE WHEN m.variant -> 'priority' IS NULL THEN e.expires_at ELSE (m.variant ->> 'expiresAt')::timestamptz END AS "expiresAt",
              ${followupKindOf('m.variant', 'e.followup')} AS followup, $5::text AS "alertType",
              CASE WHEN e.latest_id IS NOT NULL THEN ${AGENT_MEMBERS} END AS "firstShown"
       FROM (
         SELECT *, sum(bytes) OVER (ORDER BY place) AS so_far
         FROM unnest($2::uuid[]) WITH ORDINALITY AS wanted (wanted_id, place),
         LATERAL (SELECT * FROM inbox_entry WHERE username = $1 AND id = wanted_id AND NOT deleted OFFSET 0) entry,
         LATERAL (
           SELECT message_type, topic, producer_id, rank, expires_at, least(bytes, $4) AS bytes,
                  CASE audience ->> 'cancels' WHEN 'true' THEN 'cancel' WHEN 'false' THEN 'update' END AS followup
           FROM notification WHERE id = coalesce(latest_id, notification_id) OFFSET 0
         ) n
       ) e, LATERAL (SELECT * FROM message WHERE id = e.message_id OFFSET 0) m
       WHERE e.so_far - e.bytes < $3 ORDER BY e.place`,
      [username, ids, BATCH_BYTES, LIMITS.bodyBytes, this.settings.alertType, PRIORITIES],
    );
  }
}
