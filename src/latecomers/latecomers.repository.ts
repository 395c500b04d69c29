import { Injectable } from '@nestjs/common';
import { AFTER_MS } from '../platform/database/after-ms';
import type { Session, Transaction } from '../platform/database/session';
import type { LatecomerEntity } from './latecomer.entity';

export type Latecomer = Omit<LatecomerEntity, 'dueAt'>;

/** Who is to be held against the warnings in force. Add them in the transaction that changes them. */
@Injectable()
export class LatecomersRepository {
  /** Set by the worker, if this process has one. */
  onAdded?: () => void;

  async add(
    session: Session,
    consumerId: string | null,
    subscriptionId: string | null = null,
  ): Promise<void> {
    await session.execute('INSERT INTO latecomer (consumer_id, subscription_id) VALUES ($1, $2)', [
      consumerId,
      subscriptionId,
    ]);
    session.afterCommit(() => this.onAdded?.());
  }

  async addSubscriptions(session: Session, added: { id: string; consumerId: string }[]): Promise<void> {
    await session.execute(
      'INSERT INTO latecomer (consumer_id, subscription_id) SELECT * FROM unnest($1::uuid[], $2::uuid[])',
      [added.map(({ consumerId }) => consumerId), added.map(({ id }) => id)],
    );
    session.afterCommit(() => this.onAdded?.());
  }

  /** New shapes may place a warning, or a subscriber's code. */
  addWhoeverIsNowPlaced(session: Session): Promise<void> {
    return this.add(session, null);
  }

  /** None while another worker is at it, so that nobody is written twice at once. */
  async claim(transaction: Transaction, limit: number): Promise<Latecomer[]> {
    const sql = `SELECT pg_try_advisory_xact_lock(hashtext('tocsin:latecomers')) AS "isLocked"`;
    if (!(await transaction.one<{ isLocked: boolean }>(sql)).isLocked) return [];
    return transaction.rows(
      `SELECT id, consumer_id AS "consumerId", subscription_id AS "subscriptionId" FROM latecomer
       WHERE due_at <= now() ORDER BY due_at LIMIT $1`,
      [limit],
    );
  }

  isAnyDue(session: Session): Promise<boolean> {
    return session.exists('SELECT FROM latecomer WHERE due_at <= now()');
  }

  async putOff(transaction: Transaction, ids: string[], delayMs: number): Promise<void> {
    await transaction.execute(`UPDATE latecomer SET due_at = ${AFTER_MS} $2 WHERE id = ANY($1)`, [
      ids,
      delayMs,
    ]);
  }

  async remove(transaction: Transaction, ids: string[]): Promise<void> {
    await transaction.execute('DELETE FROM latecomer WHERE id = ANY($1)', [ids]);
  }
}
