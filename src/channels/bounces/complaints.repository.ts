import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';

export interface ComplainedOf {
  notificationId: string;
  /** Either is null for a listed address, and the consumer also once erased. */
  consumerId: string | null;
  topicId: string | null;
}

@Injectable()
export class ComplaintsRepository {
  constructor(private readonly database: Database) {}

  /** Undefined if a complaint about this delivery is on record already. */
  findNew(deliveryId: string): Promise<ComplainedOf | undefined> {
    return this.database.first(
      `SELECT notification_id AS "notificationId", consumer_id AS "consumerId",
              (SELECT topic_id FROM notification WHERE id = d.notification_id AND NOT d.listed) AS "topicId"
       FROM delivery d
       WHERE id = $1 AND NOT EXISTS (SELECT FROM complaint WHERE (notification_id, delivery_id) = (d.notification_id, d.id))`,
      [deliveryId],
    );
  }

  /** False if another request has recorded it meanwhile. */
  async record(notificationId: string, deliveryId: string): Promise<boolean> {
    const sql = 'INSERT INTO complaint VALUES ($1, $2) ON CONFLICT DO NOTHING';
    return (await this.database.execute(sql, [notificationId, deliveryId])) > 0;
  }
}
