import { Injectable } from '@nestjs/common';
import { HAS_LEFT, tiesToTopic } from '../../delivery/leaving';
import { IS_NAMED, NAMED_ADDRESSES, type Naming, parametersOf } from '../naming/naming';
import type { AudienceSpec } from '../notification.entity';
import type { Session } from '../../platform/database/session';
import type { Language } from '../../rendering/languages';

/** A producer waits for this, so a larger topic or group is not read to its end. */
const MOST_PEOPLE_READ = 1000;

/** Who might get a notification by SMS, without a search of its audience. */
@Injectable()
export class SmsReadersRepository {
  /** Undefined if any language may be wanted: the topic is large, or has no subscribers yet. */
  async languagesOf(topicId: string, session: Session): Promise<Language[] | undefined> {
    const { count, languages } = await session.one<{ count: number; languages: Language[] }>(
      `WITH some_of_them AS (
         SELECT consumer_id, enabled, channel_types FROM subscription WHERE topic_id = $1 LIMIT ${MOST_PEOPLE_READ + 1}
       ), counted AS (SELECT count(*)::int FROM some_of_them)
       SELECT count, CASE WHEN count <= ${MOST_PEOPLE_READ} THEN ARRAY(
         SELECT DISTINCT (SELECT language FROM consumer WHERE id = s.consumer_id) FROM some_of_them s
         WHERE enabled AND coalesce('SMS' = ANY(channel_types), true)
           AND EXISTS (SELECT FROM address WHERE consumer_id = s.consumer_id AND type = 'SMS' AND enabled OFFSET 0)
       ) END AS languages FROM counted`,
      [topicId],
    );
    return count > 0 && count <= MOST_PEOPLE_READ ? languages : undefined;
  }

  /** `isCut` if more people are named than were read. */
  languagesOfNamed(
    naming: Naming,
    topicId: string,
    session: Session,
  ): Promise<{ languages: Language[]; isCut: boolean }> {
    return session.one(
      `SELECT count(*) > ${MOST_PEOPLE_READ} AS "isCut", coalesce(array_agg(DISTINCT language) FILTER (
         WHERE NOT ${HAS_LEFT} AND EXISTS (SELECT FROM ${NAMED_ADDRESSES} AND type = 'SMS' OFFSET 0)
       ), '{}') AS languages
       FROM (SELECT id, language FROM consumer c WHERE ${IS_NAMED} LIMIT ${MOST_PEOPLE_READ + 1}) c ${tiesToTopic('c.id', '$1')}`,
      [topicId, ...parametersOf(naming)],
    );
  }

  async audiencesOf(notificationIds: string[], session: Session): Promise<AudienceSpec[]> {
    const rows = await session.rows<{ audience: AudienceSpec }>(
      'SELECT audience FROM notification WHERE id = ANY($1)',
      [notificationIds],
    );
    return rows.map(({ audience }) => audience);
  }
}
