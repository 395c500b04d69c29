import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import type { Credit, Life } from './cap-alert.entity';
import type { CapAlert, CapReference, Identity } from './document/cap-alert';
import type { Outline } from './intake/life/lineage';

export interface StoredAlert {
  id: string;
  warnings: string[];
  life: Life;
  isInForce: boolean;
  credit: Credit | null;
  familyId: string | null;
}

/** A document of a family, and what has become of it. */
export interface Relative extends Outline {
  familyId: string;
  isOpen: boolean;
  /** Null if it went to nobody. */
  threadId: string | null;
  credit: Credit | null;
  /** When its thread was cancelled by hand, if it was. */
  cancelledAt: Date | null;
}

export interface NewAlert {
  id: string;
  producerId: string;
  alert: CapAlert;
  warnings: string[];
  /** These two are absent for one that acts on nothing, such as a test. */
  outline?: Outline;
  familyId?: string;
  sourceId?: string;
  credit?: Credit;
  /** The ends that it implies wait for another poll. */
  isUnsettled?: boolean;
}

/** Of a long chain, only so many are looked at, beside those that are still in force. */
const RECENT_RELATIVES = 200;
const MOST_OTHERS_ASKED = 50;
/** Event numbers begin again each year. */
const EVENT_KEY_LASTS = `interval '60 days'`;

const NAMES_ALERT = 'a.identifier = r.identifier AND a.sender = ANY(r.senders) AND a.sent <@ r.sent';
const GIVEN_REFERENCES =
  'json_to_recordset($2) AS r (position smallint, identifier text, senders text[], sent tstzrange)';
const CANCELLED_AT = `(
  SELECT last.created_at FROM thread t JOIN notification last ON last.id = t.latest_id
  WHERE t.id = n.thread_id AND t.is_ended AND last.audience -> 'warning' IS NULL
    AND NOT EXISTS (SELECT FROM cap_alert WHERE notification_id = last.id)
)`;
/** Of `cap_alert a` and its `notification n`. */
export const IS_IN_FORCE = `a.life = 'open' AND coalesce(a.in_force_until > now(), true)
  AND NOT EXISTS (SELECT FROM thread WHERE id = n.thread_id AND is_ended)`;

function millisecondsOf(time: string): string {
  return `round(extract(epoch FROM ${time}) * 1000)::float8`;
}

function referenceRows({ links, sent: ownSent }: Outline): string {
  const at = (time: number): string => new Date(time).toISOString();
  const rows = links.map(({ senders, identifier, sent }, position) => ({
    ...{ position, identifier, senders },
    sent: sent === null ? `(,${at(ownSent)})` : `[${at(sent)},${at(sent)}]`,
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
    { identifier, sender, sent }: Identity,
  ): Promise<StoredAlert | undefined> {
    return transaction.first(
      `SELECT n.id, n.warnings, life, credit, family_id AS "familyId", ${IS_IN_FORCE} AS "isInForce"
       FROM cap_alert a JOIN notification n ON n.id = a.notification_id
       WHERE a.producer_id = $1 AND identifier = $2 AND sender = $3 AND sent = $4`,
      [producerId, identifier, sender, sent],
    );
  }

  /** The documents that it references or that reference it, and the latest that share a reference or an event with it. */
  async linkedTo(transaction: Transaction, producerId: string, outline: Outline): Promise<string[]> {
    const rows = await transaction.rows<{ id: string }>(
      `SELECT a.notification_id AS id FROM ${GIVEN_REFERENCES} JOIN cap_alert a ON a.producer_id = $1 AND ${NAMES_ALERT}
       UNION
       SELECT r.notification_id FROM (SELECT $3::text AS identifier, $4::text AS sender, $5::timestamptz AS sent) a
       JOIN cap_reference r ON r.producer_id = $1 AND ${NAMES_ALERT}
       UNION
       SELECT other.* FROM ${GIVEN_REFERENCES}, LATERAL (
         SELECT notification_id FROM cap_reference
         WHERE producer_id = $1 AND identifier = r.identifier AND senders && r.senders AND sent && r.sent LIMIT 1
       ) other
       UNION (
         SELECT notification_id FROM cap_alert
         WHERE event_keys <> '{}' AND event_keys && $6 AND producer_id = $1
           AND sent BETWEEN $5::timestamptz - ${EVENT_KEY_LASTS} AND $5::timestamptz + ${EVENT_KEY_LASTS}
         ORDER BY sent DESC LIMIT ${RECENT_RELATIVES}
       )`,
      [
        producerId,
        referenceRows(outline),
        outline.identifier,
        outline.sender,
        new Date(outline.sent),
        outline.eventKeys,
      ],
    );
    return rows.map(({ id }) => id);
  }

  /** These documents, and of their families the recent ones and the open ones. */
  relativesOf(transaction: Transaction, ids: string[]): Promise<Relative[]> {
    return transaction.rows(
      `WITH family AS (SELECT DISTINCT family_id AS id FROM cap_alert WHERE notification_id = ANY($1))
       SELECT n.id, a.sender, a.identifier, ${millisecondsOf('a.sent')} AS sent, a.replaces, a.ends, a.hazards,
              a.event_keys AS "eventKeys", a.family_id AS "familyId", a.life = 'open' AS "isOpen", a.credit,
              CASE WHEN n.audience ->> 'kind' <> 'nobody' THEN coalesce(n.thread_id, n.id) END AS "threadId",
              ${CANCELLED_AT} AS "cancelledAt", (
                SELECT coalesce(json_agg(json_build_object(
                  'identifier', r.identifier, 'senders', r.senders, 'sent', ${millisecondsOf('lower(r.sent)')}
                )), '[]') FROM cap_reference r WHERE r.notification_id = n.id
              ) AS links
       FROM cap_alert a JOIN notification n ON n.id = a.notification_id
       WHERE a.family_id IS NOT NULL AND a.notification_id = ANY($1::uuid[] || ARRAY(
         SELECT member.* FROM family, LATERAL (
           (SELECT notification_id FROM cap_alert WHERE family_id = family.id ORDER BY sent DESC LIMIT ${RECENT_RELATIVES})
           UNION SELECT notification_id FROM cap_alert WHERE family_id = family.id AND life = 'open'
         ) member
       )) ORDER BY n.id`,
      [ids],
    );
  }

  async documentsOf(transaction: Transaction, ids: string[]): Promise<Map<string, CapAlert>> {
    if (ids.length === 0) return new Map();
    const rows = await transaction.rows<{ id: string; document: CapAlert }>(
      'SELECT notification_id AS id, document FROM cap_alert WHERE notification_id = ANY($1)',
      [ids],
    );
    return new Map(rows.map(({ id, document }) => [id, document]));
  }

  async insert(transaction: Transaction, row: NewAlert): Promise<void> {
    const { id, producerId, alert, warnings, outline, familyId, sourceId, credit, isUnsettled } = row;
    const { identifier, sender, sent, msgType } = alert;
    const { replaces = false, ends = false, hazards = [], eventKeys = [] } = outline ?? {};
    await transaction.execute(
      `WITH warned AS (UPDATE notification SET warnings = $8 WHERE id = $1)
       INSERT INTO cap_alert (
         notification_id, producer_id, identifier, sender, sent, msg_type, document, family_id, replaces, ends, hazards,
         event_keys, source_id, credit, unsettled_since
       ) VALUES ($1, $2, $3, $4, $5, $6, $7, $9, $10, $11, $12, $13, $14, $15, CASE WHEN $16 THEN clock_timestamp() END)`,
      [
        ...[id, producerId, identifier, sender, sent, msgType, JSON.stringify(alert), warnings, familyId],
        ...[replaces, ends, hazards, eventKeys, sourceId, credit && JSON.stringify(credit), isUnsettled],
      ],
    );
    if (!outline?.links.length) return;
    await transaction.execute(
      `INSERT INTO cap_reference (notification_id, producer_id, position, identifier, senders, sent)
       SELECT $3, $1, r.* FROM ${GIVEN_REFERENCES}`,
      [producerId, referenceRows(outline), id],
    );
  }

  async join(transaction: Transaction, familyIds: string[], familyId: string): Promise<void> {
    const others = familyIds.filter((id) => id !== familyId);
    if (others.length > 0)
      await transaction.execute('UPDATE cap_alert SET family_id = $2 WHERE family_id = ANY($1)', [
        others,
        familyId,
      ]);
  }

  async setLives(transaction: Transaction, lives: { id: string; life: Life; until?: Date }[]): Promise<void> {
    if (lives.length === 0) return;
    await transaction.execute(
      `UPDATE cap_alert SET life = given.life, in_force_until = given.until
       FROM json_to_recordset($1) AS given (id uuid, life text, until timestamptz) WHERE notification_id = given.id`,
      [JSON.stringify(lives)],
    );
  }

  async inForceOf(sourceId: string): Promise<Identity[]> {
    return this.database.rows(
      `SELECT sender, identifier, document ->> 'sent' AS sent FROM cap_alert a JOIN notification n ON n.id = a.notification_id
       WHERE source_id = $1 AND ${IS_IN_FORCE}`,
      [sourceId],
    );
  }

  /** The latest notifications of the producer's other warnings of these hazards, as far as they may lie at the same place. */
  async othersInForce(transaction: Transaction, ids: string[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const rows = await transaction.rows<{ id: string }>(
      `SELECT DISTINCT coalesce((SELECT latest_id FROM thread WHERE id = n.thread_id), n.id) AS id
       FROM cap_alert gone JOIN notification own ON own.id = gone.notification_id,
            cap_alert a JOIN notification n ON n.id = a.notification_id
       WHERE gone.notification_id = ANY($1) AND ${IS_IN_FORCE} AND a.producer_id = gone.producer_id AND n.topic_id = own.topic_id
         AND a.family_id <> gone.family_id AND a.notification_id <> ALL($1) AND a.hazards && gone.hazards
         AND (cardinality(n.boxes) = 0 OR cardinality(own.boxes) = 0 OR EXISTS (SELECT FROM unnest(own.boxes) box WHERE box && ANY(n.boxes)))
       ORDER BY id DESC LIMIT $2`,
      [ids, MOST_OTHERS_ASKED],
    );
    return rows.map(({ id }) => id);
  }

  /** The families in which a document taken before this time still holds back an end. Without a source, of any. */
  unsettled(takenBefore: Date, sourceId?: string): Promise<{ producerId: string; familyId: string }[]> {
    return this.database.rows(
      `SELECT DISTINCT producer_id AS "producerId", family_id AS "familyId" FROM cap_alert
       WHERE unsettled_since < $1 AND ($2::uuid IS NULL OR source_id = $2)`,
      [takenBefore, sourceId],
    );
  }

  /** Resolves to the last of those that it settled, and whether the family has later ones. */
  settle(
    transaction: Transaction,
    familyId: string,
    takenBefore: Date,
    sourceId?: string,
  ): Promise<{ id: string; hasLater: boolean } | undefined> {
    return transaction.first(
      `WITH settled AS (
         UPDATE cap_alert SET unsettled_since = NULL
         WHERE family_id = $1 AND unsettled_since < $2 AND ($3::uuid IS NULL OR source_id = $3) RETURNING notification_id AS id
       )
       SELECT id, EXISTS (
         SELECT FROM cap_alert WHERE family_id = $1 AND unsettled_since IS NOT NULL AND notification_id > settled.id
       ) AS "hasLater" FROM settled ORDER BY id DESC LIMIT 1`,
      [familyId, takenBefore, sourceId],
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
