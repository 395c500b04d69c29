import { Injectable } from '@nestjs/common';
import type { Session } from '../platform/database/session';
import type { IncidentFollowupEntity } from './incident-followup.entity';

const COLUMNS = 'id, incident_id AS "incidentId", message, dated_at AS "datedAt"';
const IN_THREAD = '(id = $1 OR thread_id = $1)';

@Injectable()
export class IncidentFollowupsRepository {
  /** By their dates. */
  of(session: Session, incidentIds: string[]): Promise<IncidentFollowupEntity[]> {
    return session.rows(
      `SELECT ${COLUMNS} FROM incident_followup WHERE incident_id = ANY($1) ORDER BY dated_at, id`,
      [incidentIds],
    );
  }

  insert(
    session: Session,
    incidentId: string,
    message: string,
    datedAt: Date,
  ): Promise<IncidentFollowupEntity> {
    return session.one(
      `INSERT INTO incident_followup (incident_id, message, dated_at) VALUES ($1, $2, $3) RETURNING ${COLUMNS}`,
      [incidentId, message, datedAt],
    );
  }

  async update(session: Session, { id, message, datedAt }: IncidentFollowupEntity): Promise<void> {
    const sql = 'UPDATE incident_followup SET message = $2, dated_at = $3 WHERE id = $1';
    await session.execute(sql, [id, message, datedAt]);
  }

  async delete(session: Session, incidentId: string, id: number): Promise<boolean> {
    const sql = 'DELETE FROM incident_followup WHERE incident_id = $1 AND id = $2';
    return (await session.execute(sql, [incidentId, id])) > 0;
  }

  /** Of these notifications and their follow-ups, those that would expire before then and have not yet. */
  async prolong(session: Session, originIds: string[], expiresAt: Date): Promise<void> {
    await session.execute(
      `UPDATE notification SET expires_at = $2
       WHERE (id = ANY($1) OR thread_id = ANY($1)) AND expires_at > now() AND expires_at < $2`,
      [originIds, expiresAt],
    );
  }

  /** A remark's time is never cut short, since an all-clear is often followed by ending the incident. */
  async retimeThread(session: Session, originId: string, startsAt: Date, expiresAt: Date): Promise<void> {
    await session.execute(
      `UPDATE notification SET expires_at = $2
       WHERE ${IN_THREAD} AND (expires_at < $2 OR content -> 'followup' ->> 'restates' IS DISTINCT FROM 'false')`,
      [originId, expiresAt],
    );
    await session.execute(
      `UPDATE notification SET send_at = $2, fan_out_due_at = $2
       WHERE ${IN_THREAD} AND send_at > now() AND fanned_out_at IS NULL AND fan_out_lease IS NULL`,
      [originId, startsAt],
    );
  }
}
