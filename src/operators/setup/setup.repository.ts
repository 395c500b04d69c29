import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';

export type StoredSteps = Record<'topic' | 'people' | 'admin' | 'colleague' | 'warnings', boolean>;

@Injectable()
export class SetupRepository {
  constructor(private readonly database: Database) {}

  /** A built-in topic counts once somebody subscribes to it. */
  steps(): Promise<StoredSteps> {
    return this.database.one(
      `SELECT EXISTS (SELECT FROM subscription) OR EXISTS (
                SELECT FROM audit_entry a JOIN topic t ON t.name = a.subject ->> 'topic' WHERE a.action = 'topic.create'
              ) AS topic,
              EXISTS (SELECT FROM consumer) AS people,
              EXISTS (SELECT FROM operator WHERE role = 'admin') AS admin,
              (SELECT count(*) > 1 FROM operator WHERE role <> 'viewer') AS colleague,
              EXISTS (SELECT FROM cap_source WHERE enabled) AS warnings`,
    );
  }

  async isUnused(): Promise<boolean> {
    const tables = ['operator', 'consumer', 'producer', 'token', 'notification', 'cap_source', 'audit_entry'];
    return !(await this.database.exists(
      `SELECT WHERE ${tables.map((table) => `EXISTS (SELECT FROM ${table})`).join(' OR ')}`,
    ));
  }
}
