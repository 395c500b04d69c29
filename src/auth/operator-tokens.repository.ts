import { Injectable } from '@nestjs/common';
import { randomSecret } from '../platform/config/keyring';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import type { Operator, OperatorTokenEntity } from './operator.entity';
import { hashOf } from './token-hash';

/** Says in which table a token is to be looked for. */
export const OPERATOR_TOKEN_PREFIX = 'tocsinop_';

export type OperatorToken = Pick<OperatorTokenEntity, 'id' | 'name' | 'createdAt' | 'expiresAt'>;

const COLUMNS = 't.id, t.name, t.created_at AS "createdAt", t.expires_at AS "expiresAt"';
const IS_LIVE = '(t.expires_at IS NULL OR t.expires_at > now())';

/** Nothing is cached, so that a removal or a new role holds from the next request on, in every process. */
@Injectable()
export class OperatorTokensRepository {
  constructor(private readonly database: Database) {}

  holderOf(token: string): Promise<(Operator & { tokenId: string }) | undefined> {
    return this.database.first(
      `SELECT t.id AS "tokenId", o.id, o.name, o.email, o.role, o.topics
       FROM operator_token t JOIN operator o ON o.id = t.operator_id WHERE t.hash = $1 AND ${IS_LIVE}`,
      [hashOf(token)],
    );
  }

  isAnAdmins(id: string): Promise<boolean> {
    return this.database.exists(
      `SELECT FROM operator_token t JOIN operator o ON o.id = t.operator_id
       WHERE t.id = $1 AND o.role = 'admin' AND ${IS_LIVE}`,
      [id],
    );
  }

  async issue(
    session: Session,
    operatorId: string,
    name?: string,
    expiresAt?: Date,
  ): Promise<OperatorToken & { token: string }> {
    const token = OPERATOR_TOKEN_PREFIX + randomSecret();
    const stored = await session.one<OperatorToken>(
      `WITH swept AS (DELETE FROM operator_token WHERE operator_id = $1 AND expires_at < now())
       INSERT INTO operator_token AS t (operator_id, name, hash, expires_at) VALUES ($1, $2, $3, $4)
       RETURNING ${COLUMNS}`,
      [operatorId, name, hashOf(token), expiresAt],
    );
    return { ...stored, token };
  }

  list(operatorId: string, limit: number, cursor?: string): Promise<OperatorToken[]> {
    return this.database.rows(
      `SELECT ${COLUMNS} FROM operator_token t
       WHERE operator_id = $1 AND ${IS_LIVE} AND ($3::uuid IS NULL OR id < $3) ORDER BY id DESC LIMIT $2`,
      [operatorId, limit, cursor],
    );
  }

  async revoke(session: Session, operatorId: string, id: string): Promise<boolean> {
    const sql = 'DELETE FROM operator_token WHERE operator_id = $1 AND id = $2';
    return (await session.execute(sql, [operatorId, id])) > 0;
  }
}
