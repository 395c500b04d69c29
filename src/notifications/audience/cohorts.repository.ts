import type { ChannelType } from '../../channel-types/channel-types';
import type { Interest } from '../../matching/matcher';
import type { AlertPlace } from '../../matching/places';
import type { Transaction } from '../../platform/database/session';
import { TimeSlice } from '../../platform/time/time-slice';
import type { Language } from '../../rendering/languages';
import { IS_NAMED, type Naming, parametersOf } from '../naming/naming';
import type { Counting } from './recipient';
import { usedAddresses } from './used-addresses';

/** Enabled subscriptions that are alike in all that decides whether and on which channels they are told. */
export interface Cohort extends Interest {
  people: number;
  types: ChannelType[];
  /** These two are null unless the count is by reader. */
  language: Language | null;
  timeZone: string | null;
}

const COHORTS_AT_A_TIME = 1000;

function cohortsOf(source: string, kind: string, { byReader }: Counting): string {
  const reader = byReader
    ? '(SELECT ARRAY[language, time_zone] FROM consumer WHERE id = s.consumer_id)'
    : 'NULL::text[]';
  return `SELECT kind, expression, features::json, types, reader[1] AS language, reader[2] AS "timeZone", count(*)::int AS people FROM (
            SELECT ${kind} AS kind, s.expression, s.features::text, ARRAY(SELECT type FROM ${usedAddresses()}) AS types, ${reader} AS reader
            FROM ${source}
          ) terms GROUP BY kind, expression, terms.features, types, reader`;
}

/** Leaves out those whom `except` names, since they are counted apart. */
export class CohortsRepository {
  private readonly isCounted: string;
  private readonly moreParameters: unknown[];

  constructor(
    private readonly snapshot: Transaction,
    private readonly topicId: string | null,
    except: Naming | undefined,
    private readonly counting: Counting,
  ) {
    this.isCounted = except
      ? `s.enabled AND NOT EXISTS (SELECT FROM consumer c WHERE c.id = s.consumer_id AND ${IS_NAMED})`
      : 's.enabled';
    this.moreParameters = except ? parametersOf(except) : [];
  }

  withoutAreas(): AsyncGenerator<Cohort[]> {
    const source = `subscription s WHERE s.topic_id = $1 AND NOT s.has_areas AND ${this.isCounted}`;
    return this.snapshot.batches(
      cohortsOf(source, '0', this.counting),
      [this.topicId, ...this.moreParameters],
      COHORTS_AT_A_TIME,
    );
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
                      SELECT * FROM subscription s WHERE s.id = ANY(string_to_array(given.ids, ',')::uuid[]) AND ${this.isCounted} OFFSET 0
                    ) s`;
    const inOrder = [...kinds.values()];
    const rows = await this.snapshot.rows<Cohort & { kind: number }>(
      cohortsOf(source, 'given.kind::int - 1', this.counting),
      [inOrder.map(({ ids }) => ids.join()), ...this.moreParameters],
    );
    return rows.map((row) => ({ ...row, touched: inOrder[row.kind].places }));
  }
}
