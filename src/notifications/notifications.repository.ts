import { Injectable } from '@nestjs/common';
import type { Action } from '../audit/actions';
import type { Actor } from '../audit/actor';
import { recording } from '../audit/audit.repository';
import { Coalescer } from '../platform/database/coalescer';
import { Database } from '../platform/database/database';
import { Session } from '../platform/database/session';
import { pageBytesOf } from '../platform/http/large-answers';
import { TimeSlice } from '../platform/time/time-slice';
import { Notification, NotificationEntity } from './notification.entity';

export const NOTIFICATION_COLUMNS = `n.id, n.producer_id AS "producerId", n.topic, n.topic_id AS "topicId",
  n.message_type AS "messageType", n.reference_ids AS "referenceIds", n.content, n.audience, n.owner, n.origins, n.rank,
  n.send_at AS "sendAt", n.expires_at AS "expiresAt", n.created_at AS "createdAt"`;

export type NewNotification = Omit<Notification, 'id' | 'createdAt'> &
  Pick<NotificationEntity, 'boxes' | 'warnings' | 'idempotencyKey' | 'requestHash'> & {
    /** Without one, the audit trail does not record it. */
    actor?: Actor;
    action: Action;
    needsFanOut: boolean;
    mayBeSmall: boolean;
    /** Its id is no lower than this. */
    leastId?: string;
  };

export type EarlierRequest = Pick<NotificationEntity, 'id' | 'warnings'> & { requestHash: Buffer };

interface Stored {
  id: string;
  isSmall: boolean;
  isReady: boolean;
}

/** Larger content gets a statement and a fan-out of its own. */
const MOST_BYTES_IN_COMPANY = 65_536;

function asJson({ content, mayBeSmall, requestHash, ...row }: NewNotification): string {
  const text = JSON.stringify(content);
  const rest = {
    ...row,
    requestHash: requestHash?.toString('hex'),
    isSmall: mayBeSmall && text.length <= MOST_BYTES_IN_COMPANY,
  };
  return `{"content":${text},${JSON.stringify(rest).slice(1)}`;
}

@Injectable()
export class NotificationsRepository {
  private readonly inserts = new Coalescer((rows: string[]) => this.insertAll(this.database, rows));

  constructor(private readonly database: Database) {}

  /** Undefined if the idempotency key is taken. Outside a transaction, notifications that arrive together share a commit. */
  async insert(session: Session, row: NewNotification): Promise<Stored | undefined> {
    const slice = new TimeSlice();
    const json = asJson(row);
    if (slice.isSpent) await slice.next();
    if (session === this.database && json.length <= MOST_BYTES_IN_COMPANY) return this.inserts.run(json);
    return (await this.insertAll(session, [json]))[0];
  }

  find(id: string, session: Session = this.database): Promise<Notification | undefined> {
    return session.first(`SELECT ${NOTIFICATION_COLUMNS} FROM notification n WHERE id = $1`, [id]);
  }

  /** Those of `ids` that have yet to find all their recipients. */
  notFannedOut(ids: string[]): Promise<Notification[]> {
    const sql = `SELECT ${NOTIFICATION_COLUMNS} FROM notification n WHERE id = ANY($1) AND fanned_out_at IS NULL`;
    return this.database.rows(sql, [ids]);
  }

  exists(id: string): Promise<boolean> {
    return this.database.exists('SELECT FROM notification WHERE id = $1', [id]);
  }

  findByKey(session: Session, producerId: string, key: string): Promise<EarlierRequest | undefined> {
    return session.first(
      'SELECT id, warnings, request_hash AS "requestHash" FROM notification WHERE producer_id = $1 AND idempotency_key = $2',
      [producerId, key],
    );
  }

  async addWarning(id: string, warning: string): Promise<void> {
    await this.database.execute(
      'UPDATE notification SET warnings = warnings || $2::text WHERE id = $1 AND $2 <> ALL(warnings)',
      [id, warning],
    );
  }

  async erase(session: Session, usernames: string[]): Promise<void> {
    await session.execute('DELETE FROM inbox_entry WHERE username = ANY($1)', [usernames]);
    await session.execute('DELETE FROM notification WHERE owner = ANY($1)', [usernames]);
  }

  private async insertAll(session: Session, rows: string[]): Promise<(Stored | undefined)[]> {
    const results = await session.rows<Stored | { id: null }>(
      `WITH given AS MATERIALIZED (
         SELECT greatest(ordered_uuid(), "leastId") AS id, * FROM ROWS FROM (json_to_recordset($1) AS (
           "producerId" text, topic text, "topicId" uuid, "messageType" text, "referenceIds" text[], content json, boxes text[],
           audience json, owner text, origins uuid[], rank smallint, "sendAt" timestamptz, "expiresAt" timestamptz, warnings text[],
           "idempotencyKey" text, "requestHash" text, "isSmall" boolean, "needsFanOut" boolean, "leastId" uuid,
           actor json, action text
         )) WITH ORDINALITY
       ), stored AS (
         INSERT INTO notification (
           id, producer_id, topic, topic_id, message_type, reference_ids, content, bytes, boxes, audience, owner, origins, rank,
           send_at, expires_at, warnings, idempotency_key, request_hash, is_small, fan_out_due_at, fanned_out_at
         )
         SELECT id, "producerId", topic, "topicId", "messageType", "referenceIds", content, ${pageBytesOf('content')}, boxes::box[],
                audience, owner, origins, rank, "sendAt", "expiresAt", warnings, "idempotencyKey", decode("requestHash", 'hex'), "isSmall",
                CASE WHEN "needsFanOut" AND "sendAt" > now() THEN "sendAt" END, CASE WHEN NOT "needsFanOut" THEN now() END
         FROM given ON CONFLICT DO NOTHING
         RETURNING id, is_small AS "isSmall", fan_out_due_at IS NULL AND fanned_out_at IS NULL AS "isReady"
       ), recorded AS (${recording(`
         SELECT id, actor, action,
                json_strip_nulls(json_build_object('type', 'notification', 'id', id, 'topic', topic, 'of', origins[1])) AS subject
         FROM given JOIN stored USING (id) WHERE actor IS NOT NULL`)}
       )
       SELECT stored.* FROM given LEFT JOIN stored ON stored.id = given.id ORDER BY ordinality`,
      [`[${rows.join()}]`],
    );
    return results.map((result) => (result.id === null ? undefined : result));
  }
}
