import { Injectable } from '@nestjs/common';
import type { Latecomer } from '../../latecomers/latecomers.repository';
import { Database } from '../../platform/database/database';
import type { Session } from '../../platform/database/session';
import { IS_IN_FORCE } from '../cap-alerts.repository';

/** One with no end is in force for latecomers for a day, or while a source that lists all that is in force has it. */
const IS_CURRENT = `(a.in_force_until IS NOT NULL OR greatest(a.sent, n.created_at) > now() - interval '24 hours'
  OR EXISTS (SELECT FROM cap_source WHERE id = a.source_id AND enabled AND full_state))`;

/** The latest notification `w` of each warning in force. */
const WARNINGS = `(
  SELECT * FROM notification WHERE id = ANY(ARRAY(
    SELECT coalesce((SELECT latest_id FROM thread WHERE id = n.thread_id), n.id)
    FROM cap_alert a JOIN notification n ON n.id = a.notification_id
    WHERE ${IS_IN_FORCE} AND ${IS_CURRENT}
  ))
) w`;

// A code may match where there is no shape, so it is also looked for in the text. A country's has other spellings.
const MAY_TOUCH = `EXISTS (
  SELECT FROM subscription_area own WHERE own.subscription_id = s.id AND (
    coalesce(own.box, (SELECT box FROM geocode WHERE key = own.code_key)) && ANY(w.boxes)
    OR own.code_key LIKE 'HASC:%' OR own.code_key IS NOT NULL AND strpos(lower(w.content::text), lower(right(own.code_value, 5))) > 0
  )
)`;

@Injectable()
export class InForceRepository {
  constructor(private readonly database: Database) {}

  /** Urgent ones first. */
  async warnings(): Promise<string[]> {
    const rows = await this.database.rows<{ id: string }>(`SELECT id FROM ${WARNINGS} ORDER BY rank, id`);
    return rows.map(({ id }) => id);
  }

  /** The warnings that may cover some of these people, each with their subscriptions. Urgent ones first. */
  warningsNear(latecomers: Latecomer[]): Promise<{ id: string; subscriptionIds: string[] }[]> {
    return this.database.rows(
      `WITH s AS MATERIALIZED (
         SELECT DISTINCT s.id, s.topic_id, s.has_areas
         FROM json_to_recordset($1) AS given ("consumerId" uuid, "subscriptionId" uuid)
         JOIN subscription s ON s.consumer_id = "consumerId" AND s.id = coalesce("subscriptionId", s.id) AND s.enabled
       )
       SELECT w.id, array_agg(s.id) AS "subscriptionIds" FROM ${WARNINGS} JOIN s ON s.topic_id = w.topic_id
       WHERE NOT s.has_areas OR ${MAY_TOUCH} GROUP BY w.id, w.rank ORDER BY w.rank, w.id`,
      [JSON.stringify(latecomers)],
    );
  }

  /** Leaves out those that only an import has made or changed since the notification, since an import tells nobody. */
  async withoutImported(
    session: Session,
    notificationId: string,
    subscriptionIds: string[],
  ): Promise<string[]> {
    const rows = await session.rows<{ id: string }>(
      `SELECT id FROM subscription WHERE id = ANY($2)
         AND (is_manual OR own_changes <> '{}' OR updated_at <= (SELECT created_at FROM notification WHERE id = $1))`,
      [notificationId, subscriptionIds],
    );
    return rows.map(({ id }) => id);
  }

  /** New shapes may have given it an outline that it lacked. */
  async setBoxes(notificationId: string, boxes: string[]): Promise<void> {
    await this.database.execute('UPDATE notification SET boxes = $2::text[]::box[] WHERE id = $1', [
      notificationId,
      boxes,
    ]);
  }
}
