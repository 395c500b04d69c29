import { Injectable } from '@nestjs/common';
import { Coalescer } from '../../../platform/database/coalescer';
import { Database } from '../../../platform/database/database';
import type { WholeTextEntity } from './whole-text.entity';

export interface WholeText extends Pick<WholeTextEntity, 'token' | 'language' | 'text' | 'isDigest'> {
  isFollowedUp: boolean;
  isThreadEnded: boolean;
  isExpired: boolean;
}

@Injectable()
export class WholeTextsRepository {
  /** The readers of a broadcast open one link at the same moment. */
  private readonly byToken = Coalescer.byKey(
    (tokens) =>
      this.database.rows<WholeText>(
        `SELECT w.token, w.language, w.text, w.is_digest AS "isDigest", n.superseded_by IS NOT NULL AS "isFollowedUp",
                t.is_ended IS TRUE AS "isThreadEnded", (n.expires_at <= now()) IS TRUE AS "isExpired"
         FROM whole_text w JOIN notification n ON n.id = w.notification_id LEFT JOIN thread t ON t.id = n.thread_id
         WHERE w.token = ANY($1)`,
        [tokens],
      ),
    ({ token }) => token,
  );

  constructor(private readonly database: Database) {}

  async save({ token, notificationId, language, text, isDigest }: WholeTextEntity): Promise<void> {
    await this.database.execute(
      `INSERT INTO whole_text (token, notification_id, language, text, is_digest) VALUES ($1, $2, $3, $4, $5)
       ON CONFLICT DO NOTHING`,
      [token, notificationId, language, text, isDigest],
    );
  }

  find(token: string): Promise<WholeText | undefined> {
    return this.byToken.run(token);
  }
}
