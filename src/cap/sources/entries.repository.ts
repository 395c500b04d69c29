import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { CapAlert } from '../document/cap-alert';
import type { Identity } from '../intake/cap-intake';

export interface EntryRecord {
  key: string;
  label: string;
  alerts: Identity[];
  error?: string;
  isPressing?: boolean;
}

export interface EntryTally {
  failing: number;
  /** Those that gave an alert, or had no fault. */
  sound: number;
  error: string | null;
}

/** What has become of the entries that sources list. */
@Injectable()
export class EntriesRepository {
  constructor(private readonly database: Database) {}

  async retryNow(sourceId: string): Promise<void> {
    await this.database.execute(
      'UPDATE cap_source_entry SET retry_at = now() WHERE source_id = $1 AND error IS NOT NULL',
      [sourceId],
    );
  }

  hasRetriesDue(sourceId: string): Promise<boolean> {
    const sql = 'SELECT 1 FROM cap_source_entry WHERE source_id = $1 AND retry_at <= now()';
    return this.database.exists(sql, [sourceId]);
  }

  /** Forgets entries that are no longer listed. Tells of each that was tried whether it is to be tried again now. */
  async triedAmong(sourceId: string, keys: string[]): Promise<Map<string, boolean>> {
    await this.database.execute('DELETE FROM cap_source_entry WHERE source_id = $1 AND key <> ALL($2)', [
      sourceId,
      keys,
    ]);
    const rows = await this.database.rows<{ key: string; isDue: boolean }>(
      `SELECT key, coalesce(retry_at <= now(), false) AS "isDue" FROM cap_source_entry WHERE source_id = $1`,
      [sourceId],
    );
    return new Map(rows.map(({ key, isDue }) => [key, isDue]));
  }

  /** An entry that fails is tried at the next poll, and then ever more seldom, down to every 16th. */
  async record(sourceId: string, entries: EntryRecord[]): Promise<void> {
    await this.database.execute(
      `INSERT INTO cap_source_entry AS e (source_id, key, label, alerts, error, attempts, retry_at)
       SELECT s.id, key, label, alerts, error, CASE WHEN "isPressing" THEN 0 ELSE 1 END,
              CASE WHEN error IS NOT NULL THEN now() + interval '1 second' * interval_seconds END
       FROM cap_source s, jsonb_to_recordset($2) AS given (key text, label text, alerts jsonb, error text, "isPressing" boolean)
       WHERE s.id = $1
       ON CONFLICT (source_id, key) DO UPDATE SET error = excluded.error, alerts = excluded.alerts,
         attempts = (e.attempts + 1) * excluded.attempts,
         retry_at = now() + (excluded.retry_at - now()) * 2 ^ least(e.attempts * excluded.attempts, 4)`,
      [sourceId, JSON.stringify(entries)],
    );
  }

  tally(sourceId: string): Promise<EntryTally> {
    return this.database.one(
      `SELECT count(error)::int AS failing, count(*) FILTER (WHERE error IS NULL OR alerts <> '[]')::int AS sound, min(error) AS error
       FROM cap_source_entry WHERE source_id = $1`,
      [sourceId],
    );
  }

  /** By all of a producer's sources that are polled. */
  listedFor(producerId: string): Promise<(Identity & { sourceId: string })[]> {
    return this.database.rows(
      `SELECT s.id AS "sourceId", a.* FROM cap_source s JOIN cap_source_entry e ON e.source_id = s.id,
         jsonb_to_recordset(e.alerts) AS a (sender text, identifier text, sent text)
       WHERE s.producer_id = $1 AND s.enabled`,
      [producerId],
    );
  }

  async documentsOf(producerId: string, identities: Identity[]): Promise<CapAlert[]> {
    const rows = await this.database.rows<{ document: CapAlert }>(
      `SELECT document FROM jsonb_to_recordset($2) AS given (sender text, identifier text, sent timestamptz)
       JOIN cap_alert a USING (sender, identifier, sent) WHERE a.producer_id = $1`,
      [producerId, JSON.stringify(identities)],
    );
    return rows.map(({ document }) => document);
  }
}
