import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { ProviderReport, StoredReport } from './provider-report';

/** A worker repeats its reports well within this time. */
export const LIVE_MS = 10_000;
const KEPT_DAYS = 7;

/** Where workers tell each other, and the operator, what they know of the providers. */
@Injectable()
export class ProviderReportsRepository {
  readonly processId = randomUUID();

  constructor(private readonly database: Database) {}

  /** Replaces what `processId` said of these providers before. */
  async write(reports: ProviderReport[], processId = this.processId): Promise<void> {
    await this.database.execute(
      `WITH old AS (DELETE FROM provider_report WHERE process_id <> $1 AND written_at < now() - interval '${KEPT_DAYS} days')
       INSERT INTO provider_report (process_id, channel, provider, report, clock_ms)
       SELECT $1, report ->> 'channel', report ->> 'provider', report, $3 FROM jsonb_array_elements($2) report
       ON CONFLICT (process_id, channel, provider) DO UPDATE SET report = excluded.report, clock_ms = $3, written_at = now()`,
      [processId, JSON.stringify(reports), performance.now()],
    );
  }

  /** Newest first. */
  async read({ onlyLive }: { onlyLive: boolean }): Promise<StoredReport[]> {
    const rows = await this.database.rows<{
      processId: string;
      report: ProviderReport;
      ageMs: number;
      clockMs: number;
    }>(
      `SELECT * FROM (
         SELECT process_id AS "processId", report, clock_ms AS "clockMs", date_part('epoch', now() - written_at) * 1000 AS "ageMs"
         FROM provider_report
       ) r WHERE NOT $1 OR "ageMs" < ${LIVE_MS} ORDER BY "ageMs"`,
      [onlyLive],
    );
    const now = performance.now();
    return rows.map(({ processId, report, ageMs, clockMs }) => ({
      ...report,
      processId,
      isLive: ageMs < LIVE_MS,
      clockShiftMs: now - ageMs - clockMs,
    }));
  }
}
