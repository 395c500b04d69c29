import { Injectable } from '@nestjs/common';
import { AFTER_MS } from '../../platform/database/after-ms';
import { Conditions } from '../../platform/database/conditions';
import { Database } from '../../platform/database/database';
import type { PageQuery } from '../../platform/http/answers';
import { MOST_FAILURES_SHOWN, SourceInput, SourceView } from './source.dto';
import type { SourceEntity } from './source.entity';

export type SourceRow = {
  [Field in keyof SourceView]-?:
    Exclude<SourceView[Field], undefined> | (undefined extends SourceView[Field] ? null : never);
};
export type ClaimedSource = Pick<SourceEntity, 'id' | 'url' | 'producerId' | 'topic' | 'conditions'> & {
  lease: string;
};

export interface PollResult {
  /** Why the source itself could not be read. */
  failure?: string;
  conditions: SourceEntity['conditions'];
  /** Entries are left for another round, which follows at once. */
  hasMore?: boolean;
  /** What the server asked for. */
  pauseMs?: number;
}

const VIEW = `id, url, producer_id AS "producerId", topic, interval_seconds AS "intervalSeconds", enabled, created_at AS "createdAt",
  last_polled_at AS "lastPolledAt", last_success_at AS "lastSuccessAt", last_error AS "lastError", last_error_at AS "lastErrorAt",
  failures, alerts_taken AS "alertsTaken",
  (SELECT coalesce(json_agg(failed), '[]') FROM (
     SELECT label AS entry, error FROM cap_source_entry WHERE source_id = s.id AND error IS NOT NULL ORDER BY label LIMIT ${MOST_FAILURES_SHOWN}
   ) failed) AS "failedEntries"`;

function valuesOf({ url, producerId, topic, intervalSeconds, enabled }: Required<SourceInput>): unknown[] {
  return [url, producerId, topic, intervalSeconds, enabled];
}

@Injectable()
export class SourcesRepository {
  constructor(private readonly database: Database) {}

  list(page: PageQuery): Promise<SourceRow[]> {
    const where = new Conditions().add('id > ?', page.cursor);
    const sql = `SELECT ${VIEW} FROM cap_source s WHERE ${where.sql} ORDER BY id LIMIT ${where.bind(page.size + 1)}`;
    return this.database.rows(sql, where.parameters);
  }

  find(id: string): Promise<SourceRow | undefined> {
    return this.database.first(`SELECT ${VIEW} FROM cap_source s WHERE id = $1`, [id]);
  }

  /** Undefined if the URL is registered already. */
  insert(source: Required<SourceInput>): Promise<SourceRow | undefined> {
    return this.database.first(
      `INSERT INTO cap_source AS s (url, producer_id, topic, interval_seconds, enabled, due_at) VALUES ($1, $2, $3, $4, $5, now())
       ON CONFLICT DO NOTHING RETURNING ${VIEW}`,
      valuesOf(source),
    );
  }

  /** Ends the lease, so that a poll under the old terms stops. */
  update(id: string, source: Required<SourceInput>): Promise<SourceRow | undefined> {
    return this.database.first(
      `UPDATE cap_source s SET url = $1, producer_id = $2, topic = $3, interval_seconds = $4, enabled = $5,
         conditions = NULL, due_at = now(), lease = NULL, lease_ends_at = NULL
       WHERE id = $6 RETURNING ${VIEW}`,
      [...valuesOf(source), id],
    );
  }

  delete(id: string): Promise<number> {
    return this.database.execute('DELETE FROM cap_source WHERE id = $1', [id]);
  }

  async makeDue(id: string): Promise<void> {
    await this.database.execute(
      'UPDATE cap_source_entry SET retry_at = now() WHERE source_id = $1 AND error IS NOT NULL',
      [id],
    );
    await this.database.execute('UPDATE cap_source SET due_at = now() WHERE id = $1', [id]);
  }

  /** Sources that are due, and those whose worker has stopped. */
  claim(limit: number, leaseMs: number): Promise<ClaimedSource[]> {
    return this.database.rows(
      `UPDATE cap_source SET lease = gen_random_uuid(), lease_ends_at = ${AFTER_MS} $2, due_at = NULL
       WHERE id = ANY(ARRAY(
         SELECT id FROM cap_source WHERE enabled AND coalesce(lease_ends_at, due_at) <= now()
         ORDER BY due_at NULLS FIRST LIMIT $1 FOR NO KEY UPDATE SKIP LOCKED
       ))
       RETURNING id, url, producer_id AS "producerId", topic, conditions, lease`,
      [limit, leaseMs],
    );
  }

  /** False if the lease was lost. With no time, it is handed to the next worker. */
  async renew({ id, lease }: ClaimedSource, leaseMs: number): Promise<boolean> {
    const sql = `UPDATE cap_source SET lease_ends_at = ${AFTER_MS} $3 WHERE id = $1 AND lease = $2`;
    return (await this.database.execute(sql, [id, lease, leaseMs])) > 0;
  }

  async finish(
    { id, lease }: ClaimedSource,
    { failure, conditions, hasMore = false, pauseMs = 0 }: PollResult,
  ): Promise<void> {
    await this.database.execute(
      `UPDATE cap_source SET lease = NULL, lease_ends_at = NULL, conditions = $4, last_polled_at = now(),
         due_at = coalesce(due_at, CASE WHEN $5 THEN now() ELSE ${AFTER_MS} greatest(interval_seconds * 1000, $6::int) END),
         last_success_at = CASE WHEN $3::text IS NULL THEN now() ELSE last_success_at END,
         failures = CASE WHEN $3 IS NULL THEN 0 ELSE failures + 1 END,
         last_error = coalesce($3, last_error), last_error_at = CASE WHEN $3 IS NULL THEN last_error_at ELSE now() END
       WHERE id = $1 AND lease = $2`,
      [id, lease, failure, conditions && JSON.stringify(conditions), hasMore, pauseMs],
    );
  }

  hasRetriesDue(id: string): Promise<boolean> {
    return this.database.exists('SELECT 1 FROM cap_source_entry WHERE source_id = $1 AND retry_at <= now()', [
      id,
    ]);
  }

  /** Forgets entries that are no longer listed. Tells of each that was tried whether it is to be tried again now. */
  async triedAmong(id: string, keys: string[]): Promise<Map<string, boolean>> {
    await this.database.execute('DELETE FROM cap_source_entry WHERE source_id = $1 AND key <> ALL($2)', [
      id,
      keys,
    ]);
    const rows = await this.database.rows<{ key: string; isDue: boolean }>(
      `SELECT key, coalesce(retry_at <= now(), false) AS "isDue" FROM cap_source_entry WHERE source_id = $1`,
      [id],
    );
    return new Map(rows.map(({ key, isDue }) => [key, isDue]));
  }

  /** An entry that fails is tried at the next poll, and then ever more seldom, down to every 16th. */
  async record(
    id: string,
    { key, label }: { key: string; label: string },
    taken: number,
    error?: string,
  ): Promise<void> {
    await this.database.execute(
      `WITH source AS (
         UPDATE cap_source SET alerts_taken = alerts_taken + $4, last_error = coalesce($3 || ': ' || $5, last_error),
           last_error_at = CASE WHEN $5::text IS NULL THEN last_error_at ELSE now() END
         WHERE id = $1 RETURNING id, interval_seconds
       )
       INSERT INTO cap_source_entry AS e (source_id, key, label, error, attempts, retry_at)
       SELECT id, $2, $3, $5, 1, CASE WHEN $5 IS NOT NULL THEN now() + interval '1 second' * interval_seconds END FROM source
       ON CONFLICT (source_id, key) DO UPDATE SET error = excluded.error, attempts = e.attempts + 1,
         retry_at = now() + (excluded.retry_at - now()) * 2 ^ least(e.attempts, 4)`,
      [id, key, label, taken, error],
    );
  }
}
