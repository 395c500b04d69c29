import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import { type Address, identityOf } from '../delivery/addresses';
import { ENTRIES_OF, heardSince, isOverFor, lastNews, shownIn } from '../delivery/standing';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';

export interface Standing {
  originId: string;
  person: string;
  username: string;
  consumerId: string | null;
  named: boolean;
  /** Their subscription to the topic as it is now. */
  subscriptionId: string | null;
  /** These two are a listed address. */
  channel: ChannelType | null;
  address: string | null;
  /** The notification that was last written for them, and its message. */
  shownId: string;
  messageId: string;
  covered: boolean;
  hasPending: boolean;
  /** The rest is for an agency's warning. This is the last notification that changed something for them. */
  newsId: string;
  /** They have had its end, or it has lapsed. */
  isOver: boolean;
  /** A message may have reached them, or is on its way. */
  mayKnow: boolean;
  /** What `newsId` said has reached them, or they have only an inbox. */
  isUpToDate: boolean;
  /** It has, and no message of theirs is waiting or has failed. */
  isDone: boolean;
}

export interface ThreadPosition {
  origins: string[];
  topicId: string | null;
  followupId: string;
  /** Whoever waits for one of these deliveries counts as having heard. */
  underWay: string[];
}

const AT_A_TIME = 1000;

const NEWS_ID = `coalesce(${lastNews('e').id}, ${shownIn('e')})`;
const IS_TOLD = `coalesce(told_id >= ${NEWS_ID}, false)`;
const IS_SETTLED = `(pending = '{}' AND missed_by IS NULL)`;
const STANDING = `notification_id AS "originId", person, username, consumer_id AS "consumerId", named, channel, address, covered,
  ${shownIn('e')} AS "shownId", message_id AS "messageId", ${NEWS_ID} AS "newsId", ${isOverFor('e')} AS "isOver",
  told_by <> '{}' OR pending <> '{}' AS "mayKnow", ${IS_TOLD} OR ${IS_SETTLED} AS "isUpToDate", ${IS_TOLD} AND ${IS_SETTLED} AS "isDone"`;

/** Someone who was in two joined threads goes on in one entry: the later of those that are not over. */
function leadingEntry(entry: string): string {
  return `ORDER BY ${isOverFor(entry)}, ${shownIn(entry)} DESC, ${entry}.id LIMIT 1`;
}

/** The standing that each of `people` has under the originals $1. */
function standingsOf(people: string): string {
  return `SELECT ${STANDING}, subscription_id AS "subscriptionId", pending <> '{}' AS "hasPending" FROM ${people} wanted, LATERAL (
    SELECT * FROM inbox_entry e WHERE notification_id = ANY($1) AND person = wanted ${leadingEntry('e')}
  ) e`;
}

/** Reads the standings of a thread's recipients. */
@Injectable()
export class StandingsRepository {
  constructor(private readonly database: Database) {}

  /** Those whom the follow-up has not come to yet, unless it is over for them. */
  behind(
    snapshot: Transaction,
    { origins, topicId, followupId, underWay }: ThreadPosition,
    haveHeard: boolean,
  ): AsyncGenerator<Standing[]> {
    const own = 'inbox_entry other WHERE other.notification_id = ANY($1) AND other.person = e.person';
    const isJoined = origins.length > 1;
    return snapshot.batches(
      `SELECT ${STANDING}, ${isJoined ? 'true' : `pending <> '{}'`} AS "hasPending",
              (SELECT id FROM subscription WHERE consumer_id = e.consumer_id AND topic_id = $2) AS "subscriptionId"
       FROM inbox_entry e
       WHERE notification_id = ANY($1) AND person IS NOT NULL AND ${shownIn('e')} < $3 AND (told_id IS NOT NULL OR pending && $5) = $4
         AND NOT ${isOverFor('e')}
         ${isJoined ? `AND e.id = (SELECT id FROM ${own} ${leadingEntry('other')})` : ''}`,
      [origins, topicId, followupId, haveHeard, underWay],
      AT_A_TIME,
    );
  }

  /**
   * Where each of these people may have been warned, or may yet be by a send under way; null for a deleted delivery.
   * It is read afresh, since a standing only ever gains such addresses.
   */
  async warnedAt(origins: string[], people: string[]): Promise<Map<string, (Address | null)[]>> {
    if (people.length === 0) return new Map();
    const rows = await this.database.rows<{ person: string; addresses: (Address | null)[] }>(
      `SELECT person, json_agg((SELECT json_build_object('type', channel, 'value', address) FROM delivery WHERE id = told)) AS addresses
       FROM ${ENTRIES_OF}, unnest(told_by || pending) told GROUP BY person`,
      [origins, people],
    );
    return new Map(rows.map(({ person, addresses }) => [person, addresses]));
  }

  /** The addresses, by `identityOf`, at which each of these people has had their last news. */
  async heardAt(origins: string[], people: string[]): Promise<Map<string, Set<string>>> {
    if (people.length === 0) return new Map();
    const rows = await this.database.rows<{ person: string; addresses: Address[] }>(
      `SELECT person, json_agg(json_build_object('type', heard.channel, 'value', heard.address)) AS addresses
       FROM unnest($2::uuid[]) wanted,
         LATERAL (SELECT * FROM inbox_entry e WHERE notification_id = ANY($1) AND person = wanted ${leadingEntry('e')}) e,
         LATERAL (${heardSince(NEWS_ID)}) heard
       GROUP BY person`,
      [origins, people],
    );
    return new Map(rows.map(({ person, addresses }) => [person, new Set(addresses.map(identityOf))]));
  }

  /** By consumer. */
  async of(snapshot: Transaction, origins: string[], consumerIds: string[]): Promise<Map<string, Standing>> {
    if (consumerIds.length === 0) return new Map();
    const rows = await snapshot.rows<Standing>(standingsOf('unnest($2::uuid[])'), [origins, consumerIds]);
    return new Map(rows.map((standing) => [standing.person, standing]));
  }

  ofListed(
    snapshot: Transaction,
    origins: string[],
    { type, value }: Address,
  ): Promise<Standing | undefined> {
    return snapshot.first(standingsOf('person_of(NULL, $2, $3)'), [origins, type, value]);
  }

  /** Takes out of the thread, without a word, those who have `lapsed`, and all other entries of those who are `kept`. */
  async retire(
    origins: string[],
    { kept, lapsed }: Record<'kept' | 'lapsed', Standing[]>,
    followupId: string,
  ): Promise<void> {
    const rows = [
      ...lapsed.map(({ person }) => ({ person })),
      ...kept.flatMap((one) => (lapsed.includes(one) ? [] : { person: one.person, kept: one.originId })),
    ];
    if (rows.length === 0) return;
    await this.database.execute(
      `UPDATE inbox_entry e
       SET covered = false, news_ids = coalesce(news_ids, ARRAY[${shownIn('e')}]) || $3::uuid,
           news_kinds = coalesce(news_kinds, '{new}') || 'lapsed'::text
       FROM (
         SELECT origin, person FROM unnest($1::uuid[]) origin, json_to_recordset($2) AS given (person uuid, kept uuid)
         WHERE origin IS DISTINCT FROM kept ORDER BY person, origin
       ) gone
       WHERE e.notification_id = gone.origin AND e.person = gone.person AND NOT ${isOverFor('e')} AND ${shownIn('e')} < $3`,
      [origins, JSON.stringify(rows), followupId],
    );
  }

  /** Those of these consumers who have a standing in the thread. */
  async among(snapshot: Transaction, origins: string[], consumerIds: string[]): Promise<Set<string>> {
    const rows = await snapshot.rows<{ person: string }>(`SELECT person FROM ${ENTRIES_OF}`, [
      origins,
      consumerIds,
    ]);
    return new Set(rows.map(({ person }) => person));
  }
}
