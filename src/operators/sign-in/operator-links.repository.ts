import { Injectable } from '@nestjs/common';
import type { Session } from '../../platform/database/session';
import type { OperatorLinkEntity } from './operator-link.entity';

@Injectable()
export class OperatorLinksRepository {
  async add(session: Session, { id, operatorId, expiresAt }: OperatorLinkEntity): Promise<void> {
    await session.execute(
      `WITH swept AS (
         DELETE FROM operator_link WHERE id IN (SELECT id FROM operator_link WHERE expires_at < now() FOR UPDATE SKIP LOCKED)
       )
       INSERT INTO operator_link VALUES ($1, $2, $3)`,
      [id, operatorId, expiresAt],
    );
  }

  /** Gives the link to one caller only. */
  useUp(session: Session, id: string): Promise<Pick<OperatorLinkEntity, 'operatorId'> | undefined> {
    return session.first(
      'DELETE FROM operator_link WHERE id = $1 AND expires_at > now() RETURNING operator_id AS "operatorId"',
      [id],
    );
  }

  async deleteAllOf(session: Session, operatorId: string | null): Promise<void> {
    await session.execute('DELETE FROM operator_link WHERE operator_id IS NOT DISTINCT FROM $1', [
      operatorId,
    ]);
  }
}
