import { type ChannelType, sqlTypesWith } from '../channel-types/channel-types';
import { AFTER_MS } from '../platform/database/after-ms';
import type { Envelope } from './channel';
import type { Attempt } from './delivery.entity';
import { hasLeft } from './leaving';
import { heardSince, IS_ENDING, lastNews, PERSON } from './standing';
import type { State } from './states';
import type { Timing } from './timing';

/** What the person's standing says to a follow-up. */
export interface InThread {
  threadId: string | null;
  /** An earlier message may yet arrive, and this one must not pass it. */
  isBehind: boolean;
  /** It ends a warning that surely never reached them. */
  isNeedless: boolean;
  /** It says nothing new, and an earlier message has gone to this address after all. */
  isHeard: boolean;
  /** It ends a warning that has since covered them again. */
  isOutdated: boolean;
}

/** A delivery in a worker's hands, with all that decides whether it goes now. */
export interface ClaimedDelivery extends Envelope, Partial<Omit<InThread, 'threadId'>> {
  channel: ChannelType;
  lease: string;
  notificationId: string;
  subscriptionId: string | null;
  messageId: string;
  rank: number;
  /** Counting this one. */
  attempts: number;
  lastError: string | null;
  /** How long it has waited for a provider that pushes back. */
  waitedMs: number | null;
  /** The provider that took it last, and then reported that it could not deliver it. */
  returnedBy: string | null;
  createdAt: Date;
  issuedAt: Date;
  digest: boolean;
  isFollowup: boolean;
  isSuperseded: boolean;
  /** The subscription is still enabled. Someone who was named only must not have left the topic. */
  isSubscribed: boolean;
  /** The subscription still uses this channel. */
  isOnChannel: boolean;
  isReachable: boolean;
  timing: (Timing & { timeZone: string }) | null;
}

export interface DeliveryResult {
  id: string;
  lease: string;
  state: State;
  error: string | null;
  /** False if no provider was asked, so that the claim does not count as an attempt. */
  tried: boolean;
  mayHaveArrived?: boolean;
  dueInMs?: number;
  /** In place of `dueInMs`, for deliveries that must come up at the very same moment. */
  dueAt?: Date;
  digest?: boolean;
  /** It waits for a provider that pushes back. */
  isWaiting?: boolean;
  /** It goes before its due time if a provider recovers. */
  parks?: boolean;
  history?: Attempt[];
  /** The address is gone for good. */
  disables?: boolean;
}

/** The id by which the far end knows the message of `delivery d`. */
export const SENT_AS = 'coalesce(CASE WHEN d.digest THEN d.digest_id END, d.id)';
export const IS_FOLLOWED_UP = `d.channel <> ALL(${sqlTypesWith('isCopy')})`;
export const IS_SUPERSEDED = `(${IS_FOLLOWED_UP} AND NOT d.is_ending AND (SELECT superseded_by IS NOT NULL FROM notification WHERE id = d.notification_id))`;
/** Of `delivery d` and its `notification n`. */
export const EXPIRES_AT = 'CASE WHEN NOT d.is_ending THEN coalesce(d.expires_at, n.expires_at) END';

/** Claims the deliveries that `idsSql` selects, under the lease $2 for $3 milliseconds. */
export function claiming(idsSql: string): string {
  return `WITH claimed AS (
      UPDATE delivery SET state = 'sending', lease = $2, due_at = ${AFTER_MS} $3, attempts = attempts + 1
      WHERE id = ANY(ARRAY(${idsSql})) RETURNING *
    )
    SELECT d.id AS "deliveryId", d.channel, d.address, d.consumer_id AS "consumerId", d.subscription_id AS "subscriptionId",
      NULL AS "threadId", d.message_id AS "messageId", d.rank, d.lease, d.attempts - d.attempts_before_resend AS attempts,
      d.notification_id AS "notificationId", date_part('epoch', now() - d.waiting_since) * 1000 AS "waitedMs",
      CASE WHEN d.history -> -1 ? 'returned' THEN d.history -> -1 ->> 'provider' END AS "returnedBy",
      d.error AS "lastError", d.digest, d.created_at AS "createdAt", greatest(n.created_at, n.send_at) AS "issuedAt",
      ${EXPIRES_AT} AS "expiresAt", n.origins IS NOT NULL AS "isFollowup",
      ${IS_FOLLOWED_UP} AND NOT d.is_ending AND n.superseded_by IS NOT NULL AS "isSuperseded",
      CASE WHEN NOT d.listed THEN n.topic_id END AS "topicId", d.named AS "isNamed",
      d.named OR d.subscription_id IS NULL OR coalesce(s.enabled, false) AS "isSubscribed",
      coalesce(d.channel = ANY(s.channel_types), true) AS "isOnChannel",
      d.listed OR coalesce((
        SELECT enabled FROM address WHERE consumer_id = d.consumer_id AND type = d.channel AND value = d.address
      ), false) AS "isReachable",
      CASE WHEN s.timing IS NOT NULL THEN
        s.timing::jsonb || jsonb_build_object('timeZone', (SELECT time_zone FROM consumer WHERE id = d.consumer_id))
      END AS timing
    FROM claimed d
    CROSS JOIN LATERAL (SELECT created_at, send_at, expires_at, origins, superseded_by, topic_id FROM notification WHERE id = d.notification_id OFFSET 0) n
    LEFT JOIN LATERAL (SELECT enabled, channel_types, timing FROM subscription WHERE id = d.subscription_id OFFSET 0) s ON true`;
}

/** Those of the named deliveries $1 whose people have left the topic. It is apart, so that other claims do not pay for it. */
export const OF_LEAVERS = `
  SELECT id FROM delivery d WHERE id = ANY($1)
    AND (SELECT ${hasLeft('d.consumer_id', 'n.topic_id')} FROM notification n WHERE n.id = d.notification_id)`;

const OWN_ENTRIES = `unnest(own.origins) origin,
  LATERAL (SELECT * FROM inbox_entry WHERE notification_id = origin AND person = own.person OFFSET 0) e`;

/**
 * `InThread` for the follow-ups $1. An earlier message that waits for a later time is no obstacle, since it is
 * superseded and will not be sent. An ending waits for any address that may still turn out to have been warned.
 * A deleted original takes its standings with it, and then nothing shows that an ending is needless.
 */
export const IN_THREAD = `
  SELECT own.id, thread_id AS "threadId", is_here OR is_ending AND NOT may_know AND is_anywhere AS "isBehind",
         is_ending AND NOT may_know AND NOT is_anywhere AND cardinality(own.origins) = (
           SELECT count(*) FROM notification WHERE id = ANY(own.origins)
         ) AS "isNeedless",
         own.repeats IS NOT NULL AND EXISTS (
           SELECT FROM ${OWN_ENTRIES}, LATERAL (${heardSince('own.repeats')}) heard
           WHERE (heard.channel, heard.address) = (own.channel, own.address)
         ) AS "isHeard",
         own.ends AND EXISTS (
           SELECT FROM ${OWN_ENTRIES}
           WHERE ${lastNews('e').id} >= own.notification_id AND ${lastNews('e').kind} IN ('new', 'changed')
         ) AS "isOutdated"
  FROM (
    SELECT d.id, d.notification_id, d.channel, d.address, ${PERSON} AS person, n.origins, d.repeats, d.is_ending AS ends,
           d.is_ending OR ${IS_ENDING} AS is_ending
    FROM delivery d, LATERAL (SELECT origins, audience FROM notification WHERE id = d.notification_id OFFSET 0) n
    WHERE d.id = ANY($1) OFFSET 0
  ) own, LATERAL (
    SELECT min(sent_as::text) FILTER (WHERE is_told AND is_same_address) AS thread_id,
           count(*) FILTER (WHERE is_told) > 0 AS may_know,
           count(*) FILTER (WHERE is_under_way AND is_same_address) > 0 AS is_here,
           count(*) FILTER (WHERE is_under_way) > 0 AS is_anywhere
    FROM unnest(own.origins) origin,
      LATERAL (SELECT told_by, pending FROM inbox_entry WHERE notification_id = origin AND person = own.person OFFSET 0) e,
      LATERAL (SELECT id, id = ANY(told_by) AS is_told FROM unnest(told_by || pending) id WHERE id <> own.id) other
      LEFT JOIN LATERAL (
        SELECT ${SENT_AS} AS sent_as, (d.channel, d.address) = (own.channel, own.address) AS is_same_address,
               d.ended_at IS NULL AND (d.state = 'sending' OR coalesce(d.due_at <= now(), true)) AS is_under_way
        FROM delivery d WHERE id = other.id AND notification_id < own.notification_id OFFSET 0
      ) earlier ON true
  ) standing`;
