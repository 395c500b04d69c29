import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { GroupView } from './directory.dto';

@Injectable()
export class GroupsRepository {
  constructor(private readonly database: Database) {}

  /** Each under the spelling that most of its members have. */
  sizes(): Promise<GroupView[]> {
    return this.database.rows(
      `SELECT (array_agg(name ORDER BY people DESC, name COLLATE "C"))[1] AS name, sum(people)::int AS people
       FROM (SELECT key, name, sum(people) AS people FROM group_tally GROUP BY key, name) spelling
       WHERE people > 0 GROUP BY key ORDER BY key`,
    );
  }
}
