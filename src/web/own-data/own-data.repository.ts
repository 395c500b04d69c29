import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { STAGES } from '../../system-notifications/system-notification.entity';

@Injectable()
export class OwnDataRepository {
  constructor(private readonly database: Database) {}

  /** Entries that the person has deleted are still kept, so they are listed too. */
  inbox(username: string, limit: number, after?: string): Promise<{ id: string }[]> {
    return this.database.rows(
      `SELECT e.id, coalesce(e.first_id, e.notification_id) AS "notificationId", n.topic, n.message_type AS "messageType",
              m.content -> 'subject' AS subject, m.content -> 'text' AS text,
              m.content -> 'data' -> 'agent' AS details,
              e.named, e.named_group AS "namedGroup", e.seen, e.deleted, e.created_at AS "createdAt"
       FROM inbox_entry e JOIN notification n ON n.id = e.notification_id LEFT JOIN message m ON m.id = e.message_id
       WHERE e.username = $1 AND ($3::uuid IS NULL OR e.id > $3) ORDER BY e.id LIMIT $2`,
      [username, limit, after],
    );
  }

  async topicsLeft(consumerId: string): Promise<string[]> {
    const topics = await this.database.rows<{ name: string }>(
      'SELECT t.name FROM opt_out o JOIN topic t ON t.id = o.topic_id WHERE o.consumer_id = $1 ORDER BY t.name',
      [consumerId],
    );
    return topics.map(({ name }) => name);
  }

  /** The notifications that named them after they had left the topic. */
  notSent(consumerId: string, limit: number, after?: string): Promise<{ id: string }[]> {
    return this.database.rows(
      `SELECT n.id, n.topic, l.named_group AS "namedGroup" FROM named_leaver l JOIN notification n ON n.id = l.notification_id
       WHERE l.consumer_id = $1 AND ($3::uuid IS NULL OR l.notification_id > $3) ORDER BY l.notification_id LIMIT $2`,
      [consumerId, limit, after],
    );
  }

  /** What the person has done with each system notification. */
  async bannerMarks(username: string): Promise<object[]> {
    const marks = await this.database.rows<{ id: string; stage: number }>(
      'SELECT system_notification_id AS id, stage FROM system_receipt WHERE username = $1 ORDER BY 1',
      [username],
    );
    const names = new Map<number, string>(Object.entries(STAGES).map(([name, stage]) => [stage, name]));
    return marks.map(({ id, stage }) => ({ id, state: names.get(stage) }));
  }

  async revokeEarlierTokens(consumerId: string, name: string, latestId: string): Promise<void> {
    await this.database.execute(
      `DELETE FROM token WHERE consumer_id = $1 AND name = $2
       AND (created_at, id) < (SELECT created_at, id FROM token WHERE id = $3)`,
      [consumerId, name, latestId],
    );
  }
}
