import { Injectable } from '@nestjs/common';
import { undecidedCodes } from '../../matching/undecided-codes';
import { Database } from '../../platform/database/database';
import type { Session } from '../../platform/database/session';
import { pathTo } from '../../platform/errors/problem';
import type { InfoElement } from '../notification.entity';
import { ShapelessCodesRepository } from './shapeless-codes.repository';

const MOST_CODES_NAMED = 5;

/** Warns a sender of the subscribers whose areas cannot be compared with the notification's. */
@Injectable()
export class LeftOut {
  constructor(
    private readonly database: Database,
    private readonly shapeless: ShapelessCodesRepository,
  ) {}

  /** For a notification to the topic's subscribers. `path` is that of its elements. */
  async warnings(
    topicId: string,
    elements: InfoElement[],
    path: string,
    session: Session = this.database,
  ): Promise<string[]> {
    return [
      ...(await this.byMissingArea(topicId, elements, path, session)),
      ...(await this.byMissingShape(topicId, elements, path, session)),
    ];
  }

  /** A code with no shape matches only codes of its own set. */
  async byMissingShape(
    topicId: string,
    elements: InfoElement[],
    path: string,
    session: Session,
  ): Promise<string[]> {
    if (!elements.some(({ areas }) => areas?.length)) return [];
    const codes = undecidedCodes(await this.shapeless.codes(session), elements);
    if (codes.length === 0) return [];
    const { people, isCut, labels } = await this.shapeless.subscribers(session, topicId, codes);
    if (people === 0) return [];
    const who = `${isCut ? 'at least ' : ''}${people} ${people === 1 ? 'subscriber' : 'subscribers'}`;
    const named =
      labels.slice(0, MOST_CODES_NAMED).join(', ') + (labels.length > MOST_CODES_NAMED ? ', …' : '');
    return [
      `${path}: ${who} may be left out, since their codes have no registered shape (${named}). ` +
        'Name the codes among the areas, or import their shapes',
    ];
  }

  /** What has no area reaches nobody who subscribes by area, which a sender rarely means. */
  private async byMissingArea(
    topicId: string,
    elements: InfoElement[],
    path: string,
    session: Session,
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
