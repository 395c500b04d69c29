import { Injectable } from '@nestjs/common';
import { AFTER_MS } from '../../platform/database/after-ms';
import { Conditions } from '../../platform/database/conditions';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import type { PageQuery } from '../../platform/http/answers';
import type { Identity } from '../intake/cap-intake';
import type { Watched } from './absence';
import type { Version } from './feed-index';
import type { Alarm, Vitals } from './health';
import { MOST_FAILURES_SHOWN } from './source.dto';
import type { SourceEntity } from './source.entity';

/** What the operator decides, in the order of `TERM_COLUMNS`. */
const TERMS = [
  ...['url', 'preset', 'region', 'mirror', 'urls', 'contact', 'headers', 'headerNames', 'fullState'],
  ...['producerId', 'topic', 'intervalSeconds', 'enabled'],
] as const;
const TERM_COLUMNS = `url, preset, region, mirror, urls, contact, headers, header_names, full_state,
  producer_id, topic, interval_seconds, enabled`;
const TERM_PARAMETERS = TERMS.map((_, index) => `$${index + 1}`).join(', ');

export type SourceTerms = Pick<SourceEntity, (typeof TERMS)[number]>;
export type SourceRow = SourceTerms &
  Vitals &
  Pick<
    SourceEntity,
    'id' | 'createdAt' | 'lastPolledAt' | 'lastSuccessAt' | 'lastErrorAt' | 'alertsTaken' | 'alarm'
  >;
export type ClaimedSource = SourceTerms &
  Version &
  Pick<SourceEntity, 'id' | 'lastSuccessAt' | 'watched' | 'shapesError'> & { lease: string; claimedAt: Date };

export interface PollResult {
  /** Why nothing of the source could be read. */
  failure?: string;
  version: Version;
  /** Entries are left for another round, which follows at once. */
  hasMore?: boolean;
  /** What the server asked for. */
  pauseMs?: number;
  watched: Watched[];
}

const COMMON = `id, url, preset, region, mirror, urls, contact, headers, header_names AS "headerNames", full_state AS "fullState",
  producer_id AS "producerId", topic, interval_seconds AS "intervalSeconds", enabled, last_success_at AS "lastSuccessAt",
  shapes_error AS "shapesError"`;
const FAILED_ENTRIES = 'FROM cap_source_entry WHERE source_id = s.id AND error IS NOT NULL';
const ROW = `${COMMON}, created_at AS "createdAt", last_polled_at AS "lastPolledAt", last_error AS "lastError",
  last_error_at AS "lastErrorAt", failures, alerts_taken AS "alertsTaken", alarm, jsonb_array_length(unplaced) AS unplaced,
  coalesce(last_success_at >= started_at, false) AS "hasSucceeded",
  date_part('epoch', now() - greatest(last_success_at, started_at)) * 1000 AS "silentMs",
  date_part('epoch', now() - degraded_at) * 1000 AS "degradedMs",
  (SELECT count(*)::int ${FAILED_ENTRIES}) AS "entriesFailing",
  (SELECT coalesce(json_agg(failed), '[]') FROM (
     SELECT label AS entry, error ${FAILED_ENTRIES} ORDER BY label LIMIT ${MOST_FAILURES_SHOWN}
   ) failed) AS "failedEntries"`;

@Injectable()
export class SourcesRepository {
  constructor(private readonly database: Database) {}

  list(page: PageQuery): Promise<SourceRow[]> {
    const where = new Conditions().add('id > ?', page.cursor);
    const sql = `SELECT ${ROW} FROM cap_source s WHERE ${where.sql} ORDER BY id LIMIT ${where.bind(page.size + 1)}`;
    return this.database.rows(sql, where.parameters);
  }

  all(): Promise<SourceRow[]> {
    return this.database.rows(`SELECT ${ROW} FROM cap_source s ORDER BY id`);
  }

  find(id: string): Promise<SourceRow | undefined> {
    return this.database.first(`SELECT ${ROW} FROM cap_source s WHERE id = $1`, [id]);
  }

  /** Undefined if the URL is registered already. */
  insert(terms: SourceTerms): Promise<SourceRow | undefined> {
    return this.database.first(
      `INSERT INTO cap_source AS s (${TERM_COLUMNS}, due_at) VALUES (${TERM_PARAMETERS}, now())
       ON CONFLICT DO NOTHING RETURNING ${ROW}`,
      TERMS.map((name) => terms[name]),
    );
  }

  /** Ends the lease, so that a poll under the old terms stops. What another feed lacks has not ended, so watching begins anew. */
  update(id: string, terms: SourceTerms, isAnotherFeed: boolean): Promise<number> {
    const [$id, $isAnother] = [1, 2].map((offset) => `$${TERMS.length + offset}`);
    return this.database.execute(
      `WITH forgotten AS (DELETE FROM cap_source_entry WHERE source_id = ${$id} AND ${$isAnother})
       UPDATE cap_source s SET (${TERM_COLUMNS}) = (${TERM_PARAMETERS}),
         conditions = NULL, digest = NULL, due_at = now(), lease = NULL, lease_ends_at = NULL,
         watched = CASE WHEN ${$isAnother} THEN '[]' ELSE watched END,
         shapes_error = CASE WHEN NOT ${$isAnother} THEN shapes_error END,
         started_at = CASE WHEN ${$isAnother} OR NOT enabled THEN now() ELSE started_at END
       WHERE id = ${$id}`,
      [...TERMS.map((name) => terms[name]), id, isAnotherFeed],
    );
  }

  delete(id: string): Promise<number> {
    return this.database.execute('DELETE FROM cap_source WHERE id = $1', [id]);
  }

  async makeDue(id: string): Promise<void> {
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
       RETURNING ${COMMON}, conditions, digest, watched, lease, now() AS "claimedAt"`,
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
    { failure, version, watched, hasMore = false, pauseMs = 0 }: PollResult,
  ): Promise<void> {
    await this.database.execute(
      `UPDATE cap_source s SET lease = NULL, lease_ends_at = NULL, conditions = $4, digest = $7, watched = $8, last_polled_at = now(),
         due_at = coalesce(due_at, CASE WHEN $5 THEN now() ELSE ${AFTER_MS} greatest(interval_seconds * 1000, $6::int) END),
         last_success_at = CASE WHEN $3::text IS NULL THEN now() ELSE last_success_at END,
         failures = CASE WHEN $3 IS NULL THEN 0 ELSE failures + 1 END,
         last_error = coalesce($3, last_error), last_error_at = CASE WHEN $3 IS NULL THEN last_error_at ELSE now() END,
         degraded_at = CASE WHEN shapes_error IS NOT NULL OR EXISTS (SELECT ${FAILED_ENTRIES}) THEN coalesce(degraded_at, now()) END
       WHERE id = $1 AND lease = $2`,
      [id, lease, failure, version.conditions, hasMore, pauseMs, version.digest, JSON.stringify(watched)],
    );
  }

  /** Adds to what a poll has brought. */
  async count(id: string, taken: number, unplaced: Identity[], lastError?: string): Promise<void> {
    await this.database.execute(
      `UPDATE cap_source SET alerts_taken = alerts_taken + $2, unplaced = unplaced || $3::jsonb, last_error = coalesce($4, last_error),
         last_error_at = CASE WHEN $4::text IS NULL THEN last_error_at ELSE now() END
       WHERE id = $1`,
      [id, taken, JSON.stringify(unplaced), lastError],
    );
  }

  async unplacedOf(id: string): Promise<Identity[]> {
    const row = await this.database.first<Pick<SourceEntity, 'unplaced'>>(
      'SELECT unplaced FROM cap_source WHERE id = $1',
      [id],
    );
    return row?.unplaced ?? [];
  }

  /** A poll may be adding others at the same time. */
  async dropUnplaced(id: string, alerts: Identity[]): Promise<void> {
    await this.database.execute(
      `UPDATE cap_source SET unplaced = (
         SELECT coalesce(jsonb_agg(alert), '[]') FROM jsonb_array_elements(unplaced) alert
         WHERE alert NOT IN (SELECT jsonb_array_elements($2::jsonb))
       ) WHERE id = $1`,
      [id, JSON.stringify(alerts)],
    );
  }

  async setShapesError(id: string, error: string | null): Promise<void> {
    await this.database.execute(
      'UPDATE cap_source SET shapes_error = $2 WHERE id = $1 AND shapes_error IS DISTINCT FROM $2',
      [id, error],
    );
  }

  /** False if another process has changed it since it was read. */
  async changeAlarm(transaction: Transaction, { id, alarm: from }: SourceRow, to: Alarm): Promise<boolean> {
    const sql = 'UPDATE cap_source SET alarm = $3 WHERE id = $1 AND alarm IS NOT DISTINCT FROM $2';
    return (await transaction.execute(sql, [id, from, to])) > 0;
  }
}
