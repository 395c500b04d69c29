import { Injectable } from '@nestjs/common';
import type { Topic } from '../capabilities/topic.entity';
import { followupKindOf } from '../delivery/standing';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { LIMITS } from '../platform/limits';
import type { Followup } from '../rendering/bulletin';
import type { Language } from '../rendering/languages';

export interface EntrySelection {
  username: string;
  topic?: string;
  producerId?: string;
  from?: Date;
  before?: Date;
  /** Which end to keep. */
  keeps: 'oldest' | 'latest';
  limit: number;
}

export interface EntryRow {
  notificationId: string;
  /** The headline in the reader's language, or else the message type. */
  heading: string;
  producerId: string;
  producerName: string | null;
  topic: Pick<Topic, 'name' | 'titles' | 'description'> | null;
  followupKind: Followup['kind'] | null;
  language: Language | null;
  /** Null, with `text`, for an entry that is past the limit or the size of a page. */
  subject: string | null;
  text: string | null;
  published: Date;
  updated: Date;
}

@Injectable()
export class FeedsRepository {
  constructor(private readonly database: Database) {}

  /** From the end that is kept, with one more than fits if there is one. */
  entries({ username, topic, producerId, from, before, keeps, limit }: EntrySelection): Promise<EntryRow[]> {
    const where = new Conditions()
      .add('e.username = ? AND NOT e.deleted', username)
      .add('n.topic = ?', topic)
      .add('n.producer_id = ?', producerId)
      .add('e.created_at >= ?', from)
      .add('e.created_at < ?', before);
    const order = keeps === 'oldest' ? 'updated, id' : 'updated DESC, id DESC';
    const most = `${where.bind(limit)}::int`;
    return this.database.rows(
      `SELECT "notificationId", coalesce(CASE WHEN fits THEN worded.content ->> 'heading' END, n.message_type) AS heading,
              n.producer_id AS "producerId", p.name AS "producerName",
              CASE WHEN n.topic IS NOT NULL THEN json_build_object('name', n.topic, 'titles', coalesce(t.titles, '{}'), 'description', t.description) END AS topic,
              ${followupKindOf('variant', `CASE WHEN n.origins IS NULL THEN NULL WHEN n.audience ->> 'cancels' = 'true' THEN 'cancel' ELSE 'update' END`)} AS "followupKind",
              variant ->> 'language' AS language, published, updated,
              CASE WHEN fits THEN worded.content ->> 'subject' END AS subject, CASE WHEN fits THEN worded.content ->> 'text' END AS text
       FROM (
         SELECT page.*, m.notification_id AS shown_id, m.variant, m.content, row_number() OVER earlier AS position,
                row_number() OVER earlier <= ${most}
                  AND coalesce(sum(octet_length(m.content::text)) OVER earlier, 0) < ${LIMITS.pageBytes} AS fits
         FROM (
           SELECT e.id, coalesce(e.first_id, n.id) AS "notificationId", e.message_id, e.created_at AS updated,
                  CASE WHEN e.latest_id IS NOT DISTINCT FROM e.first_id THEN e.created_at ELSE coalesce(
                    (SELECT greatest(created_at, send_at) FROM notification WHERE id = e.first_id), greatest(n.created_at, n.send_at)
                  ) END AS published
           FROM inbox_entry e JOIN notification n ON n.id = e.notification_id
           WHERE ${where.sql} ORDER BY ${order} LIMIT ${most} + 1
         ) page JOIN (SELECT id AS message_id, notification_id, variant, content FROM message) m USING (message_id)
         WINDOW earlier AS (ORDER BY ${order} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
       ) worded
       JOIN notification n ON n.id = shown_id
       LEFT JOIN topic t ON t.id = n.topic_id LEFT JOIN producer p ON p.id = n.producer_id
       ORDER BY position`,
      where.parameters,
    );
  }
}
