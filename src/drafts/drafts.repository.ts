import { Injectable } from '@nestjs/common';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import { LIMITS } from '../platform/limits';
import type { DraftFilter } from './draft.dto';
import type { DraftEntity } from './draft.entity';

const COLUMNS = `id, name, operator_id AS "operatorId", topic, request, valid_for_minutes AS "validForMinutes",
  updated_at AS "updatedAt"`;

export type DraftFields = Omit<DraftEntity, 'id' | 'updatedAt'>;

/** Someone sees their own drafts, and the saved alerts of their topics. */
export interface Author {
  operatorId: string | null;
  /** Undefined for all. */
  topics?: string[];
}

function visibleTo({ operatorId, topics }: Author): Conditions {
  return new Conditions()
    .add("(name IS NOT NULL OR operator_id IS NOT DISTINCT FROM nullif(?, '')::uuid)", operatorId ?? '')
    .add('(topic IS NULL OR topic = ANY(?))', topics);
}

function valuesOf({ name, operatorId, topic, request, validForMinutes }: DraftFields): unknown[] {
  return [name, operatorId, topic, JSON.stringify(request), validForMinutes];
}

@Injectable()
export class DraftsRepository {
  constructor(private readonly database: Database) {}

  /** Writers take turns, so that the limits hold and no two saved alerts get one name. */
  changing<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.database.transaction(async (transaction) => {
      await transaction.execute(`SELECT pg_advisory_xact_lock(hashtext('tocsin:drafts'))`);
      return work(transaction);
    });
  }

  /** With one more than a page has room for, if there is one. */
  list(author: Author, filter: DraftFilter): Promise<(DraftEntity & { bytes: number })[]> {
    const where = visibleTo(author).add('(name IS NOT NULL) = ?', filter.saved).add('id > ?', filter.cursor);
    return this.database.rows(
      `SELECT ${COLUMNS}, bytes FROM (
         SELECT *, sum(bytes) OVER (ORDER BY id) - bytes AS before FROM (
           SELECT *, octet_length(request::text) AS bytes FROM draft WHERE ${where.sql} ORDER BY id LIMIT ${where.bind(filter.size + 1)}
         ) sized
       ) page WHERE before <= ${LIMITS.pageBytes} ORDER BY id`,
      where.parameters,
    );
  }

  find(author: Author, id: string, session: Session = this.database): Promise<DraftEntity | undefined> {
    const where = visibleTo(author).add('id = ?', id);
    return session.first(`SELECT ${COLUMNS} FROM draft WHERE ${where.sql}`, where.parameters);
  }

  /** How many others of its kind its author has, and whether its topic has one of its name. */
  othersLike(
    transaction: Transaction,
    { name, operatorId, topic }: DraftFields,
    ownId?: string,
  ): Promise<{ count: number; isNameTaken: boolean }> {
    return transaction.one(
      `SELECT count(*)::int, coalesce(bool_or(lower(name) = lower($1) AND topic = $3), false) AS "isNameTaken" FROM draft
       WHERE (name IS NULL) = ($1::text IS NULL) AND operator_id IS NOT DISTINCT FROM $2 AND id IS DISTINCT FROM $4`,
      [name, operatorId, topic, ownId],
    );
  }

  insert(transaction: Transaction, fields: DraftFields): Promise<DraftEntity> {
    return transaction.one(
      `INSERT INTO draft (name, operator_id, topic, request, valid_for_minutes) VALUES ($1, $2, $3, $4, $5) RETURNING ${COLUMNS}`,
      valuesOf(fields),
    );
  }

  update(transaction: Transaction, id: string, fields: DraftFields): Promise<DraftEntity | undefined> {
    return transaction.first(
      `UPDATE draft SET name = $1, operator_id = $2, topic = $3, request = $4, valid_for_minutes = $5, updated_at = now()
       WHERE id = $6 RETURNING ${COLUMNS}`,
      [...valuesOf(fields), id],
    );
  }

  async delete(transaction: Transaction, id: string): Promise<void> {
    await transaction.execute('DELETE FROM draft WHERE id = $1', [id]);
  }
}
