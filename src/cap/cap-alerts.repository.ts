import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { rankOf } from '../platform/queue/workload';
import type { CapAlert, CapReference } from './document/cap-alert';

/** An earlier alert that went out, and what has become of its thread. */
export interface Predecessor {
  id: string;
  topicId: string | null;
  /** The thread's last notification. */
  headId: string;
  isCancelled: boolean;
  /** These two are said of the thread's last notification. */
  isInForce: boolean;
  isUrgent: boolean;
  /** When the issuer last spoke in the thread, or when it was cancelled in another way. */
  latest: Date;
}

const NAMES_ALERT =
  'a.producer_id = $1 AND a.identifier = r.identifier AND a.sender = ANY(r.senders) AND a.sent <@ r.sent';
/** Whether an alert has come late that the thread of `notification n` references, itself or by way of one that was not sent. */
const MAY_HAVE_GAP = `EXISTS (
  SELECT FROM cap_alert a JOIN cap_reference r ON r.producer_id = $1 AND ${NAMES_ALERT} JOIN notification m ON m.id = r.notification_id
  WHERE a.came_late AND a.notification_id > n.origins[1] AND (m.thread_id = n.thread_id OR m.audience ->> 'kind' = 'nobody')
)`;
const GIVEN_REFERENCES =
  'json_to_recordset($2) AS r (position smallint, identifier text, senders text[], sent tstzrange)';

function referenceRows(alert: CapAlert): string {
  const rows = alert.references.map(({ sender, identifier, sent }, position) => ({
    position,
    identifier,
    senders: [sender, alert.sender],
    sent: sent ? `[${sent},${sent}]` : `(,${alert.sent})`,
  }));
  return JSON.stringify(rows);
}

@Injectable()
export class CapAlertsRepository {
  constructor(private readonly database: Database) {}

  /** A producer's alerts take turns, so that two copies, or an alert and its Cancel, cannot miss each other. */
  async lock(transaction: Transaction, producerId: string): Promise<void> {
    await transaction.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:cap:' || $1))`, [producerId]);
  }

  taken(
    transaction: Transaction,
    producerId: string,
    { identifier, sender, sent }: CapAlert,
  ): Promise<{ id: string; warnings: string[] } | undefined> {
    return transaction.first(
      `SELECT n.id, n.warnings FROM cap_alert a JOIN notification n ON n.id = a.notification_id
       WHERE a.producer_id = $1 AND identifier = $2 AND sender = $3 AND sent = $4`,
      [producerId, identifier, sender, sent],
    );
  }

  /**
   * What it references, also by way of alerts that came out of order, as far as that was sent. A follow-up leads
   * straight to its thread's originals, unless a late alert may lie between.
   */
  predecessors(transaction: Transaction, producerId: string, alert: CapAlert): Promise<Predecessor[]> {
    return transaction.rows(
      `WITH RECURSIVE named (id) AS (
         SELECT a.notification_id FROM ${GIVEN_REFERENCES} JOIN cap_alert a ON ${NAMES_ALERT}
         UNION
         SELECT earlier.id FROM named JOIN notification n USING (id), LATERAL (
           SELECT unnest(n.origins)
           UNION ALL
           SELECT a.notification_id FROM cap_reference r JOIN cap_alert a ON ${NAMES_ALERT}
           WHERE r.notification_id = n.id AND (n.origins IS NULL OR ${MAY_HAVE_GAP})
         ) earlier (id)
       )
       SELECT n.id, head.topic_id AS "topicId", head.id AS "headId", coalesce(t.is_ended, false) AS "isCancelled",
              coalesce(head.expires_at > now(), true) AS "isInForce", head.rank = $3 AS "isUrgent",
              greatest(
                (SELECT sent FROM cap_alert WHERE notification_id = n.id),
                (SELECT sent FROM notification m, LATERAL (SELECT sent FROM cap_alert WHERE notification_id = m.id AND NOT came_late OFFSET 0) a
                 WHERE m.thread_id = n.thread_id ORDER BY m.id DESC LIMIT 1),
                coalesce((SELECT sent FROM cap_alert WHERE notification_id = head.id), CASE WHEN t.is_ended THEN head.created_at END)
              ) AS latest
       FROM named JOIN notification n USING (id) LEFT JOIN thread t ON t.id = n.thread_id
       JOIN notification head ON head.id = coalesce(t.latest_id, n.id)
       WHERE n.audience ->> 'kind' <> 'nobody' ORDER BY n.id`,
      [producerId, referenceRows(alert), rankOf('urgent')],
    );
  }

  /** The msgTypes of what arrived before this alert and replaces it, at any remove. */
  async successors(
    transaction: Transaction,
    producerId: string,
    { identifier, sender, sent }: CapAlert,
  ): Promise<string[]> {
    const rows = await transaction.rows<{ msgType: string }>(
      `WITH RECURSIVE chain (producer_id, identifier, sender, sent, msg_type) AS (
         SELECT $1::text, $2::text, $3::text, $4::timestamptz, NULL::text
         UNION
         SELECT later.producer_id, later.identifier, later.sender, later.sent, later.msg_type
         FROM chain a JOIN cap_reference r ON r.producer_id = $1 AND ${NAMES_ALERT} JOIN cap_alert later USING (notification_id)
       )
       SELECT DISTINCT msg_type AS "msgType" FROM chain WHERE msg_type IS NOT NULL`,
      [producerId, identifier, sender, sent],
    );
    return rows.map(({ msgType }) => msgType);
  }

  async insert(
    transaction: Transaction,
    producerId: string,
    id: string,
    alert: CapAlert,
    { warnings, cameLate }: { warnings: string[]; cameLate: boolean },
  ): Promise<void> {
    const { identifier, sender, sent, msgType } = alert;
    await transaction.execute(
      `WITH warned AS (UPDATE notification SET warnings = $8 WHERE id = $1)
       INSERT INTO cap_alert (notification_id, producer_id, identifier, sender, sent, msg_type, document, came_late)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $9)`,
      [id, producerId, identifier, sender, sent, msgType, JSON.stringify(alert), warnings, cameLate],
    );
  }

  async insertReferences(
    transaction: Transaction,
    producerId: string,
    id: string,
    alert: CapAlert,
  ): Promise<void> {
    await transaction.execute(
      `INSERT INTO cap_reference (notification_id, producer_id, position, identifier, senders, sent)
       SELECT $3, $1, r.* FROM ${GIVEN_REFERENCES}`,
      [producerId, referenceRows(alert), id],
    );
  }

  async documentOf(notificationId: string): Promise<CapAlert | undefined> {
    const sql = 'SELECT document FROM cap_alert WHERE notification_id = $1';
    return (await this.database.first<{ document: CapAlert }>(sql, [notificationId]))?.document;
  }

  /** How CAP names these notifications, whether they came as CAP or not. */
  referencesTo(ids: string[]): Promise<(Omit<CapReference, 'sent'> & { sent: Date })[]> {
    return this.database.rows(
      `SELECT coalesce(a.sender, n.producer_id) AS sender, coalesce(a.identifier, n.id::text) AS identifier,
              coalesce(a.sent, greatest(n.created_at, n.send_at)) AS sent
       FROM notification n LEFT JOIN cap_alert a ON a.notification_id = n.id WHERE n.id = ANY($1) ORDER BY n.id`,
      [ids],
    );
  }
}
