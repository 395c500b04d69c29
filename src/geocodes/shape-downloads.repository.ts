import { Injectable } from '@nestjs/common';
import { AFTER_MS } from '../platform/database/after-ms';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import type { ShapeDownloadEntity } from './geocode.entity';

/** The wait doubles with each failure in a row. */
const RETRY_MS = { first: 60_000, longest: 6 * 3_600_000 };

export type DownloadState = Pick<ShapeDownloadEntity, 'id' | 'isRunning' | 'error'> & { isDue: boolean };

/** Remembers when each download is next due, and lets one worker at a time make it. */
@Injectable()
export class ShapeDownloadsRepository {
  constructor(private readonly database: Database) {}

  /** One that was never tried is left out. */
  async statesOf(ids: string[]): Promise<Map<string, DownloadState>> {
    const rows = await this.database.rows<DownloadState>(
      `SELECT id, is_running AS "isRunning", error, due_at <= now() AS "isDue" FROM shape_download WHERE id = ANY($1)`,
      [ids],
    );
    return new Map(rows.map((row) => [row.id, row]));
  }

  /** Undefined unless it is due. If the worker dies, it is due again after `leaseMs`. */
  claim(
    id: string,
    type: string,
    leaseMs: number,
  ): Promise<Pick<ShapeDownloadEntity, 'edition'> | undefined> {
    return this.database.first(
      `INSERT INTO shape_download AS d (id, type, due_at, is_running) VALUES ($1, $2, ${AFTER_MS} $3, true)
       ON CONFLICT (id) DO UPDATE SET due_at = excluded.due_at, is_running = true WHERE d.due_at <= now()
       RETURNING edition`,
      [id, type, leaseMs],
    );
  }

  async succeed(session: Session, ids: string[], keptMs: number, edition?: string): Promise<void> {
    await session.execute(
      `UPDATE shape_download SET due_at = ${AFTER_MS} $2, is_running = false, edition = $3, failures = 0, error = NULL
       WHERE id = ANY($1)`,
      [ids, keptMs, edition],
    );
  }

  async fail(id: string, error: string, leastWaitMs = 0): Promise<void> {
    await this.database.execute(
      `UPDATE shape_download SET is_running = false, error = $2, failures = failures + 1,
         due_at = ${AFTER_MS} least(greatest($3 * 2 ^ least(failures, 20), $4), $5)
       WHERE id = $1`,
      [id, error, RETRY_MS.first, leastWaitMs, RETRY_MS.longest],
    );
  }

  /** Gives up a claim without counting a failure. */
  async release(id: string): Promise<void> {
    await this.database.execute(
      'UPDATE shape_download SET due_at = now(), is_running = false WHERE id = $1',
      [id],
    );
  }

  /** So that shapes which the set has lost are downloaded again. */
  async forget(session: Session, type: string): Promise<void> {
    await session.execute('DELETE FROM shape_download WHERE type = $1', [type]);
  }
}
