import { Injectable } from '@nestjs/common';
import type { Address } from '../delivery/addresses';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import type { Language } from '../rendering/languages';
import type { SignUpEntity } from './sign-up.entity';

export type SignUp = Pick<SignUpEntity, 'id' | 'language' | 'request'>;

export interface Holder {
  consumerId: string;
  username: string;
  /** The address as it is stored. */
  value: string;
  language: Language;
  enabled: boolean;
}

const UNEXPIRED = 'SELECT id, language, request FROM sign_up WHERE token_hash = $1 AND expires_at > now()';

@Injectable()
export class SignUpsRepository {
  constructor(private readonly database: Database) {}

  /** Someone who has this address. One that was never confirmed may be another person's, and does not count. */
  holderOf(session: Session, { type, value }: Address): Promise<Holder | undefined> {
    return session.first(
      `SELECT c.id AS "consumerId", c.username, c.language, a.value, a.enabled
       FROM address a JOIN consumer c ON c.id = a.consumer_id
       WHERE lower(a.value) = lower($2) AND a.type = $1 AND a.confirmed
       ORDER BY a.enabled DESC, c.id LIMIT 1 FOR KEY SHARE OF c`,
      [type, value],
    );
  }

  /** Confirmations for one address take turns. */
  async lockAddress(transaction: Transaction, { value }: Address): Promise<void> {
    await transaction.execute(`SELECT pg_advisory_xact_lock(hashtextextended('sign-up ' || lower($1), 0))`, [
      value,
    ]);
  }

  async add(
    transaction: Transaction,
    { id, tokenHash, language, request, expiresAt }: SignUpEntity,
  ): Promise<void> {
    await transaction.execute(
      'INSERT INTO sign_up (id, token_hash, language, request, expires_at) VALUES ($1, $2, $3, $4, $5)',
      [id, tokenHash, language, JSON.stringify(request), expiresAt],
    );
  }

  find(tokenHash: Buffer): Promise<SignUp | undefined> {
    return this.database.first(UNEXPIRED, [tokenHash]);
  }

  lock(transaction: Transaction, tokenHash: Buffer): Promise<SignUp | undefined> {
    return transaction.first(`${UNEXPIRED} FOR UPDATE`, [tokenHash]);
  }

  async markConfirmed(transaction: Transaction, id: string): Promise<void> {
    await transaction.execute('UPDATE sign_up SET request = NULL WHERE id = $1', [id]);
  }

  /** With the messages that carried their links, since those hold the address too. Resolves to how many went. */
  deleteExpired(limit: number): Promise<number> {
    return this.database.execute(
      'DELETE FROM notification WHERE id IN (SELECT id FROM sign_up WHERE expires_at < now() LIMIT $1)',
      [limit],
    );
  }
}
