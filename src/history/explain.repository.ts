import { Injectable } from '@nestjs/common';
import { REPEAT_OF } from '../notifications/repeats/repeats.repository';
import { type Change, NEWS_AS_OF, ORIGINS, shownIn } from '../delivery/standing';
import { Database } from '../platform/database/database';

/** What the record says of one person and one notification, and when their subscription was made and last changed. */
export interface PersonRecord {
  wasTold: boolean;
  /** They are in its thread because they were named. */
  wasNamed: boolean;
  /** They were named, and left out. */
  hadLeft: boolean;
  group: string | null;
  repeatOf: string | null;
  /** What a notification of an agency's warning was to them. `over` is where they had had their ending before. */
  change: Change | 'over' | null;
  isFannedOut: boolean;
  wasUnscheduled: boolean | null;
  subscribedLater: boolean | null;
  changedLater: boolean | null;
}

@Injectable()
export class ExplainRepository {
  constructor(private readonly database: Database) {}

  recordOf(notificationId: string, consumerId: string): Promise<PersonRecord | undefined> {
    return this.database.first(
      `SELECT EXISTS (SELECT FROM inbox_entry WHERE username = c.username AND n.id IN (coalesce(first_id, notification_id), latest_id)) AS "wasTold",
              (SELECT CASE WHEN news.id = n.id THEN news.kind WHEN news.kind IN ('ended', 'lapsed') THEN 'over' ELSE 'unchanged' END
               FROM inbox_entry e, LATERAL (${NEWS_AS_OF}) news
               WHERE e.notification_id = ANY(${ORIGINS}) AND e.person = c.id
                 AND (${shownIn('e')} >= n.id OR news.kind IN ('ended', 'lapsed'))
               ORDER BY news.kind = 'lapsed', news.id DESC LIMIT 1) AS change,
              e.named IS TRUE AS "wasNamed", l.consumer_id IS NOT NULL AS "hadLeft",
              CASE WHEN e.named THEN e.named_group ELSE l.named_group END AS group, ${REPEAT_OF} AS "repeatOf",
              n.fanned_out_at IS NOT NULL AS "isFannedOut",
              n.superseded_by IS NOT NULL AND n.fanned_out_at < n.send_at AS "wasUnscheduled",
              s.created_at > greatest(n.created_at, n.send_at) AS "subscribedLater",
              s.updated_at > greatest(n.created_at, n.send_at) AS "changedLater"
       FROM notification n JOIN consumer c ON c.id = $2
       LEFT JOIN subscription s ON s.consumer_id = c.id AND s.topic_id = n.topic_id
       LEFT JOIN inbox_entry e ON e.notification_id = ANY(${ORIGINS}) AND e.person = c.id AND e.named
       LEFT JOIN named_leaver l ON l.notification_id = ANY(${ORIGINS}) AND l.consumer_id = c.id
       WHERE n.id = $1`,
      [notificationId, consumerId],
    );
  }
}
