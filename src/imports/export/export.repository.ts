import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../../channel-types/channel-types';
import type { Consumer } from '../../consumers/consumer.entity';
import { matching } from '../../consumers/consumers.repository';
import { groupKey } from '../../consumers/groups';
import type { Timing } from '../../delivery/timing';
import { Conditions } from '../../platform/database/conditions';
import type { Transaction } from '../../platform/database/session';
import type { ExportQuery } from './export.dto';

const ROWS_AT_A_TIME = 500;
/** Longer JSON is fetched by itself, so that a batch of rows stays small. */
const MOST_BYTES_IN_A_BATCH_ROW = 16_000;

/** One person, with at most one topic and one area. */
export interface ExportRow extends Pick<
  Consumer,
  'username' | 'name' | 'groups' | 'category' | 'country' | 'language' | 'timeZone'
> {
  email: string | null;
  sms: string | null;
  fax: string | null;
  topic: string | null;
  hasLeft: boolean | null;
  /** Null without a subscription. */
  enabled: boolean | null;
  expression: string | null;
  channelTypes: ChannelType[] | null;
  timing: Timing | null;
  areaName: string | null;
  codeType: string | null;
  codeValue: string | null;
  /** Both as JSON text. */
  features: string | null;
  geometry: string | null;
}

type BatchRow = ExportRow & { subscriptionId: string; position: number | null; isLarge: boolean | null };

const JSON_BYTES = 'octet_length(s.features::text) + coalesce(octet_length(a.geometry::text), 0)';
const IS_LARGE = `${JSON_BYTES} > ${MOST_BYTES_IN_A_BATCH_ROW}`;
const SUBSCRIPTION_AREAS = 'subscription s LEFT JOIN subscription_area a ON a.subscription_id = s.id';
const OPT_OUTS = `opt_out o WHERE NOT EXISTS
  (SELECT FROM subscription s WHERE s.consumer_id = o.consumer_id AND s.topic_id = o.topic_id)`;

function addressesOf(type: ChannelType): string {
  return `string_agg(value, '; ' ORDER BY position) FILTER (WHERE type = '${type}')`;
}

function chosen({ username, group, q }: ExportQuery): { people: string; where: Conditions } {
  const where = new Conditions()
    .add('username = ?', username)
    .add(`group_keys <> '{}' AND group_keys @> ?`, group && [groupKey(group)]);
  return { people: `(SELECT * FROM consumer WHERE ${matching(q, where)}) c`, where };
}

@Injectable()
export class ExportRepository {
  async *rows(snapshot: Transaction, query: ExportQuery): AsyncGenerator<ExportRow[]> {
    const { people, where } = chosen(query);
    const sql = `
      SELECT c.username, c.name, c.groups, c.category, c.country, c.language, c.time_zone AS "timeZone",
             addresses.*, t.name AS topic, terms.*
      FROM ${people}
      CROSS JOIN LATERAL (
        SELECT ${addressesOf('EMAIL')} AS email, ${addressesOf('SMS')} AS sms, ${addressesOf('FAX')} AS fax
        FROM address WHERE consumer_id = c.id AND enabled) addresses
      LEFT JOIN LATERAL (
        SELECT s.topic_id, NOT s.enabled AND s.switched_off_by IS NULL AS "hasLeft", s.id AS "subscriptionId",
               s.enabled, s.expression, s.channel_types AS "channelTypes", s.timing,
               a.position, a.name AS "areaName", a.code_type AS "codeType", a.code_value AS "codeValue",
               ${IS_LARGE} AS "isLarge",
               CASE WHEN NOT ${IS_LARGE} THEN s.features::text END AS features,
               CASE WHEN NOT ${IS_LARGE} THEN a.geometry::text END AS geometry
        FROM ${SUBSCRIPTION_AREAS} WHERE s.consumer_id = c.id
        UNION ALL
        SELECT o.topic_id, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
        FROM ${OPT_OUTS} AND o.consumer_id = c.id) terms ON true
      LEFT JOIN topic t ON t.id = terms.topic_id
      ORDER BY c.id, t.name, terms.position`;
    for await (const batch of snapshot.batches<BatchRow>(sql, where.parameters, ROWS_AT_A_TIME)) {
      let start = 0;
      for (const [index, row] of batch.entries()) {
        if (!row.isLarge) continue;
        yield [...batch.slice(start, index), { ...row, ...(await this.largeParts(snapshot, row)) }];
        start = index + 1;
      }
      yield batch.slice(start);
    }
  }

  async countRows(snapshot: Transaction, query: ExportQuery): Promise<number> {
    const { people, where } = chosen(query);
    const { rows } = await snapshot.one<{ rows: number }>(
      `SELECT count(*)::int AS rows FROM ${people} LEFT JOIN (
         SELECT s.consumer_id FROM ${SUBSCRIPTION_AREAS} UNION ALL SELECT o.consumer_id FROM ${OPT_OUTS}
       ) terms ON terms.consumer_id = c.id`,
      where.parameters,
    );
    return rows;
  }

  /** The username of someone with a row whose geometry and features together are longer than `bytes`. */
  async ownerOfLongJson(
    snapshot: Transaction,
    query: ExportQuery,
    bytes: number,
  ): Promise<string | undefined> {
    const { people, where } = chosen(query);
    const row = await snapshot.first<{ username: string }>(
      `SELECT min(c.username) AS username FROM ${SUBSCRIPTION_AREAS} JOIN ${people} ON c.id = s.consumer_id
       WHERE ${JSON_BYTES} > ${where.bind(bytes)} HAVING count(*) > 0`,
      where.parameters,
    );
    return row?.username;
  }

  private largeParts(
    snapshot: Transaction,
    { subscriptionId, position }: BatchRow,
  ): Promise<Pick<ExportRow, 'features' | 'geometry'>> {
    return snapshot.one(
      `SELECT s.features::text, a.geometry::text FROM ${SUBSCRIPTION_AREAS} AND a.position = $2 WHERE s.id = $1`,
      [subscriptionId, position],
    );
  }
}
