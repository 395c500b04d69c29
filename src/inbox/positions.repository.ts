import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { conditionsOf, InboxFilter } from './inbox-filter';
import { InboxSettings } from './inbox-settings';

export type Mark = 'seen' | 'deleted';

export interface Change {
  position: number;
  kind: 'message' | Mark;
  id: string;
  messageId: string;
}

export const WAKE_CHANNEL = 'tocsin_inbox';
const CHANGES_AT_A_TIME = 5000;

const LAST = `(SELECT max(greatest(message_position, mark_position)) FROM inbox_entry WHERE username = $1)`;
/** The clock keeps positions rising when old entries are purged, and after a backup is restored. */
const START = `(SELECT greatest(${LAST}, (extract(epoch FROM clock_timestamp()) * 1000000)::bigint))`;

/**
 * Orders the changes to one inbox. Entries commit in any order, so nothing that is fixed when they are written
 * can serve as a cursor. Positions are given afterwards, to committed rows and by one transaction at a time
 * for each user. Whoever sees a position therefore sees all lower ones.
 */
@Injectable()
export class PositionsRepository {
  constructor(
    private readonly database: Database,
    private readonly settings: InboxSettings,
  ) {}

  mark(filter: InboxFilter, mark: Mark): Promise<void> {
    const where = conditionsOf(filter, this.settings.alertType);
    return this.inTurn(filter.username, async (turn) => {
      // The message's id is compared so that a follow-up which lands meanwhile stays unseen.
      const marked = await turn.execute(
        `UPDATE inbox_entry i SET ${mark} = true, mark_position = ${START} + chosen.place
         FROM (SELECT id, message_id, row_number() OVER () AS place FROM inbox_entry e WHERE ${where.sql} AND NOT e.${mark}) chosen
         WHERE i.username = $1 AND i.id = chosen.id AND i.message_id = chosen.message_id`,
        where.parameters,
      );
      if (marked > 0)
        await turn.execute('SELECT pg_notify($1, inbox_key($2))', [WAKE_CHANNEL, filter.username]);
    });
  }

  /** Gives a position to every entry that is new or was followed up. */
  async assign(username: string): Promise<void> {
    const unplaced = `FROM inbox_entry WHERE username = $1 AND positioned_message_id IS DISTINCT FROM message_id`;
    if (!(await this.database.exists(`SELECT ${unplaced}`, [username]))) return;
    await this.inTurn(username, async (turn) => {
      await turn.execute(
        `UPDATE inbox_entry i SET message_position = ${START} + chosen.place, positioned_message_id = i.message_id
         FROM (SELECT id, row_number() OVER (ORDER BY created_at, id) AS place ${unplaced}) chosen
         WHERE i.username = $1 AND i.id = chosen.id`,
        [username],
      );
    });
  }

  /** `key` is what wake-ups call this user. */
  head(username: string): Promise<{ position: number; key: string }> {
    return this.database.one(`SELECT coalesce(${LAST}, 0)::float8 AS position, inbox_key($1) AS key`, [
      username,
    ]);
  }

  async changesAfter(username: string, position: number): Promise<{ changes: Change[]; hasMore: boolean }> {
    const changes = await this.database.rows<Change>(
      `SELECT c.position::float8, c.kind, e.id, e.positioned_message_id AS "messageId"
       FROM inbox_entry e, LATERAL (VALUES
         (message_position, CASE WHEN NOT deleted THEN 'message' END),
         (mark_position, CASE WHEN deleted THEN 'deleted' WHEN seen THEN 'seen' END)
       ) c (position, kind)
       WHERE e.username = $1 AND greatest(message_position, mark_position) > $2 AND c.position > $2 AND c.kind IS NOT NULL
       ORDER BY c.position LIMIT $3`,
      [username, position, CHANGES_AT_A_TIME],
    );
    return { changes, hasMore: changes.length === CHANGES_AT_A_TIME };
  }

  private inTurn(username: string, work: (turn: Transaction) => Promise<void>): Promise<void> {
    return this.database.transaction(async (turn) => {
      await turn.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:inbox'), hashtext($1))`, [username]);
      await work(turn);
    });
  }
}
