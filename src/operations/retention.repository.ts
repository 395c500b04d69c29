import { Injectable } from '@nestjs/common';
import { SQL_UNFINISHED } from '../delivery/states';
import { Database } from '../platform/database/database';

const ROWS_AT_A_TIME = 5000;

/** Whether notification `alias` is still needed, where $1 is the cut-off. */
function isLive(alias: string): string {
  return `(greatest(${alias}.created_at, ${alias}.send_at) >= $1 OR coalesce(${alias}.expires_at > now(), false)
           OR ${alias}.fanned_out_at IS NULL
           OR EXISTS (SELECT FROM delivery WHERE notification_id = ${alias}.id AND state IN ${SQL_UNFINISHED}))`;
}

@Injectable()
export class RetentionRepository {
  constructor(private readonly database: Database) {}

  /** The next notifications that were made before the cut-off. A thread is due only as a whole. */
  after(cursor: string | undefined, cutOff: Date, limit: number): Promise<{ id: string; isDue: boolean }[]> {
    return this.database.rows(
      `WITH old AS (
         SELECT id, thread_id, ${isLive('n')} AS is_live FROM notification n WHERE id > $2 AND id < $3 ORDER BY id LIMIT $4
       ), live AS MATERIALIZED (
         SELECT thread_id FROM (SELECT DISTINCT thread_id FROM old) t,
           LATERAL (SELECT FROM notification m WHERE m.thread_id = t.thread_id AND ${isLive('m')} LIMIT 1) member
       )
       SELECT id, NOT is_live AND live.thread_id IS NULL AS "isDue" FROM old LEFT JOIN live USING (thread_id) ORDER BY id`,
      // An id begins with the time of its making.
      [
        cutOff,
        cursor ?? '0'.repeat(32),
        Math.max(cutOff.getTime(), 0).toString(16).padStart(12, '0').padEnd(32, '0'),
        limit,
      ],
    );
  }

  /** Deletes one batch of what belongs to these notifications, and last of all themselves. True when all is gone. */
  async deleteSome(ids: string[]): Promise<boolean> {
    for (const [table, condition] of [
      ['delivery', `state NOT IN ${SQL_UNFINISHED}`],
      ['inbox_entry', 'true'],
    ]) {
      const deleted = await this.database.execute(
        `DELETE FROM ${table} WHERE ctid = ANY(ARRAY(
           SELECT ctid FROM ${table} WHERE notification_id = ANY($1) AND ${condition} LIMIT ${ROWS_AT_A_TIME} FOR UPDATE SKIP LOCKED
         ))`,
        [ids],
      );
      if (deleted === ROWS_AT_A_TIME) return false;
    }
    // A delivery that is left was sent again just now.
    await this.database.execute(
      'DELETE FROM notification n WHERE id = ANY($1) AND NOT EXISTS (SELECT FROM delivery WHERE notification_id = n.id)',
      [ids],
    );
    return true;
  }
}
