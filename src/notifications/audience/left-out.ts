import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { Session } from '../../platform/database/session';
import { pathTo } from '../../platform/errors/problem';
import type { InfoElement } from '../notification.entity';

/** What has no area reaches nobody who subscribes by area, which a sender rarely means. */
@Injectable()
export class LeftOut {
  constructor(private readonly database: Database) {}

  /** For a notification to the topic's subscribers. `path` is that of its elements. */
  async warnings(
    topicId: string,
    elements: InfoElement[],
    path: string,
    session: Session = this.database,
  ): Promise<string[]> {
    const placeless = elements.flatMap(({ areas = [] }, index) => (areas.length === 0 ? [index] : []));
    if (elements.length > 0 && placeless.length === 0) return [];
    const { count } = await session.one<{ count: number }>(
      'SELECT count(*)::int FROM subscription WHERE topic_id = $1 AND has_areas AND enabled',
      [topicId],
    );
    if (count === 0) return [];
    const people =
      count === 1 ? '1 subscriber who chose areas is' : `${count} subscribers who chose areas are`;
    if (placeless.length === elements.length) return [`${path}: no area is given, so ${people} left out`];
    return [`${pathTo(path, placeless[0])}: has no area, so ${people} left out of this element`];
  }
}
