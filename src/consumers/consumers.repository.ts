import { Injectable } from '@nestjs/common';
import { sqlTypesWith } from '../channel-types/channel-types';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { foldWords } from '../platform/text/fold';
import type { Consumer } from './consumer.entity';
import { groupKey } from './groups';
import { searchTermsOf } from './search-terms';

export type Person = Pick<Consumer, 'id' | 'username'>;
export type ConsumerRow = Omit<Consumer, 'createdAt'>;

const ROW = `id, username, name, groups, manual_group_keys AS "manualGroupKeys", own_changes AS "ownChanges", category, country,
  language, time_zone AS "timeZone"`;
const COLUMNS = `${ROW}, created_at AS "createdAt"`;
const CHANGEABLE =
  'name, name_words, groups, group_keys, manual_group_keys, own_changes, category, country, language, time_zone';
const GIVEN = 'json_populate_recordset(NULL::consumer, $1) given';

function asGiven(consumers: ConsumerRow[]): string {
  return JSON.stringify(
    consumers.map((consumer) => ({
      id: consumer.id,
      username: consumer.username,
      name: consumer.name ?? undefined,
      name_words: consumer.name ? foldWords(consumer.name) : undefined,
      groups: consumer.groups,
      group_keys: consumer.groups.map(groupKey),
      manual_group_keys: consumer.manualGroupKeys,
      own_changes: consumer.ownChanges,
      category: consumer.category,
      country: consumer.country,
      language: consumer.language,
      time_zone: consumer.timeZone,
    })),
  );
}

/**
 * Those who meet `where` and are found by what was typed; with `limit`, at least the first so many. Each table is
 * searched by itself, since an OR across the two can make PostgreSQL scan the addresses once for each person.
 * It can estimate LIKE, and so stops early for a common word.
 */
export function matching(typed: string | undefined, where: Conditions, limit?: number): string {
  if (!typed?.trim()) return where.sql;
  const { words, text, address } = searchTermsOf(typed);
  const holds = (column: string, part: string): string =>
    `${column} LIKE ${where.bind(`%${part.replace(/[\\%_]/g, '\\$&')}%`)}`;
  const inName = words.map((word) => holds('name_words', word)).join(' AND ') || 'false';
  const searches = [
    `${inName} OR ${holds('lower(username)', text)}`,
    `id IN (SELECT consumer_id FROM address WHERE type = ANY(${sqlTypesWith('isContact')}) AND ${holds('lower(value)', address)})`,
  ];
  const first = limit ? `ORDER BY id LIMIT ${where.bind(limit)}` : '';
  const found = searches.map(
    (search) => `(SELECT id FROM consumer WHERE ${where.sql} AND (${search}) ${first})`,
  );
  return `id IN (${found.join(' UNION ALL ')})`;
}

@Injectable()
export class ConsumersRepository {
  constructor(private readonly database: Database) {}

  find(id: string, session: Session = this.database): Promise<Consumer | undefined> {
    return session.first(`SELECT ${COLUMNS} FROM consumer WHERE id = $1`, [id]);
  }

  /** Changes to one consumer take turns, and do not hold up a fan-out. */
  lock(transaction: Transaction, id: string): Promise<Consumer | undefined> {
    return transaction.first(`SELECT ${COLUMNS} FROM consumer WHERE id = $1 FOR NO KEY UPDATE`, [id]);
  }

  findAll(transaction: Transaction, ids: string[], { locked }: { locked: boolean }): Promise<ConsumerRow[]> {
    const lock = locked ? 'ORDER BY id FOR NO KEY UPDATE' : '';
    return transaction.rows(`SELECT ${ROW} FROM consumer WHERE id = ANY($1) ${lock}`, [ids]);
  }

  list(
    { username, group, q, cursor }: { username?: string; group?: string; q?: string; cursor?: string },
    limit: number,
  ): Promise<Consumer[]> {
    const where = new Conditions()
      .add('username = ?', username)
      .add(`group_keys <> '{}' AND group_keys @> ?`, group && [groupKey(group)])
      .add('id > ?', cursor);
    const sql = `SELECT ${COLUMNS} FROM consumer WHERE ${matching(q, where, limit)} ORDER BY id LIMIT ${where.bind(limit)}`;
    return this.database.rows(sql, where.parameters);
  }

  /** Leaves out those whose username is taken. Resolves to their ids. */
  async insert(transaction: Transaction, consumers: ConsumerRow[]): Promise<string[]> {
    if (consumers.length === 0) return [];
    const inserted = await transaction.execute(
      `INSERT INTO consumer (id, username, ${CHANGEABLE}) SELECT id, username, ${CHANGEABLE} FROM ${GIVEN}
       ON CONFLICT (username) DO NOTHING`,
      [asGiven(consumers)],
    );
    if (inserted === consumers.length) return [];
    const ids = consumers.map(({ id }) => id);
    const stored = new Set((await this.findAll(transaction, ids, { locked: false })).map(({ id }) => id));
    return ids.filter((id) => !stored.has(id));
  }

  /** They must be locked. */
  async update(transaction: Transaction, consumers: ConsumerRow[]): Promise<void> {
    if (consumers.length === 0) return;
    await transaction.execute(
      `UPDATE consumer c SET (${CHANGEABLE}) = (${CHANGEABLE.replace(/\w+/g, 'given.$&')})
       FROM ${GIVEN} WHERE c.id = given.id AND c.id = ANY($2)`,
      [asGiven(consumers), consumers.map(({ id }) => id)],
    );
  }

  /** Waits for fan-outs that are writing to these people, and makes later ones pass them by. */
  lockForErasure(transaction: Transaction, ids: string[]): Promise<Person[]> {
    return transaction.rows('SELECT id, username FROM consumer WHERE id = ANY($1) ORDER BY id FOR UPDATE', [
      ids,
    ]);
  }

  delete(transaction: Transaction, ids: string[]): Promise<number> {
    return transaction.execute('DELETE FROM consumer WHERE id = ANY($1)', [ids]);
  }
}
