import { Address } from '../../delivery/addresses';
import { BoxColumns, boxColumns } from '../../geocodes/box-columns';
import { CodeKey, descendantPrefixOf, lineageOf } from '../../matching/codes';
import { boxLiteral } from '../../matching/geometry/box';
import { NamedValue } from '../../matching/parameters';
import { AlertPlaces } from '../../matching/places';
import { relativesOf } from '../../matching/us-counties';
import { Transaction } from '../../platform/database/session';
import { Language } from '../../rendering/languages';
import { readAhead } from '../../platform/text/read-ahead';
import { searchBoxesOf } from './search-boxes';
import { addressesIn, addressLines, usedAddresses } from './used-addresses';

/** A subscriber's area, without its geometry. */
export interface CandidateArea extends BoxColumns {
  subscriptionId: string;
  position: number;
  code: CodeKey | null;
  hasGeometry: boolean;
}

export interface Subscriber {
  subscriptionId: string;
  consumerId: string;
  enabled: boolean;
  hasAreas: boolean;
  expression: string | null;
  features: NamedValue[];
  language: Language;
  timeZone: string;
  /** Enabled, and on a channel that the subscription uses. */
  addresses: Address[];
}

const SUBSCRIBERS_AT_A_TIME = 1000;

const AREA = 'a.subscription_id, a.position, a.code_key, a.box IS NOT NULL AS drawn';
const CANDIDATE = `subscription_id AS "subscriptionId", position, code_key AS code, drawn AS "hasGeometry", ${boxColumns('outline')}`;
const OWN_OR_CODES_BOX = 'coalesce(a.box, (SELECT box FROM geocode WHERE key = a.code_key))';

const SUBSCRIBER = `s.id AS "subscriptionId", s.consumer_id AS "consumerId", s.enabled, s.has_areas AS "hasAreas", s.expression,
  nullif(s.features::text, '[]') AS features, c.language, c.time_zone AS "timeZone",
  ${addressLines(usedAddresses())} AS addresses`;

type SubscriberRow = Omit<Subscriber, 'features' | 'addresses'> & {
  features: string | null;
  addresses: string;
};

function subscriberOf(row: SubscriberRow): Subscriber {
  const { subscriptionId, consumerId, enabled, hasAreas, expression, language, timeZone } = row;
  const features = row.features === null ? [] : (JSON.parse(row.features) as NamedValue[]);
  const addresses = addressesIn(row.addresses);
  return {
    subscriptionId,
    consumerId,
    enabled,
    hasAreas,
    expression,
    language,
    timeZone,
    features,
    addresses,
  };
}

/** Reads one topic's subscriptions, all as of one moment. */
export class CandidatesRepository {
  constructor(
    private readonly snapshot: Transaction,
    private readonly topicId: string | null,
  ) {}

  async *withoutAreas(): AsyncGenerator<Subscriber[]> {
    const batches = this.snapshot.batches<SubscriberRow>(
      `SELECT ${SUBSCRIBER} FROM subscription s JOIN consumer c ON c.id = s.consumer_id
       WHERE s.topic_id = $1 AND NOT s.has_areas AND s.enabled`,
      [this.topicId],
      SUBSCRIBERS_AT_A_TIME,
    );
    for await (const rows of readAhead(batches)) yield rows.map(subscriberOf);
  }

  /**
   * Areas that could touch the alert's, by box or by code, in the order of their subscriptions.
   * OFFSET 0 keeps each search on its index: the planner cannot estimate an overlap, and would scan the table.
   */
  areasNear(places: AlertPlaces, batchSize: number): AsyncGenerator<CandidateArea[]> {
    const { codes } = places;
    const relatives = codes.map(relativesOf);
    return this.snapshot.batches(
      `SELECT DISTINCT ON (subscription_id, position) ${CANDIDATE} FROM (
         SELECT found.* FROM unnest($2::text[]::box[]) AS search (box), LATERAL (
           SELECT ${AREA}, a.box AS outline FROM subscription_area a WHERE a.box && search.box AND a.topic_id = $1 OFFSET 0
         ) found
         UNION ALL
         SELECT found.* FROM (
           SELECT DISTINCT ON (key) coded.* FROM unnest($2::text[]::box[]) AS search (box),
             LATERAL (SELECT key, box FROM geocode WHERE box && search.box OFFSET 0) coded
         ) g,
           LATERAL (SELECT ${AREA}, g.box FROM subscription_area a WHERE a.code_key = g.key AND a.topic_id = $1 AND a.box IS NULL OFFSET 0) found
         UNION ALL
         SELECT ${AREA}, ${OWN_OR_CODES_BOX} FROM subscription_area a WHERE a.code_key = ANY($3) AND a.topic_id = $1
         UNION ALL
         SELECT found.* FROM unnest($4::text[]) AS search (prefix), LATERAL (
           SELECT ${AREA}, ${OWN_OR_CODES_BOX} FROM subscription_area a
           WHERE a.code_key > search.prefix AND a.code_key < search.prefix || '~' AND a.topic_id = $1 OFFSET 0
         ) found
       ) near ORDER BY subscription_id, position`,
      [
        this.topicId,
        searchBoxesOf(places).map(boxLiteral),
        [...new Set([...codes.flatMap(lineageOf), ...relatives.flatMap(({ keys }) => keys)])],
        [
          ...new Set([
            ...codes.flatMap((code) => descendantPrefixOf(code) ?? []),
            ...relatives.flatMap(({ prefixes }) => prefixes),
          ]),
        ],
      ],
      batchSize,
    );
  }

  /** In the order of their subscriptions. */
  areasOf(subscriptionIds: string[], batchSize: number): AsyncGenerator<CandidateArea[]> {
    return this.snapshot.batches(
      `SELECT ${CANDIDATE} FROM (
         SELECT ${AREA}, ${OWN_OR_CODES_BOX} AS outline FROM subscription_area a WHERE subscription_id = ANY($1) OFFSET 0
       ) own ORDER BY subscription_id`,
      [subscriptionIds],
      batchSize,
    );
  }

  /** In the order asked for. Of one that is larger than `mostBytes`, only the size is given. */
  outlinesOf(areas: CandidateArea[], mostBytes: number): Promise<{ json: string | null; bytes: number }[]> {
    return this.snapshot.rows(
      `SELECT CASE WHEN octet_length(outline) <= $3 THEN outline END AS json, octet_length(outline) AS bytes FROM (
         SELECT (
           SELECT coalesce(a.geometry, (SELECT geometry FROM geocode WHERE key = a.code_key))::text FROM subscription_area a
           WHERE a.subscription_id = wanted.id AND a.position = wanted.position
         ) AS outline, index
         FROM unnest($1::uuid[], $2::smallint[]) WITH ORDINALITY AS wanted (id, position, index) OFFSET 0
       ) outlines ORDER BY index`,
      [areas.map(({ subscriptionId }) => subscriptionId), areas.map(({ position }) => position), mostBytes],
    );
  }

  subscribers(subscriptionIds: string[]): Promise<Subscriber[]> {
    return this.subscribersWhere(`s.id = ANY(string_to_array($1, ',')::uuid[])`, [subscriptionIds.join()]);
  }

  subscriptionOf(consumerId: string): Promise<Subscriber[]> {
    return this.subscribersWhere('s.consumer_id = $1 AND s.topic_id = $2', [consumerId, this.topicId]);
  }

  /** Without those who may be told late, since a listed address is told at once. */
  subscribersAt(addresses: Address[]): Promise<Subscriber[]> {
    return this.subscribersWhere(
      `s.consumer_id = ANY(ARRAY(SELECT consumer_id FROM address WHERE lower(value) = ANY($1)))
       AND s.topic_id = $2 AND s.timing IS NULL`,
      [addresses.map(({ value }) => value.toLowerCase()), this.topicId],
    );
  }

  private async subscribersWhere(condition: string, parameters: unknown[]): Promise<Subscriber[]> {
    const rows = await this.snapshot.rows<SubscriberRow>(
      `SELECT ${SUBSCRIBER} FROM subscription s,
         LATERAL (SELECT language, time_zone FROM consumer WHERE id = s.consumer_id OFFSET 0) c
       WHERE ${condition}`,
      parameters,
    );
    return rows.map(subscriberOf);
  }
}
