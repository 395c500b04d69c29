import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database';
import type { SegmentEntity, SegmentState } from './segment.entity';

/** Centres use an id again in time, so only a recent receipt without a submission is an early one. */
const IS_EARLY = `s.delivery_id IS NULL AND s.created_at > now() - interval '1 hour'`;

@Injectable()
export class SegmentsRepository {
  constructor(private readonly database: Database) {}

  /** Resolves to the id of the submission if a receipt was there before it. */
  async submitted(deliveryId: string, references: string[]): Promise<string | undefined> {
    const submission = randomUUID();
    const rows = await this.database.rows<Pick<SegmentEntity, 'state'>>(
      `INSERT INTO sms_segment AS s (reference, delivery_id, submission) SELECT DISTINCT unnest($1::text[]), $2::uuid, $3::uuid
       ON CONFLICT (reference) DO UPDATE
       SET delivery_id = $2, submission = $3, created_at = now(), state = CASE WHEN ${IS_EARLY} THEN s.state END
       RETURNING state`,
      [references, deliveryId, submission],
    );
    return rows.some(({ state }) => state) ? submission : undefined;
  }

  /** Resolves to the id of the submission if it is known yet. */
  async reported(reference: string, state: SegmentState, reason: string): Promise<string | undefined> {
    const { submission } = await this.database.one<Pick<SegmentEntity, 'submission'>>(
      `INSERT INTO sms_segment AS s (reference, state, reason) VALUES ($1, $2, $3)
       ON CONFLICT (reference) DO UPDATE SET state = CASE s.state WHEN 'delivered' THEN s.state ELSE $2 END, reason = $3
       RETURNING submission`,
      [reference, state, reason],
    );
    return submission ?? undefined;
  }

  of(
    submission: string,
  ): Promise<{ reference: string; deliveryId: string; state: SegmentState | null; reason: string }[]> {
    return this.database.rows(
      'SELECT reference, delivery_id AS "deliveryId", state, reason FROM sms_segment WHERE submission = $1 ORDER BY reference',
      [submission],
    );
  }

  deleteOlderThan(days: number): Promise<number> {
    return this.database.execute(`DELETE FROM sms_segment WHERE created_at < now() - interval '1 day' * $1`, [
      days,
    ]);
  }
}
