import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings';
import { AFTER_MS } from '../../platform/database/after-ms';
import { Database } from '../../platform/database/database';
import { WorkItem } from '../../platform/queue/workload';
import { Notification } from '../notification.entity';
import { NOTIFICATION_COLUMNS } from '../notifications.repository';

const CRASHES_FORGIVEN = 1;
const LONGEST_REST_MS = 900_000;
const KEEPS_CRASHING =
  'Workers stopped again and again while finding its audience. It is tried again at growing intervals.';

interface Size {
  isSmall: boolean;
}

@Injectable()
export class FanOutRepository {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /**
   * One that has lost its worker again and again may be what kills them. It waits ever longer, so that other work
   * gets done, and by chance, so that those that were only beside it part from it.
   */
  releaseDue({ isSmall }: Size, ranks: number[], limit: number): Promise<WorkItem[]> {
    const isSuspect = `fan_out_lease IS NOT NULL AND fan_out_crashes >= ${CRASHES_FORGIVEN}`;
    return this.database.rows(
      `WITH released AS (
         UPDATE notification
         SET fan_out_lease = NULL, fan_out_crashes = least(fan_out_crashes + (fan_out_lease IS NOT NULL)::int, 100),
             fan_out_error = CASE WHEN ${isSuspect} THEN $5 ELSE fan_out_error END,
             fan_out_due_at = CASE WHEN ${isSuspect} THEN
               ${AFTER_MS} least($4 * 2 ^ (fan_out_crashes - ${CRASHES_FORGIVEN}), ${LONGEST_REST_MS}) * (1 + random())
             END
         WHERE id = ANY(ARRAY(
           SELECT id FROM notification WHERE fanned_out_at IS NULL AND is_small = $3 AND rank = ANY($1) AND fan_out_due_at <= now()
           LIMIT $2 FOR NO KEY UPDATE SKIP LOCKED
         ))
         RETURNING id, rank, fan_out_due_at
       )
       SELECT id, rank FROM released WHERE fan_out_due_at IS NULL ORDER BY id`,
      [ranks, limit, isSmall, this.settings.leaseMs, KEEPS_CRASHING],
    );
  }

  findReady({ isSmall }: Size, ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.database.rows(
      `SELECT id, rank FROM notification WHERE fanned_out_at IS NULL AND is_small = $3 AND rank = ANY($1) AND fan_out_due_at IS NULL
       ORDER BY rank, fan_out_due_at, id LIMIT $2`,
      [ranks, limit, isSmall],
    );
  }

  async readyAmong(ids: string[]): Promise<Notification[]> {
    const rows = await this.database.rows<Notification & { isReady: boolean }>(
      `SELECT ${NOTIFICATION_COLUMNS}, is_small AND fanned_out_at IS NULL AND fan_out_due_at IS NULL AS "isReady"
       FROM notification n WHERE id = ANY($1)`,
      [ids],
    );
    return rows.filter(({ isReady }) => isReady);
  }

  async finishSmall(ids: string[]): Promise<void> {
    // coalesce keeps the planner off the index of unfinished rows, which stale statistics make look tiny.
    await this.database.execute(
      'UPDATE notification SET fanned_out_at = now() WHERE id = ANY($1) AND coalesce(fanned_out_at IS NULL)',
      [ids],
    );
  }

  async treatAsLarge(ids: string[]): Promise<void> {
    await this.database.execute('UPDATE notification SET is_small = false WHERE id = ANY($1)', [ids]);
  }

  claim(id: string, lease: string, leaseMs: number): Promise<Notification | undefined> {
    return this.database.first(
      `UPDATE notification n SET fan_out_lease = $2, fan_out_due_at = ${AFTER_MS} $3
       WHERE id = $1 AND fanned_out_at IS NULL AND fan_out_due_at IS NULL
       RETURNING ${NOTIFICATION_COLUMNS}`,
      [id, lease, leaseMs],
    );
  }

  /** False if the lease was lost. */
  async renew(id: string, lease: string, leaseMs: number): Promise<boolean> {
    const sql = `UPDATE notification SET fan_out_due_at = ${AFTER_MS} $3 WHERE id = $1 AND fan_out_lease = $2`;
    return (await this.database.execute(sql, [id, lease, leaseMs])) > 0;
  }

  async putOff(id: string, lease: string, delayMs: number, error: string | null): Promise<void> {
    await this.database.execute(
      `UPDATE notification SET fan_out_lease = NULL, fan_out_due_at = ${AFTER_MS} $3, fan_out_error = $4
       WHERE id = $1 AND fan_out_lease = $2`,
      [id, lease, delayMs, error],
    );
  }

  async finish(id: string, lease: string): Promise<void> {
    await this.database.execute(
      `UPDATE notification SET fanned_out_at = now(), fan_out_lease = NULL, fan_out_due_at = NULL, fan_out_error = NULL
       WHERE id = $1 AND fan_out_lease = $2`,
      [id, lease],
    );
  }
}
