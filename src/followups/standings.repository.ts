import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import type { Address } from '../delivery/addresses';
import { ENTRIES_OF, shownIn } from '../delivery/standing';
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
}

export interface ThreadPosition {
  origins: string[];
  topicId: string | null;
  followupId: string;
  /** Whoever waits for one of these deliveries counts as having heard. */
  underWay: string[];
}

const AT_A_TIME = 1000;

/** Reads the standings of a thread's recipients. */
@Injectable()
export class StandingsRepository {
  constructor(private readonly database: Database) {}

  /** Those whom the follow-up has not come to yet. Someone who was in two joined threads goes on in the later entry. */
  behind(
    snapshot: Transaction,
    { origins, topicId, followupId, underWay }: ThreadPosition,
    haveHeard: boolean,
  ): AsyncGenerator<Standing[]> {
    const own = 'inbox_entry other WHERE other.notification_id = ANY($1) AND other.person = e.person';
    const isJoined = origins.length > 1;
    return snapshot.batches(
      `SELECT notification_id AS "originId", person, username, consumer_id AS "consumerId", named, channel, address, covered,
              ${shownIn('e')} AS "shownId", message_id AS "messageId", ${isJoined ? 'true' : `pending <> '{}'`} AS "hasPending",
              (SELECT id FROM subscription WHERE consumer_id = e.consumer_id AND topic_id = $2) AS "subscriptionId"
       FROM inbox_entry e
       WHERE notification_id = ANY($1) AND person IS NOT NULL AND ${shownIn('e')} < $3 AND (told_id IS NOT NULL OR pending && $5) = $4
         ${isJoined ? `AND e.id = (SELECT id FROM ${own} ORDER BY ${shownIn('other')} DESC, id LIMIT 1)` : ''}`,
      [origins, topicId, followupId, haveHeard, underWay],
      AT_A_TIME,
    );
  }

  /**
   * Where each of these people may have been warned, or may yet be by a send under way; null for a deleted delivery.
   * It is read afresh, since a standing only ever gains such addresses.
   */
  async warnedAt(origins: string[], people: string[]): Promise<Map<string, (Address | null)[]>> {
    const rows = await this.database.rows<{ person: string; addresses: (Address | null)[] }>(
      `SELECT person, json_agg((SELECT json_build_object('type', channel, 'value', address) FROM delivery WHERE id = told)) AS addresses
       FROM ${ENTRIES_OF}, unnest(told_by || pending) told GROUP BY person`,
      [origins, people],
    );
    return new Map(rows.map(({ person, addresses }) => [person, addresses]));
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
