import { Injectable } from '@nestjs/common';
import { DataSource, EntityManager, QueryResult } from 'typeorm';
import { codeOf } from '../errors/caught';
import { Session, Transaction } from './session';

const DEADLOCK = '40P01';
const MOST_TRIES = 4;
// Cursors here are read to the end, and compiling their plans costs more than it saves.
const CURSOR_TUNING = 'SET LOCAL cursor_tuple_fraction = 1; SET LOCAL jit = off; SET LOCAL work_mem = 32768';

export function isUniqueViolation(error: unknown): boolean {
  return codeOf(error) === '23505';
}

export function isForeignKeyViolation(error: unknown): boolean {
  // 23001 is what PostgreSQL 18 raises for a RESTRICT rule.
  return ['23503', '23001'].includes(codeOf(error) ?? '');
}

// PostgreSQL rolls a deadlock's victim back whole, so running it again is safe.
async function retryingDeadlocks<T>(work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (codeOf(error) !== DEADLOCK || tries === MOST_TRIES) throw error;
    }
  }
}

@Injectable()
export class Database extends Session {
  constructor(private readonly source: DataSource) {
    super();
  }

  get manager(): EntityManager {
    return this.source.manager;
  }

  /** `work` runs again after a deadlock, so it must have no effect outside the transaction. */
  transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return retryingDeadlocks(() => this.once(work));
  }

  /** A transaction for work that streams, and so cannot be run again. */
  streaming<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.once(async (transaction) => {
      await transaction.execute(CURSOR_TUNING);
      return work(transaction);
    });
  }

  /** Like `streaming`, and every read sees the same moment. */
  snapshot<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.once(async (transaction) => {
      await transaction.execute(
        `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; ${CURSOR_TUNING}`,
      );
      return work(transaction);
    });
  }

  afterCommit(effect: () => void): void {
    effect();
  }

  protected run(sql: string, parameters: unknown[]): Promise<QueryResult> {
    return retryingDeadlocks(async () => {
      const runner = this.source.createQueryRunner();
      try {
        return await runner.query(sql, parameters, true);
      } finally {
        await runner.release();
      }
    });
  }

  private async once<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const effects: (() => void)[] = [];
    const result = await this.source.transaction(({ queryRunner }) => {
      if (!queryRunner) throw new Error('TypeORM opened a transaction without a query runner.');
      return work(new Transaction(queryRunner, effects));
    });
    for (const effect of effects) effect();
    return result;
  }
}
