import { Injectable } from '@nestjs/common';
import type { Address } from '../../delivery/addresses';
import { Database } from '../../platform/database/database';
import type { Session } from '../../platform/database/session';
import type { Language } from '../../rendering/languages';
import { ACCOUNTS_PER_ADDRESS } from '../limits';
import type { SignInLinkEntity } from './sign-in-link.entity';

export interface Account extends Address {
  consumerId: string;
  username: string;
  language: Language;
}

@Injectable()
export class SignInRepository {
  constructor(private readonly database: Database) {}

  /** The consumers who have this address enabled, kept from erasure until the transaction ends. */
  accountsOf(session: Session, { type, value }: Address): Promise<Account[]> {
    return session.rows(
      `SELECT c.id AS "consumerId", c.username, c.language, a.type, a.value
       FROM address a JOIN consumer c ON c.id = a.consumer_id
       WHERE lower(a.value) = lower($1) AND a.type = $3 AND a.enabled
       ORDER BY lower(c.username) = lower($1) DESC, c.id LIMIT $2 FOR KEY SHARE OF c`,
      [value, ACCOUNTS_PER_ADDRESS, type],
    );
  }

  /** False if there is no such consumer. */
  async add(link: SignInLinkEntity, session: Session = this.database): Promise<boolean> {
    const added = await session.execute(
      `WITH swept AS (
         DELETE FROM sign_in_link WHERE id IN (SELECT id FROM sign_in_link WHERE expires_at < now() FOR UPDATE SKIP LOCKED)
       )
       INSERT INTO sign_in_link SELECT $1, id, $3, $4 FROM consumer WHERE id = $2 FOR KEY SHARE`,
      [link.id, link.consumerId, link.address, link.expiresAt],
    );
    return added > 0;
  }

  /** Resolves to the consumer's id, for one caller only. */
  async useUp(id: string): Promise<string | undefined> {
    const link = await this.database.first<{ consumerId: string }>(
      `DELETE FROM sign_in_link l
       WHERE id = $1 AND expires_at > now() AND (l.address IS NULL OR EXISTS (
         SELECT FROM address a WHERE a.consumer_id = l.consumer_id AND a.type IN ('EMAIL', 'SMS')
           AND a.value = l.address AND a.enabled
       ))
       RETURNING consumer_id AS "consumerId"`,
      [id],
    );
    return link?.consumerId;
  }
}
