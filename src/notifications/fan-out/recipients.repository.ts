import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../../channel-types/channel-types';
import { DeliveryMetrics } from '../../delivery/delivery-metrics';
import { DeliveryService, NewDelivery } from '../../delivery/delivery.service';
import type { MessageEntity } from '../../delivery/message.entity';
import { type Change, IS_PERSON, lastNews, shownIn } from '../../delivery/standing';
import type { Session } from '../../platform/database/session';

/** Whose entry it is: a consumer's, a listed address's, or only a username's. */
export interface EntryRow {
  id: string;
  notificationId: string;
  /** For a follow-up, the original that the entry is kept under. */
  originId?: string;
  consumerId?: string;
  subscriptionId?: string;
  named?: boolean;
  namedGroup?: string;
  channel?: ChannelType;
  address?: string;
  username?: string;
  messageId: string;
  /** The ids of its deliveries. */
  pending: string[];
  missedBy?: string;
  covered?: boolean;
  change?: Change;
  isAgain?: boolean;
  decidedOn?: string | null;
}

export interface DeliveryRow {
  id: string;
  notificationId: string;
  rank: number;
  channel: ChannelType;
  address: string;
  messageId: string;
  consumerId?: string;
  /** With neither of these, the address counts as listed. */
  subscriptionId?: string;
  named?: boolean;
  digest?: boolean;
  expiresAt?: string;
  isEnding?: boolean;
  repeats?: string;
  /** Stores it as failed for this reason. */
  failure?: string;
}

export interface Rows {
  messages: MessageEntity[];
  entries: EntryRow[];
  deliveries: DeliveryRow[];
}

export interface WriteOptions {
  /** The caller knows that the deliveries are new, so they need no entry to be written with them. */
  areNew?: boolean;
  /** Whoever was never warned is then not missed. */
  isEnding?: boolean;
}

const GIVEN_ENTRIES = `
  SELECT DISTINCT ON (person, origin) * FROM (
    SELECT *, coalesce("originId", "notificationId") AS origin,
           person_of("consumerId", coalesce(channel, ''), coalesce(address, username)) AS person
    FROM json_to_recordset($2) AS e (
      id uuid, "notificationId" uuid, "originId" uuid, "consumerId" uuid, "subscriptionId" uuid, channel text, address text,
      username text, "messageId" uuid, pending uuid[], "missedBy" uuid, covered boolean, named boolean, "namedGroup" text,
      change text
    )
  ) given ORDER BY person, origin, id`;

/** How many changes an entry remembers. */
const NEWS_KEPT = 100;
const LAST = lastNews('e');
const IS_UNCHANGED = `excluded.news_kinds = '{unchanged}'`;
/** A remark or a cancellation by hand is news too, in a thread that keeps any. */
const KIND = `coalesce(excluded.news_kinds[1], CASE WHEN e.news_ids IS NULL THEN NULL WHEN $5 THEN 'ended' ELSE 'changed' END)`;
const ENDS = `($5 OR ${LAST.kind} IS NOT DISTINCT FROM 'ended')`;

function withNews(column: string, first: string, added: string): string {
  const before = `coalesce(e.${column}[cardinality(e.${column}) - ${NEWS_KEPT - 2}:], ARRAY[${first}])`;
  return `CASE WHEN ${KIND} IS NULL THEN NULL WHEN ${IS_UNCHANGED} THEN ${before} ELSE ${before} || ${added} END`;
}

/** An unchanged reissue gives an entry fresh words, and leaves it where it was in the inbox and in the stream. */
const MOVE_ON = `
  latest_id = excluded.latest_id, message_id = excluded.message_id, subscription_id = excluded.subscription_id,
  pending = e.pending || excluded.pending, covered = excluded.covered,
  seen = CASE WHEN ${IS_UNCHANGED} THEN e.seen ELSE false END,
  deleted = CASE WHEN ${IS_UNCHANGED} THEN e.deleted ELSE excluded.deleted END,
  created_at = CASE WHEN ${IS_UNCHANGED} THEN e.created_at ELSE now() END,
  positioned_message_id = CASE WHEN ${IS_UNCHANGED} AND e.positioned_message_id = e.message_id THEN excluded.message_id
                               ELSE e.positioned_message_id END,
  missed_by = CASE WHEN excluded.pending <> '{}' OR ${IS_UNCHANGED} OR ($5 OR ${KIND} = 'ended') AND e.told_by = '{}' THEN e.missed_by END,
  told_by = CASE WHEN ${LAST.kind} = 'ended' AND e.cleared_id >= ${LAST.id} THEN '{}' ELSE e.told_by END,
  news_ids = ${withNews('news_ids', shownIn('e'), shownIn('excluded'))},
  news_kinds = ${withNews('news_kinds', `'new'`, KIND)}`;

// The lock on the consumer waits for an erasure, and then passes that person by.
const WRITE = `
  WITH worded AS (
    INSERT INTO message (id, notification_id, variant, content)
    SELECT * FROM json_to_recordset($1) AS m (id uuid, "notificationId" uuid, variant json, content json)
    ON CONFLICT DO NOTHING
  ), entered AS (
    INSERT INTO inbox_entry AS e (
      id, notification_id, person, username, consumer_id, subscription_id, channel, address, deleted, message_id,
      first_id, latest_id, pending, missed_by, covered, named, named_group, news_ids, news_kinds
    )
    SELECT g.id, origin, person, coalesce(c.username, g.username, ''), "consumerId", "subscriptionId", channel, address,
           address IS NOT NULL, "messageId", nullif("notificationId", origin), nullif("notificationId", origin), pending,
           "missedBy", coalesce(covered, true), coalesce(named, false), "namedGroup",
           CASE WHEN change IS NOT NULL THEN ARRAY["notificationId"] END, CASE WHEN change IS NOT NULL THEN ARRAY[change] END
    FROM (${GIVEN_ENTRIES}) g
    LEFT JOIN LATERAL (SELECT username FROM consumer WHERE id = g."consumerId" FOR KEY SHARE) c ON true
    WHERE "consumerId" IS NULL OR c.username IS NOT NULL
    ON CONFLICT (notification_id, person) DO UPDATE
    SET ${MOVE_ON}
    WHERE (${shownIn('e')} < excluded.latest_id OR ${shownIn('e')} = ${shownIn('excluded')} AND e.person = ANY($6))
      AND coalesce($7::jsonb ->> excluded.id::text = ${shownIn('e')}::text, true)
    RETURNING ${shownIn('e')} AS written_for, pending,
      (consumer_id IS NOT NULL OR address IS NULL AND latest_id IS NOT NULL) AND person <> ALL($6) AS is_match,
      pending = '{}' AND ${IS_PERSON} AND NOT (${ENDS} AND told_by = '{}')
        AND coalesce(${LAST.id} = ${shownIn('e')}, true) AS is_unreached
  ), counted AS (
    UPDATE notification n SET matched = matched + found.count
    FROM (SELECT written_for, count(*) FROM entered WHERE is_match GROUP BY written_for) found WHERE n.id = written_for
  ), made AS (
    INSERT INTO delivery (
      id, notification_id, rank, channel, address, message_id, consumer_id, subscription_id, named, listed, digest, state, error,
      ended_at, expires_at, is_ending, repeats
    )
    SELECT id, "notificationId", rank, channel, address, "messageId", "consumerId", "subscriptionId", named IS TRUE,
           "subscriptionId" IS NULL AND named IS NOT TRUE, coalesce(digest, false),
           CASE WHEN failure IS NULL THEN 'queued' ELSE 'failed' END, failure, CASE WHEN failure IS NOT NULL THEN now() END,
           "expiresAt", "isEnding" IS TRUE, repeats
    FROM json_to_recordset($3) AS d (
      id uuid, "notificationId" uuid, rank smallint, channel text, address text, "messageId" uuid, "consumerId" uuid,
      "subscriptionId" uuid, named boolean, digest boolean, failure text, "expiresAt" timestamptz, "isEnding" boolean,
      repeats uuid
    )
    WHERE $4 OR id IN (SELECT unnest(pending) FROM entered)
    RETURNING id, rank, channel, state
  )
  SELECT (SELECT json_agg(made) FROM made WHERE state = 'queued') AS queued,
         (SELECT count(*)::int FROM entered WHERE is_unreached) AS unreached`;

/** The one path by which messages, entries and deliveries are written. */
@Injectable()
export class RecipientsRepository {
  constructor(
    private readonly delivery: DeliveryService,
    private readonly metrics: DeliveryMetrics,
  ) {}

  /**
   * An entry is written if it is new, or moves on to a later notification of its thread. Deliveries are made only
   * with their entry, so a repeat adds nothing. Sending starts after the commit.
   */
  async write(
    session: Session,
    { messages, entries, deliveries }: Rows,
    { areNew = false, isEnding = false }: WriteOptions = {},
  ): Promise<void> {
    const again = entries.flatMap(({ isAgain, consumerId }) => (isAgain ? consumerId : []));
    const bases = entries.flatMap(({ id, decidedOn }) =>
      decidedOn === undefined ? [] : [[id, decidedOn ?? '']],
    );
    const { queued, unreached } = await session.one<{ queued: NewDelivery[] | null; unreached: number }>(
      WRITE,
      [
        JSON.stringify(messages),
        JSON.stringify(entries),
        JSON.stringify(deliveries),
        areNew,
        isEnding,
        again,
        JSON.stringify(Object.fromEntries(bases)),
      ],
    );
    session.afterCommit(() => {
      this.metrics.countUnreached(unreached);
      this.delivery.start(queued ?? []);
    });
  }
}
