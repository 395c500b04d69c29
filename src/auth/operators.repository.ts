import { Injectable } from '@nestjs/common';
import type { OperatorEntity } from './operator.entity';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import type { Language } from '../rendering/languages';

export type Account = Omit<OperatorEntity, 'emailKey' | 'language'> & { language: Language };
export type Profile = Pick<Account, 'email' | 'name' | 'role' | 'topics' | 'language'>;

const COLUMNS = `id, email, name, role, topics, language, sso_identity AS "ssoIdentity",
  signed_in_at AS "signedInAt", created_at AS "createdAt"`;

function parametersOf({ email, name, role, topics, language }: Profile): unknown[] {
  return [email, email.toLowerCase(), name, role, topics, language];
}

@Injectable()
export class OperatorsRepository {
  constructor(private readonly database: Database) {}

  /** Has changes to accounts take turns, so that two admins cannot each remove the other. Reading goes on. */
  changing<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.database.transaction(async (transaction) => {
      await transaction.execute('LOCK TABLE operator IN EXCLUSIVE MODE');
      return work(transaction);
    });
  }

  find(id: string, session: Session = this.database): Promise<Account | undefined> {
    return session.first(`SELECT ${COLUMNS} FROM operator WHERE id = $1`, [id]);
  }

  findByEmail(session: Session, email: string): Promise<Account | undefined> {
    return session.first(`SELECT ${COLUMNS} FROM operator WHERE email_key = $1 FOR KEY SHARE`, [
      email.toLowerCase(),
    ]);
  }

  findByIdentity(session: Session, identity: string): Promise<Account | undefined> {
    return session.first(`SELECT ${COLUMNS} FROM operator WHERE sso_identity = $1`, [identity]);
  }

  list(limit: number, cursor?: string): Promise<Account[]> {
    return this.database.rows(
      `SELECT ${COLUMNS} FROM operator WHERE $2::uuid IS NULL OR id > $2 ORDER BY id LIMIT $1`,
      [limit, cursor],
    );
  }

  /** Who may send on this topic, and so may approve what another sends on it. */
  approversOf(topicName: string, session: Session = this.database): Promise<Account[]> {
    return session.rows(
      `SELECT ${COLUMNS} FROM operator WHERE role = 'admin' OR (role = 'sender' AND topics && ARRAY['*', $1]) ORDER BY id`,
      [topicName],
    );
  }

  hasAdmin(session: Session = this.database): Promise<boolean> {
    return session.exists("SELECT FROM operator WHERE role = 'admin'");
  }

  insert(session: Session, profile: Profile): Promise<Account> {
    return session.one(
      `INSERT INTO operator (email, email_key, name, role, topics, language) VALUES ($1, $2, $3, $4, $5, $6) RETURNING ${COLUMNS}`,
      parametersOf(profile),
    );
  }

  /** A new address may be another person's, so it undoes the tie to single sign-on. */
  update(session: Session, id: string, profile: Profile): Promise<Account> {
    return session.one(
      `UPDATE operator SET email = $1, email_key = $2, name = $3, role = $4, topics = $5, language = $6,
                           sso_identity = CASE WHEN email_key = $2 THEN sso_identity END
       WHERE id = $7 RETURNING ${COLUMNS}`,
      [...parametersOf(profile), id],
    );
  }

  async noteSignIn(session: Session, id: string, identity?: string): Promise<void> {
    await session.execute(
      'UPDATE operator SET signed_in_at = now(), sso_identity = coalesce($2, sso_identity) WHERE id = $1',
      [id, identity],
    );
  }

  async delete(session: Session, id: string): Promise<void> {
    await session.execute('DELETE FROM operator WHERE id = $1', [id]);
  }
}
