import { Injectable } from '@nestjs/common';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import type { Action, Subject } from './actions';
import type { Actor } from './actor';
import type { AuditEntryEntity } from './audit-entry.entity';
import type { AuditFilter } from './audit.dto';

/** Records `rows`, which have `id`, `actor`, `action` and `subject`. A statement can so record its own act. */
export function recording(rows: string): string {
  return `INSERT INTO audit_entry (id, actor, action, subject, operator_id)
          SELECT id, actor, action, subject, CASE WHEN actor ->> 'type' = 'operator' THEN actor ->> 'id' END
          FROM (${rows}) acts`;
}

/** `{id, name}` of the operator who sent `notification n`, if one did. */
export const SENT_BY = `(SELECT json_build_object('id', operator_id, 'name', actor ->> 'name')
  FROM audit_entry WHERE id = n.id AND operator_id IS NOT NULL)`;

export interface ShownEntry extends Omit<AuditEntryEntity, 'operatorId'> {
  actorName: string | null;
  subjectName: string | null;
  headline: unknown;
}

/** Looked up when shown, so that the name goes with its owner. */
function nameOf(party: string): string {
  const id = `${party} ->> 'id'`;
  return `CASE ${party} ->> 'type'
    WHEN 'consumer' THEN (SELECT username FROM consumer WHERE id = (${id})::uuid)
    WHEN 'service' THEN (SELECT name FROM token WHERE id = (${id})::uuid)
    WHEN 'producer' THEN (SELECT name FROM producer WHERE id = ${id})
    WHEN 'notification' THEN (SELECT message_type FROM notification WHERE id = (${id})::uuid) END`;
}

@Injectable()
export class AuditRepository {
  constructor(private readonly database: Database) {}

  async add(session: Session, actor: Actor, action: Action, subject: Subject): Promise<void> {
    await session.execute(
      recording('SELECT ordered_uuid() AS id, $1::json AS actor, $2::text AS action, $3::json AS subject'),
      [JSON.stringify(actor), action, JSON.stringify(subject)],
    );
  }

  list(filter: AuditFilter, limit: number): Promise<ShownEntry[]> {
    const where = new Conditions()
      .add('id < ?', filter.cursor)
      .add('action = ANY(?)', filter.action)
      .add("actor ->> 'type' = ANY(?)", filter.actorType)
      .add('operator_id = ?', filter.operatorId?.toLowerCase())
      .add("subject ->> 'id' = ?", filter.subjectId)
      .add('at >= ?', filter.since)
      .add('at < ?', filter.until);
    return this.database.rows(
      `SELECT page.*, ${nameOf('actor')} AS "actorName", ${nameOf('subject')} AS "subjectName",
              (SELECT content -> 'headline' FROM notification WHERE id = page.id) AS headline
       FROM (
         SELECT id, at, actor, action, subject FROM audit_entry WHERE ${where.sql} ORDER BY id DESC LIMIT ${where.bind(limit)}
       ) page ORDER BY id DESC`,
      where.parameters,
    );
  }
}
