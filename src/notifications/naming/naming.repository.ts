import { Injectable } from '@nestjs/common';
import { groupKey } from '../../consumers/groups';
import { HAS_LEFT, tiesToTopic } from '../../delivery/leaving';
import { Database } from '../../platform/database/database';
import { MOST_ERRORS_SHOWN } from '../../platform/errors/problem';
import { IS_NAMED, type Naming, parametersOf } from './naming';

/** All who may have left the topic $1. They are far fewer than everyone. */
const MAY_HAVE_LEFT = `(
  SELECT consumer_id AS id FROM opt_out WHERE topic_id = $1
  UNION SELECT consumer_id FROM subscription WHERE topic_id = $1 AND NOT enabled
)`;

/** What a request's `to` is checked against. A producer waits for these. */
@Injectable()
export class NamingRepository {
  constructor(private readonly database: Database) {}

  /** The indexes of the first ids that no consumer has. */
  async unknownAmong(ids: string[]): Promise<number[]> {
    const rows = await this.database.rows<{ index: number }>(
      `SELECT place::int - 1 AS index FROM unnest($1::uuid[]) WITH ORDINALITY AS given (id, place)
       WHERE NOT EXISTS (SELECT FROM consumer WHERE id = given.id) ORDER BY place LIMIT ${MOST_ERRORS_SHOWN}`,
      [ids],
    );
    return rows.map(({ index }) => index);
  }

  /** The groups that nobody is in. */
  emptyAmong(groups: string[]): Promise<string[]> {
    return this.database.transaction(async (transaction) => {
      // The planner expects to meet a member at once, and would read the whole table for a group that has none.
      await transaction.execute('SET LOCAL enable_seqscan = off');
      const rows = await transaction.rows<{ name: string }>(
        `SELECT name FROM unnest($1::text[], $2::text[]) AS given (name, key)
         WHERE NOT EXISTS (SELECT FROM consumer WHERE group_keys @> ARRAY[given.key] AND group_keys <> '{}' OFFSET 0)`,
        [groups, groups.map(groupKey)],
      );
      return rows.map(({ name }) => name);
    });
  }

  hasConsumers(): Promise<boolean> {
    return this.database.exists('SELECT FROM consumer');
  }

  async countLeavers(naming: Naming, topicId: string): Promise<number> {
    const count = (people: string): string =>
      `SELECT count(*)::int FROM ${people} c ${tiesToTopic('c.id', '$1')} WHERE ${HAS_LEFT}`;
    const counted = await (naming.everyone
      ? this.database.one<{ count: number }>(count(MAY_HAVE_LEFT), [topicId])
      : this.database.one<{ count: number }>(`${count('consumer')} AND ${IS_NAMED}`, [
          topicId,
          ...parametersOf(naming),
        ]));
    return counted.count;
  }
}
