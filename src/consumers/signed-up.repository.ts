import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';

@Injectable()
export class SignedUpRepository {
  constructor(private readonly database: Database) {}

  async add(transaction: Transaction, consumerId: string): Promise<void> {
    await transaction.execute('INSERT INTO signed_up VALUES ($1)', [consumerId]);
  }

  has(consumerId: string): Promise<boolean> {
    return this.database.exists('SELECT FROM signed_up WHERE consumer_id = $1', [consumerId]);
  }

  /** Whether they signed up, and the topic is not open to that. */
  isKeptFrom(session: Session, consumerId: string, topicId: string): Promise<boolean> {
    return session.exists('SELECT FROM signed_up, topic WHERE consumer_id = $1 AND id = $2 AND NOT sign_up', [
      consumerId,
      topicId,
    ]);
  }
}
