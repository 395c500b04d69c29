import type { ChannelType } from '../../channel-types/channel-types';
import type { Interest } from '../../matching/matcher';
import type { AlertPlace } from '../../matching/places';
import type { Transaction } from '../../platform/database/session';
import { TimeSlice } from '../../platform/time/time-slice';
import { USED_ADDRESSES } from './candidates.repository';

/** Enabled subscriptions that are alike in all that decides whether and on which channels they are told. */
export interface Cohort extends Interest {
  people: number;
  types: ChannelType[];
}

const COHORTS_AT_A_TIME = 1000;

function cohortsOf(source: string, kind: string): string {
  return `SELECT kind, expression, features::json, types, count(*)::int AS people FROM (
            SELECT ${kind} AS kind, s.expression, s.features::text, ARRAY(SELECT type FROM ${USED_ADDRESSES}) AS types FROM ${source}
          ) terms GROUP BY kind, expression, terms.features, types`;
}

export class CohortsRepository {
  constructor(
    private readonly snapshot: Transaction,
    private readonly topicId: string | null,
  ) {}

  withoutAreas(): AsyncGenerator<Cohort[]> {
    const source = 'subscription s WHERE s.topic_id = $1 AND NOT s.has_areas AND s.enabled';
    return this.snapshot.batches(cohortsOf(source, '0'), [this.topicId], COHORTS_AT_A_TIME);
  }

  /** `touched` is by subscription id. Those that touch the same info elements are of one kind. */
  async among(touched: Map<string, AlertPlace[]>): Promise<Cohort[]> {
    const kinds = new Map<string, { places: AlertPlace[]; ids: string[] }>();
    const slice = new TimeSlice();
    for (const [id, places] of touched) {
      if (slice.isSpent) await slice.next();
      const key = places.map(({ element }) => element).join();
      const kind = kinds.get(key);
      if (kind) kind.ids.push(id);
      else kinds.set(key, { places, ids: [id] });
    }
    const source = `unnest($1::text[]) WITH ORDINALITY AS given (ids, kind), LATERAL (
                      SELECT * FROM subscription WHERE id = ANY(string_to_array(given.ids, ',')::uuid[]) AND enabled OFFSET 0
                    ) s`;
    const inOrder = [...kinds.values()];
    const rows = await this.snapshot.rows<Cohort & { kind: number }>(
      cohortsOf(source, 'given.kind::int - 1'),
      [inOrder.map(({ ids }) => ids.join())],
    );
    return rows.map((row) => ({ ...row, touched: inOrder[row.kind].places }));
  }
}
