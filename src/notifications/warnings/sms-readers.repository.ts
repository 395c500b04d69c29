import { Injectable } from '@nestjs/common';
import type { AudienceSpec } from '../notification.entity';
import type { Session } from '../../platform/database/session';
import type { Language } from '../../rendering/languages';

/** A producer waits for this, so a larger topic is not read to its end. */
const MOST_SUBSCRIPTIONS_READ = 1000;

/** Who might get a notification by SMS, without a search of its audience. */
@Injectable()
export class SmsReadersRepository {
  /** Undefined if any language may be wanted: the topic is large, or has no subscribers yet. */
  async languagesOf(topicId: string, session: Session): Promise<Language[] | undefined> {
    const { count, languages } = await session.one<{ count: number; languages: Language[] }>(
      `WITH some_of_them AS (
         SELECT consumer_id, enabled, channel_types FROM subscription WHERE topic_id = $1 LIMIT ${MOST_SUBSCRIPTIONS_READ + 1}
       ), counted AS (SELECT count(*)::int FROM some_of_them)
       SELECT count, CASE WHEN count <= ${MOST_SUBSCRIPTIONS_READ} THEN ARRAY(
         SELECT DISTINCT (SELECT language FROM consumer WHERE id = s.consumer_id) FROM some_of_them s
         WHERE enabled AND coalesce('SMS' = ANY(channel_types), true)
           AND EXISTS (SELECT FROM address WHERE consumer_id = s.consumer_id AND type = 'SMS' AND enabled OFFSET 0)
       ) END AS languages FROM counted`,
      [topicId],
    );
    return count > 0 && count <= MOST_SUBSCRIPTIONS_READ ? languages : undefined;
  }

  async audiencesOf(notificationIds: string[], session: Session): Promise<AudienceSpec[]> {
    const rows = await session.rows<{ audience: AudienceSpec }>(
      'SELECT audience FROM notification WHERE id = ANY($1)',
      [notificationIds],
    );
    return rows.map(({ audience }) => audience);
  }
}
