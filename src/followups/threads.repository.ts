import { Injectable } from '@nestjs/common';
import type { Scope } from '../auth/producer.entity';
import { IS_ENDING, ORIGINS } from '../delivery/standing';
import { Database } from '../platform/database/database';
import type { Session, Transaction } from '../platform/database/session';
import type { WorkItem } from '../platform/queue/workload';
import type { WarningSpec } from './followup-spec';
import type { ThreadEntity } from './thread.entity';

/** A notification that began a thread, with what it takes to publish one like it. */
export interface Origin {
  id: string;
  topic: { name: string; producerId: string | null } | null;
  scopes: Scope[];
}

const MOST_REFERENCES = 1000;

@Injectable()
export class ThreadsRepository {
  constructor(private readonly database: Database) {}

  /** The producer's threads that hold any of `ids`, the one last spoken in last. A thread's follow-ups take turns. */
  async lock(transaction: Transaction, producerId: string, ids: string[]): Promise<ThreadEntity[]> {
    if (ids.length === 0) return [];
    const locked = new Set<string>();
    // A thread may be joined to another while its lock is waited for.
    for (;;) {
      const threads = await transaction.rows<ThreadEntity>(
        `SELECT named.id, latest.id AS "latestId", coalesce(t.stated_id, latest.id) AS "statedId",
                coalesce(t.is_ended, latest.is_ending) AS "isEnded"
         FROM (SELECT coalesce(thread_id, id) AS id, max(id::text)::uuid AS member FROM notification
               WHERE id = ANY($2) AND producer_id = $1 GROUP BY 1) named
         LEFT JOIN thread t USING (id), LATERAL (
           SELECT id, ${IS_ENDING} AS is_ending FROM notification n WHERE id = coalesce(
             t.latest_id, (SELECT id FROM notification WHERE thread_id = named.id ORDER BY thread_id DESC, id DESC LIMIT 1), member
           )
         ) latest ORDER BY latest.id`,
        [producerId, ids],
      );
      const unlocked = threads.map(({ id }) => id).filter((id) => !locked.has(id));
      if (unlocked.length === 0) return threads;
      await transaction.execute(
        `SELECT pg_advisory_xact_lock(hashtext('tocsin:thread'), hashtext(id)) FROM unnest($1::text[]) id`,
        [unlocked.sort()],
      );
      for (const id of unlocked) locked.add(id);
    }
  }

  /** Those that are still stored, oldest first. */
  async originsOf(transaction: Transaction, threads: ThreadEntity[]): Promise<Origin[]> {
    if (threads.length === 0) return [];
    return transaction.rows(
      `SELECT id, (SELECT json_build_object('name', name, 'producerId', producer_id) FROM topic WHERE id = o.topic_id) AS topic,
              CASE WHEN audience ->> 'kind' = 'devices' OR EXISTS (SELECT FROM incident WHERE id = o.id) THEN '{incidents}'
                   WHEN owner IS NOT NULL THEN '{inbox}'
                   WHEN coalesce(json_array_length(audience -> 'addresses'), 0) = 0 AND audience -> 'to' IS NULL THEN '{notify}'
                   WHEN audience ->> 'subscribers' = 'true' THEN '{notify,direct}'
                   ELSE '{direct}'::text[] END AS scopes
       FROM notification o WHERE id = ANY(ARRAY(SELECT unnest(${ORIGINS}) FROM notification n WHERE id = ANY($1))) ORDER BY id`,
      [threads.map(({ latestId }) => latestId)],
    );
  }

  async oldestStored(session: Session, ids: string[]): Promise<string | undefined> {
    const oldest = await session.first<{ id: string }>(
      'SELECT id FROM notification WHERE id = ANY($1) ORDER BY id',
      [ids],
    );
    return oldest?.id;
  }

  async topicIdOf(transaction: Transaction, threads: ThreadEntity[]): Promise<string | undefined> {
    const sql = 'SELECT topic_id AS id FROM notification WHERE id = $1 AND topic_id IS NOT NULL';
    return (await transaction.first<{ id: string }>(sql, [threads.at(-1)?.latestId]))?.id;
  }

  /** Makes a follow-up ready again, for the ends that it held back. A run that is under way loses its lease. */
  rerun(
    transaction: Transaction,
    id: string,
    { waitsFrom, besides }: WarningSpec,
  ): Promise<WorkItem | undefined> {
    return transaction.first(
      `UPDATE notification SET fanned_out_at = NULL, fan_out_lease = NULL, fan_out_due_at = NULL,
         audience = jsonb_set(audience::jsonb, '{warning}', jsonb_strip_nulls((audience -> 'warning')::jsonb || jsonb_build_object(
           'waitsFrom', $2::text, 'besides', $3::uuid[],
           'isRerun', fanned_out_at IS NOT NULL OR audience -> 'warning' ->> 'isRerun' = 'true'
         )))::json
       WHERE id = $1 AND audience -> 'warning' ->> 'waitsFrom' IS NOT NULL RETURNING id, rank`,
      [id, waitsFrom, besides],
    );
  }

  /** The time that something of these threads still waits for. */
  async scheduledFor(transaction: Transaction, threads: ThreadEntity[]): Promise<Date | undefined> {
    const scheduled = await transaction.first<{ sendAt: Date }>(
      `SELECT send_at AS "sendAt" FROM notification
       WHERE (id = ANY($1) OR thread_id = ANY($1)) AND send_at > now() AND fanned_out_at IS NULL LIMIT 1`,
      [threads.map(({ id }) => id)],
    );
    return scheduled?.sendAt;
  }

  /** What has not reached its time never looks for an audience. */
  async unschedule(transaction: Transaction, threads: ThreadEntity[]): Promise<void> {
    await transaction.execute(
      `UPDATE notification SET fanned_out_at = now(), fan_out_due_at = NULL
       WHERE (id = ANY($1) OR thread_id = ANY($1)) AND send_at > now() AND fanned_out_at IS NULL AND fan_out_lease IS NULL`,
      [threads.map(({ id }) => id)],
    );
  }

  /** Joins `threads` into `next`, whose latest notification supersedes theirs. */
  async advance(transaction: Transaction, threads: ThreadEntity[], next: ThreadEntity): Promise<void> {
    const joined = threads.map(({ id }) => id).filter((id) => id !== next.id);
    if (joined.length > 0) {
      await transaction.execute(
        'WITH gone AS (DELETE FROM thread WHERE id = ANY($1)) UPDATE notification SET thread_id = $2 WHERE thread_id = ANY($1)',
        [joined, next.id],
      );
    }
    await transaction.execute(
      `WITH members AS (
         UPDATE notification SET thread_id = $1, superseded_by = nullif($2, id) WHERE id = ANY($5::uuid[] || $2::uuid)
       )
       INSERT INTO thread (id, latest_id, stated_id, is_ended) VALUES ($1, $2, $3, $4)
       ON CONFLICT (id) DO UPDATE SET latest_id = $2, stated_id = excluded.stated_id, is_ended = $4`,
      [next.id, next.latestId, next.statedId, next.isEnded, threads.map(({ latestId }) => latestId)],
    );
  }

  /** Whether an earlier notification of the thread may still find recipients. */
  hasOpenFanOut(followupId: string, session: Session = this.database): Promise<boolean> {
    return session.exists(
      `SELECT FROM notification WHERE thread_id = (SELECT thread_id FROM notification WHERE id = $1) AND id < $1 AND fanned_out_at IS NULL`,
      [followupId],
    );
  }

  /** Whether a later follow-up will go to all whom this one would. */
  isOvertaken(followupId: string): Promise<boolean> {
    return this.database.exists(
      `SELECT FROM notification n JOIN notification next ON next.id = n.superseded_by
       WHERE n.id = $1 AND next.audience ->> 'silent' IS DISTINCT FROM 'true'`,
      [followupId],
    );
  }

  /** The latest notifications that came before this one in its thread. */
  async before(id: string): Promise<string[]> {
    const rows = await this.database.rows<{ id: string }>(
      `SELECT n.id FROM notification own JOIN notification n ON n.thread_id = own.thread_id
       WHERE own.id = $1 AND n.id < $1 AND ${ORIGINS} && own.origins ORDER BY n.id DESC LIMIT ${MOST_REFERENCES}`,
      [id],
    );
    return rows.map((row) => row.id);
  }
}
