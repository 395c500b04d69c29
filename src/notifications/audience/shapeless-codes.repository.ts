import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import type { CodeKey } from '../../matching/codes';
import { Database } from '../../platform/database/database';
import type { Session } from '../../platform/database/session';
import { messageOf } from '../../platform/errors/caught';
import { Ticker } from '../../platform/time/ticker';

/** Past this many distinct codes the search runs in the background, and its result is kept a while. */
const QUICK_CODES = 2000;
const KEPT_MS = 300_000;
const MOST_CODES_KEPT = 20_000;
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
export class ShapelessCodesRepository implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(ShapelessCodesRepository.name);
  /** Set while there are too many codes to search at each publication. */
  private kept?: CodeKey[];
  private ticker?: Ticker;

  constructor(private readonly database: Database) {}

  onApplicationBootstrap(): void {
    this.ticker = new Ticker(
      KEPT_MS,
      () => this.refresh(),
      (error) => this.logger.warn(`Cannot search for codes that have no shape: ${messageOf(error)}`),
    );
    this.ticker.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticker?.stop();
  }

  /** Those that anybody subscribes to, on any topic. No alert waits for a long search. */
  async codes(session: Session): Promise<CodeKey[]> {
    if (this.kept) return this.kept;
    const { searched, codes } = await this.searchFirst(session);
    if (searched === QUICK_CODES) this.ticker?.wake();
    return codes;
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

  /** Steps through the index from one code to the next, so the number of subscribers does not matter. */
  private searchFirst(session: Session): Promise<{ searched: number; codes: CodeKey[] }> {
    return session.one(
      `WITH RECURSIVE steps (key) AS (
         SELECT min(code_key) FROM subscription_area
         UNION ALL
         SELECT (SELECT min(code_key) FROM subscription_area WHERE code_key > steps.key) FROM steps WHERE key IS NOT NULL
       )
       SELECT count(*)::int AS searched,
              coalesce(array_agg(key) FILTER (WHERE NOT EXISTS (SELECT FROM geocode g WHERE g.key = used.key OFFSET 0)), '{}') AS codes
       FROM (SELECT key FROM steps WHERE key IS NOT NULL LIMIT $1) used`,
      [QUICK_CODES],
    );
  }

  private async refresh(): Promise<void> {
    const { searched } = await this.searchFirst(this.database);
    this.kept = searched < QUICK_CODES ? undefined : await this.searchAll();
  }

  private async searchAll(): Promise<CodeKey[]> {
    const rows = await this.database.rows<{ key: CodeKey }>(
      `SELECT DISTINCT code_key AS key FROM subscription_area a
       WHERE code_key IS NOT NULL AND NOT EXISTS (SELECT FROM geocode g WHERE g.key = a.code_key) LIMIT $1`,
      [MOST_CODES_KEPT],
    );
    return rows.map(({ key }) => key);
  }
}
