import { Injectable } from '@nestjs/common';
import type { CodeKey } from '../../matching/codes';
import type { Session } from '../../platform/database/session';

/** Past this many distinct codes the search is too slow for every publication, and its result is kept a while. */
const QUICK_CODES = 2000;
const KEPT_MS = 60_000;
const MOST_AREAS_COUNTED = 10_000;

export interface ShapelessSubscribers {
  people: number;
  /** Whether there are more than were counted. */
  isCut: boolean;
  /** Regions by their codes. Other sets only by their names, since a parcel's code points to a person. */
  labels: string[];
}

/** Finds the subscribers whose codes have no registered shape. */
@Injectable()
export class ShapelessCodesRepository {
  private kept?: { codes: CodeKey[]; until: number };

  /** Those that anybody subscribes to, on any topic. It steps through the index from one code to the next. */
  async codes(session: Session): Promise<CodeKey[]> {
    if (this.kept && performance.now() < this.kept.until) return this.kept.codes;
    const { searched, codes } = await session.one<{ searched: number; codes: CodeKey[] | null }>(
      `WITH RECURSIVE used (key) AS (
         SELECT min(code_key) FROM subscription_area
         UNION ALL
         SELECT (SELECT min(code_key) FROM subscription_area WHERE code_key > used.key) FROM used WHERE key IS NOT NULL
       )
       SELECT count(*)::int AS searched,
              array_agg(key) FILTER (WHERE NOT EXISTS (SELECT FROM geocode g WHERE g.key = used.key OFFSET 0)) AS codes
       FROM used WHERE key IS NOT NULL`,
    );
    this.kept =
      searched > QUICK_CODES ? { codes: codes ?? [], until: performance.now() + KEPT_MS } : undefined;
    return codes ?? [];
  }

  /** The topic's subscribers who have one of `codes` with no geometry beside it. */
  subscribers(session: Session, topicId: string, codes: CodeKey[]): Promise<ShapelessSubscribers> {
    return session.one(
      `SELECT count(DISTINCT subscription_id)::int AS people, count(*) = $3 AS "isCut",
              coalesce(array_agg(DISTINCT label), '{}') AS labels
       FROM (
         SELECT a.subscription_id,
                CASE WHEN a.code_key LIKE 'HASC:%' THEN a.code_type || ' ' || upper(a.code_value) ELSE a.code_type END AS label
         FROM subscription_area a JOIN subscription s ON s.id = a.subscription_id
         WHERE a.code_key = ANY($2) AND a.topic_id = $1 AND a.box IS NULL AND s.enabled LIMIT $3
       ) areas`,
      [topicId, codes, MOST_AREAS_COUNTED],
    );
  }
}
