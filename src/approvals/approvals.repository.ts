import { Injectable } from '@nestjs/common';
import type { Idempotency } from '../notifications/idempotency';
import type { Draft } from '../notifications/publisher';
import { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import type { Approval, ApprovalState, Decision } from './approval.entity';

const FIRST_REMINDER = "interval '10 minutes'";
/** The audit trail keeps the decision for longer. */
const KEPT_FOR = "interval '30 days'";

const LAPSE = `CASE WHEN a.state <> 'pending' THEN NULL
  WHEN a.expires_at <= clock_timestamp() THEN 'time'
  WHEN a.follows_id IS NOT NULL AND NOT EXISTS (SELECT FROM notification WHERE id = a.follows_id AND superseded_by IS NULL) THEN 'overtaken'
  WHEN NOT EXISTS (SELECT FROM operator WHERE id = a.sender_id)
    OR NOT EXISTS (SELECT FROM topic WHERE name = a.topic AND created_at <= a.created_at) THEN 'removed' END`;
const COLUMNS = `id, state, topic, sender_id AS "senderId", sender_name AS "senderName", people, summary,
  follows_id AS "followsId", request_hash AS "requestHash", created_at AS "createdAt", expires_at AS "expiresAt", decision,
  notification_id AS "notificationId", ${LAPSE} AS lapse`;

export type NewApproval = Pick<
  Approval,
  'topic' | 'senderId' | 'senderName' | 'people' | 'summary' | 'followsId' | 'expiresAt'
> & { draft: Draft; idempotency?: Idempotency };

type StoredDraft = Omit<Draft, 'sendAt' | 'expiresAt'> & { sendAt?: string; expiresAt?: string };

export interface ApprovalSelection {
  states?: ApprovalState[];
  topics?: string[];
  cursor?: string;
}

function dateOf(text?: string): Date | undefined {
  return text === undefined ? undefined : new Date(text);
}

@Injectable()
export class ApprovalsRepository {
  constructor(private readonly database: Database) {}

  /** Undefined if the idempotency key is taken. */
  insert(session: Session, row: NewApproval): Promise<Approval | undefined> {
    const { topic, senderId, senderName, people, summary, draft, followsId, expiresAt, idempotency } = row;
    return session.first(
      `INSERT INTO approval AS a (
         topic, sender_id, sender_name, people, summary, draft, follows_id, expires_at, idempotency_key, request_hash, remind_at
       ) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, now() + ${FIRST_REMINDER}) ON CONFLICT DO NOTHING RETURNING ${COLUMNS}`,
      [
        ...[topic, senderId, senderName, people, JSON.stringify(summary), JSON.stringify(draft)],
        ...[followsId, expiresAt, idempotency?.key, idempotency?.requestHash],
      ],
    );
  }

  find(id: string, session: Session = this.database): Promise<Approval | undefined> {
    return session.first(`SELECT ${COLUMNS} FROM approval a WHERE id = $1`, [id]);
  }

  findByKey(senderId: string, key: string): Promise<Approval | undefined> {
    const sql = `SELECT ${COLUMNS} FROM approval a WHERE sender_id = $1 AND idempotency_key = $2`;
    return this.database.first(sql, [senderId, key]);
  }

  /** Decisions take turns, and each sees the one before. */
  async lock(transaction: Transaction, id: string): Promise<Approval | undefined> {
    await transaction.execute('SELECT FROM approval WHERE id = $1 FOR UPDATE', [id]);
    return this.find(id, transaction);
  }

  async draftOf(id: string, session: Session = this.database): Promise<Draft> {
    const { draft } = await session.one<{ draft: StoredDraft }>('SELECT draft FROM approval WHERE id = $1', [
      id,
    ]);
    return { ...draft, sendAt: dateOf(draft.sendAt), expiresAt: dateOf(draft.expiresAt) };
  }

  /** Newest first. */
  list(
    { states, topics, cursor }: ApprovalSelection,
    limit: number,
  ): Promise<(Approval & { bytes: number })[]> {
    const where = new Conditions()
      .add('state = ANY(?)', states)
      .add('topic = ANY(?)', topics)
      .add('id < ?', cursor);
    return this.database.rows(
      `SELECT ${COLUMNS}, octet_length(summary::text) AS bytes FROM approval a WHERE ${where.sql} ORDER BY id DESC LIMIT ${where.bind(limit)}`,
      where.parameters,
    );
  }

  decide(
    transaction: Transaction,
    id: string,
    outcome: { state: ApprovalState; decision: Decision; notificationId?: string },
  ): Promise<Approval> {
    return transaction.one(
      `UPDATE approval a SET state = $2, decision = $3, notification_id = $4 WHERE id = $1 RETURNING ${COLUMNS}`,
      [id, outcome.state, JSON.stringify(outcome.decision), outcome.notificationId],
    );
  }

  /** Those that have lapsed, or are due a reminder. */
  async needingAttention(): Promise<string[]> {
    const rows = await this.database.rows<{ id: string }>(
      `SELECT id FROM approval a WHERE state = 'pending' AND (remind_at <= now() OR ${LAPSE} IS NOT NULL) ORDER BY id`,
    );
    return rows.map(({ id }) => id);
  }

  /** False if none is due. Each wait is as long as all the time before it. */
  async takeReminder(transaction: Transaction, id: string): Promise<boolean> {
    const sql = `UPDATE approval SET remind_at = now() + greatest(now() - created_at, ${FIRST_REMINDER})
                 WHERE id = $1 AND state = 'pending' AND remind_at <= now()`;
    return (await transaction.execute(sql, [id])) > 0;
  }

  async deleteOld(): Promise<void> {
    await this.database.execute(
      `DELETE FROM approval WHERE expires_at < now() - ${KEPT_FOR} AND state <> 'pending'`,
    );
  }
}
