import type { ChannelType } from '../../channel-types/channel-types';
import type { Address } from '../../delivery/addresses';
import { HAS_LEFT, tiesToTopic } from '../../delivery/leaving';
import type { NamedValue } from '../../matching/parameters';
import type { Transaction } from '../../platform/database/session';
import { readAhead } from '../../platform/text/read-ahead';
import type { Language } from '../../rendering/languages';
import { addressesIn, addressLines } from '../audience/used-addresses';
import { IS_NAMED, type Named, NAMED_ADDRESSES, type Naming, parametersOf } from './naming';

export interface NamedPerson extends Named {
  consumerId: string;
  hasLeft: boolean;
  /** Their subscription to the topic, if it is enabled. Its channels, features and timing hold. */
  subscriptionId?: string;
  features: NamedValue[];
  language: Language;
  timeZone: string;
  /** Enabled, and on a channel that they use. */
  addresses: Address[];
}

interface NamedCohort extends Pick<NamedPerson, 'language' | 'timeZone' | 'features'> {
  people: number;
  types: ChannelType[];
}

interface Row extends Pick<NamedPerson, 'consumerId' | 'hasLeft' | 'language' | 'timeZone'> {
  subscriptionId: string | null;
  features: string | null;
  addresses: string;
  /** Of the first named group that they are in, counted from one. */
  groupNumber?: number | null;
}

const PEOPLE_AT_A_TIME = 1000;

const PEOPLE = `consumer c ${tiesToTopic('c.id', '$1')}`;
const PERSON = `c.id AS "consumerId", ${HAS_LEFT} AS "hasLeft", c.language, c.time_zone AS "timeZone",
  CASE WHEN own.enabled THEN own.id END AS "subscriptionId",
  CASE WHEN own.enabled THEN nullif(own.features::text, '[]') END AS features, ${addressLines(NAMED_ADDRESSES)} AS addresses`;
const NAMED_PEOPLE = `
  SELECT ${PERSON}, (SELECT min(array_position($4, key)) FROM unnest(c.group_keys) key) AS "groupNumber"
  FROM ${PEOPLE} WHERE ${IS_NAMED}`;

function personOf(row: Row, groups: string[] = []): NamedPerson {
  const { consumerId, hasLeft, language, timeZone, groupNumber } = row;
  return {
    consumerId,
    hasLeft,
    language,
    timeZone,
    group: groupNumber ? groups[groupNumber - 1] : undefined,
    subscriptionId: row.subscriptionId ?? undefined,
    features: row.features === null ? [] : (JSON.parse(row.features) as NamedValue[]),
    addresses: addressesIn(row.addresses),
  };
}

/** Reads named consumers with their ties to one topic, all as of one moment. */
export class NamedPeopleRepository {
  constructor(
    private readonly snapshot: Transaction,
    private readonly topicId: string | null,
  ) {}

  /** Each comes once, however often they are named. */
  async *all(naming: Naming): AsyncGenerator<NamedPerson[]> {
    const batches = this.snapshot.batches<Row>(NAMED_PEOPLE, this.parameters(naming), PEOPLE_AT_A_TIME);
    for await (const rows of readAhead(batches)) yield rows.map((row) => personOf(row, naming.groups));
  }

  /** Those who have not left, counted by all that decides their messages. */
  cohorts(naming: Naming): Promise<NamedCohort[]> {
    return this.snapshot.rows(
      `SELECT types, language, time_zone AS "timeZone", features::json, count(*)::int AS people FROM (
         SELECT ARRAY(SELECT type FROM ${NAMED_ADDRESSES}) AS types, c.language, c.time_zone,
                CASE WHEN own.enabled THEN own.features::text ELSE '[]' END AS features
         FROM ${PEOPLE} WHERE ${IS_NAMED} AND NOT ${HAS_LEFT}
       ) named GROUP BY types, language, time_zone, named.features`,
      this.parameters(naming),
    );
  }

  /** The named people who have any of these addresses. */
  at(naming: Naming, addresses: Address[]): Promise<NamedPerson[]> {
    return this.namedWhere(
      naming,
      'c.id = ANY(ARRAY(SELECT consumer_id FROM address WHERE lower(value) = ANY($5)))',
      addresses.map(({ value }) => value.toLowerCase()),
    );
  }

  async find(naming: Naming, consumerId: string): Promise<NamedPerson | undefined> {
    return (await this.namedWhere(naming, 'c.id = $5', consumerId)).at(0);
  }

  /** For people who were named earlier, whatever groups they are in now. */
  async byIds(consumerIds: string[]): Promise<NamedPerson[]> {
    if (consumerIds.length === 0) return [];
    const rows = await this.snapshot.rows<Row>(
      `SELECT person.* FROM unnest($2::uuid[]) wanted, LATERAL (SELECT ${PERSON} FROM ${PEOPLE} WHERE c.id = wanted OFFSET 0) person`,
      [this.topicId, consumerIds],
    );
    return rows.map((row) => personOf(row));
  }

  private async namedWhere(naming: Naming, condition: string, value: unknown): Promise<NamedPerson[]> {
    const sql = `${NAMED_PEOPLE} AND ${condition}`;
    const rows = await this.snapshot.rows<Row>(sql, [...this.parameters(naming), value]);
    return rows.map((row) => personOf(row, naming.groups));
  }

  private parameters(naming: Naming): unknown[] {
    return [this.topicId, ...parametersOf(naming)];
  }
}
