import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { Database } from '../platform/database/database';
import { PRIORITIES, rankOf, type WorkItem } from '../platform/queue/workload';
import type { State } from './states';

interface BusyLane {
  channel: ChannelType;
  rank: number;
}

export interface Unfinished {
  channel: ChannelType;
  state: State;
  count: number;
  /** Of the oldest, in seconds. */
  age: number;
}

const FRESH_MS = 200;

/** Reads which deliveries are there to be worked on. */
@Injectable()
export class BacklogRepository {
  /** One query answers all channels' sweepers, so that an idle worker hardly troubles the database. */
  private readonly busy = new LRUCache<'all', BusyLane[]>({
    max: 1,
    ttl: FRESH_MS,
    fetchMethod: () => this.busyLanes(),
  });

  constructor(private readonly database: Database) {}

  /** Whether anything was ready or due a moment ago. */
  async hasWork(type: ChannelType, ranks: number[]): Promise<boolean> {
    const lanes = await this.busy.forceFetch('all');
    return lanes.some(({ channel, rank }) => channel === type && ranks.includes(rank));
  }

  findReady(channel: ChannelType, ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.database.rows(
      `SELECT ready.* FROM unnest($2::smallint[]) AS wanted (rank), LATERAL (
         SELECT id, rank FROM delivery WHERE ended_at IS NULL AND channel = $1 AND rank = wanted.rank AND due_at IS NULL
         ORDER BY due_at, id LIMIT $3
       ) ready
       LIMIT $3`,
      [channel, ranks, limit],
    );
  }

  unfinished(): Promise<Unfinished[]> {
    return this.database.rows(
      `SELECT channel, state, count(*)::int, date_part('epoch', now() - min(created_at)) AS age
       FROM delivery WHERE ended_at IS NULL GROUP BY channel, state`,
    );
  }

  private busyLanes(): Promise<BusyLane[]> {
    const first = (condition: string): string =>
      `(SELECT true FROM delivery WHERE ended_at IS NULL AND channel = c.channel AND rank = r.rank AND ${condition}
        ORDER BY due_at, id LIMIT 1)`;
    return this.database.rows(
      `SELECT channel, rank FROM unnest($1::text[]) AS c (channel), unnest($2::smallint[]) AS r (rank)
       WHERE ${first('due_at IS NULL')} OR ${first('due_at <= now()')}`,
      [CHANNEL_TYPES, PRIORITIES.map(rankOf)],
    );
  }
}
