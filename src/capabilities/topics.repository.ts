import { Injectable } from '@nestjs/common';
import { NamedValue } from '../matching/parameters';
import { Coalescer } from '../platform/database/coalescer';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import { PageQuery } from '../platform/http/answers';
import { UUID } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { Topic, TopicDefinition } from './topic.entity';

const COLUMNS = `id, name, description, titles, parameters, features, templates, repeat_after AS "repeatAfter",
  approval_above AS "approvalAbove", sign_up AS "signUp", producer_id AS "producerId"`;
const BYTES = 'octet_length(concat(description, parameters, features, templates))';

export interface TopicUse {
  expression: string | null;
  features: NamedValue[];
}

function valuesOf(topic: TopicDefinition): unknown[] {
  const { description, titles, parameters, features, templates, repeatAfter, approvalAbove, signUp } = topic;
  return [
    description,
    ...[titles, parameters, features, templates].map((value) => JSON.stringify(value)),
    repeatAfter,
    approvalAbove,
    signUp,
  ];
}

@Injectable()
export class TopicsRepository {
  private readonly byId = Coalescer.byKey(
    (ids) => this.withAny('id', ids),
    ({ id }) => id,
  );
  private readonly byName = Coalescer.byKey(
    (names) => this.withAny('name', names),
    ({ name }) => name,
  );

  constructor(private readonly database: Database) {}

  all(): Promise<Topic[]> {
    return this.database.rows(`SELECT ${COLUMNS} FROM topic ORDER BY id`);
  }

  async namesById(): Promise<Map<string, string>> {
    const topics = await this.database.rows<{ id: string; name: string }>('SELECT id, name FROM topic');
    return new Map(topics.map(({ id, name }) => [id, name]));
  }

  /** With one more than a page has room for, if there is one. */
  list(producerId: string | undefined, page: PageQuery): Promise<(Topic & { bytes: number })[]> {
    const where = new Conditions().add('producer_id = ?', producerId).add('id > ?', page.cursor);
    const sql = `SELECT ${COLUMNS}, bytes FROM (
                   SELECT *, sum(bytes) OVER (ORDER BY id) - bytes AS before FROM (
                     SELECT *, ${BYTES} AS bytes FROM topic WHERE ${where.sql} ORDER BY id LIMIT ${where.bind(page.size + 1)}
                   ) sized
                 ) page WHERE before <= ${LIMITS.pageBytes} ORDER BY id`;
    return this.database.rows(sql, where.parameters);
  }

  /** Callers may be given the same object, so none may change it. */
  async find(idOrName: string, session: Session = this.database): Promise<Topic | undefined> {
    const isId = UUID.test(idOrName);
    if (session !== this.database)
      return (await this.withAny(isId ? 'id' : 'name', [idOrName], session)).at(0);
    return isId ? this.byId.run(idOrName.toLowerCase()) : this.byName.run(idOrName);
  }

  /** Keeps the topics as they are until the commit, so that what was checked against them stays valid. */
  holdByNames(transaction: Transaction, names: string[]): Promise<Topic[]> {
    return transaction.rows(`SELECT ${COLUMNS} FROM topic WHERE name = ANY($1) ORDER BY id FOR KEY SHARE`, [
      names,
    ]);
  }

  async lock(transaction: Transaction, id: string): Promise<void> {
    await transaction.execute('SELECT FROM topic WHERE id = $1 FOR UPDATE', [id]);
  }

  insert(topic: TopicDefinition, producerId: string | undefined): Promise<Topic> {
    return this.database.one(
      `INSERT INTO topic (name, producer_id, description, titles, parameters, features, templates, repeat_after, approval_above, sign_up)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING ${COLUMNS}`,
      [topic.name, producerId, ...valuesOf(topic)],
    );
  }

  update(transaction: Transaction, id: string, topic: TopicDefinition): Promise<Topic | undefined> {
    return transaction.first(
      `UPDATE topic SET description = $2, titles = $3, parameters = $4, features = $5, templates = $6, repeat_after = $7,
         approval_above = $8, sign_up = $9
       WHERE id = $1 RETURNING ${COLUMNS}`,
      [id, ...valuesOf(topic)],
    );
  }

  distinctUses(transaction: Transaction, id: string): AsyncGenerator<TopicUse[]> {
    return transaction.batches(
      'SELECT DISTINCT expression, features::jsonb FROM subscription WHERE topic_id = $1',
      [id],
      1000,
    );
  }

  async delete(id: string): Promise<void> {
    await this.database.execute('DELETE FROM topic WHERE id = $1', [id]);
  }

  private withAny(
    column: 'id' | 'name',
    values: string[],
    session: Session = this.database,
  ): Promise<Topic[]> {
    return session.rows(`SELECT ${COLUMNS} FROM topic WHERE ${column} = ANY($1)`, [values]);
  }
}
