import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import { AFTER_MS } from '../platform/database/after-ms';
import type { Conditions } from '../platform/database/conditions';
import { Database } from '../platform/database/database';
import { Session } from '../platform/database/session';
import type { WorkItem } from '../platform/queue/workload';
import type { Address } from './addresses';
import {
  ClaimedDelivery,
  claiming,
  DeliveryResult,
  EXPIRES_AT,
  IN_THREAD,
  InThread,
  IS_FOLLOWED_UP,
  IS_SUPERSEDED,
  OF_LEAVERS,
  SENT_AS,
} from './claims';
import type { Attempt } from './delivery.entity';
import { DeliveryMetrics } from './delivery-metrics';
import { DOUBTED_FOR_LONG } from './doubted-addresses';
import { IS_PARKED } from './parked.repository';
import { storableReason, SUPERSEDED } from './reasons';
import { IS_OF_LATEST_TRY, RETURNED } from './returns';
import { changed, ENTRIES_OF, ORIGINS, PERSON, TAKE_BACK, withStandings } from './standing';
import { allows, type State } from './states';

interface Reported {
  id: string;
  channel: ChannelType;
  state: State;
}

const DISABLING = `, disabled AS (
  UPDATE address a SET enabled = false, disabled_reason = c.error FROM changed c
  WHERE c.disables AND a.consumer_id = c.consumer_id AND a.type = c.channel AND a.value = c.address
)`;

/**
 * Makes every change to a delivery's state, each as `CHANGES` allows it, and keeps the person's standing with it.
 *
 * Statements that name rows by id leave `ended_at` out of their conditions. With it, stale statistics tempt
 * the planner to scan the whole index of unfinished rows for each batch.
 */
@Injectable()
export class DeliveriesRepository {
  constructor(
    private readonly database: Database,
    private readonly metrics: DeliveryMetrics,
  ) {}

  /** A worker whose lease ran out may have sent what it held. */
  releaseDue(channel: ChannelType, ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.database.rows(
      `${withStandings(
        `UPDATE delivery d SET state = 'queued', due_at = NULL, lease = NULL FROM (
           SELECT id, state FROM delivery WHERE ended_at IS NULL AND channel = $1 AND rank = ANY($2) AND due_at <= now()
           LIMIT $3 FOR NO KEY UPDATE SKIP LOCKED
         ) due WHERE d.id = due.id AND (${allows('release')} OR d.state = 'queued')
         RETURNING ${changed({ mayHaveArrived: `due.state = 'sending'` })}`,
      )} SELECT id, rank FROM changed ORDER BY id`,
      [channel, ranks, limit],
    );
  }

  /** Makes ready those that are still parked, and keeps their order. */
  unpark(ids: string[]): Promise<WorkItem[]> {
    return this.database.rows(
      `WITH ready AS (
         UPDATE delivery SET due_at = NULL, parked = false WHERE id = ANY(ARRAY(
           SELECT id FROM delivery WHERE id = ANY($1) AND coalesce(${IS_PARKED}) FOR NO KEY UPDATE SKIP LOCKED
         )) RETURNING id, rank, notification_id
       ) SELECT id, rank FROM ready ORDER BY notification_id, id`,
      [ids],
    );
  }

  async claim(ids: string[], lease: string, leaseMs: number): Promise<ClaimedDelivery[]> {
    const claimed = await this.database.rows<ClaimedDelivery>(
      claiming(`SELECT id FROM delivery d WHERE id = ANY($1) AND ${allows('claim')} AND due_at IS NULL AND NOT digest
                FOR NO KEY UPDATE SKIP LOCKED`),
      [ids, lease, leaseMs],
    );
    if (claimed.length < ids.length) claimed.push(...(await this.claimDigests(ids, lease, leaseMs)));
    await this.markLeavers(claimed.filter(({ isNamed }) => isNamed));

    const followups = claimed.filter(({ isFollowup }) => isFollowup).map(({ deliveryId }) => deliveryId);
    if (followups.length === 0) return claimed;
    const rows = await this.database.rows<InThread & { id: string }>(IN_THREAD, [followups]);
    const inThread = new Map(rows.map(({ id, ...standing }) => [id, standing]));
    return claimed.map((delivery) => Object.assign(delivery, inThread.get(delivery.deliveryId)));
  }

  /** Resolves to those that are still held under their leases. */
  renew(
    held: ClaimedDelivery[],
    leaseMs: number,
  ): Promise<{ id: string; lease: string; isSuperseded: boolean }[]> {
    return this.database.rows(
      `UPDATE delivery d SET due_at = ${AFTER_MS} $3 WHERE id = ANY($1) AND lease = ANY($2) AND state = 'sending'
       RETURNING id, lease, ${IS_SUPERSEDED} AS "isSuperseded"`,
      [held.map(({ deliveryId }) => deliveryId), [...new Set(held.map(({ lease }) => lease))], leaseMs],
    );
  }

  /** Call before sending, since a receipt may come before the result. What an earlier try held and this one does not is let go. */
  async joinDigest(ids: string[], digestId: string): Promise<void> {
    await this.database.execute(
      'UPDATE delivery SET digest_id = CASE WHEN id = ANY($1) THEN $2::uuid END WHERE id = ANY($1) OR digest_id = $2',
      [ids, digestId],
    );
  }

  /**
   * A worker that has lost its lease changes nothing. A receipt that came before the result keeps its word.
   * What was superseded meanwhile is not tried again.
   */
  async record(results: DeliveryResult[]): Promise<void> {
    const { unreached } = await this.database.one<{ unreached: number }>(
      `${withStandings(
        `UPDATE delivery d
         SET lease = NULL, attempts = attempts - (NOT r.tried)::int, digest = d.digest OR coalesce(r.digest, false),
             waiting_since = CASE WHEN r."isWaiting" THEN coalesce(d.waiting_since, now())
                                  WHEN r.state = 'queued' AND NOT r.tried THEN d.waiting_since END,
             parked = coalesce(r.parks, false),
             history = coalesce(d.history || r.history, r.history, d.history),
             (state, error, due_at, ended_at) = (
               SELECT CASE fate WHEN 'kept' THEN d.state WHEN 'superseded' THEN 'cancelled' ELSE r.state END,
                      CASE fate WHEN 'kept' THEN d.error WHEN 'superseded' THEN $3 ELSE r.error END,
                      CASE fate WHEN 'waits' THEN coalesce(r."dueAt", ${AFTER_MS} r."dueInMs") END,
                      CASE fate WHEN 'waits' THEN NULL ELSE coalesce(d.ended_at, now()) END
               FROM (
                 SELECT CASE WHEN NOT ${allows('result')} THEN 'kept' WHEN r.state NOT IN ('queued', 'held') THEN 'ends'
                             WHEN ${IS_SUPERSEDED} THEN 'superseded' ELSE 'waits' END AS fate OFFSET 0
               ) decided
             )
         FROM json_to_recordset($1) AS r (
           id uuid, lease uuid, state text, error text, tried boolean, "mayHaveArrived" boolean, "dueInMs" float8,
           "dueAt" timestamptz, digest boolean, history jsonb, disables boolean, "isWaiting" boolean, parks boolean
         )
         WHERE d.id = ANY($2) AND d.id = r.id AND d.lease = r.lease
         RETURNING ${changed({ mayHaveArrived: 'r."mayHaveArrived"' })}, d.consumer_id, d.channel, d.address, r.error, r.disables`,
      )}${results.some(({ disables }) => disables) ? DISABLING : ''}
       SELECT count(*)::int AS unreached FROM standings WHERE is_unreached`,
      [JSON.stringify(results), results.map(({ id }) => id), SUPERSEDED],
    );
    this.metrics.countUnreached(unreached);
  }

  /** Stops what waits for these people of a thread, as far as it is older than the follow-up. */
  async supersede(origins: string[], people: string[], followupId: string): Promise<void> {
    await this.database.execute(
      `${withStandings(
        `UPDATE delivery d SET state = 'cancelled', error = $4, due_at = NULL, ended_at = now() WHERE id = ANY(ARRAY(
           SELECT id FROM delivery d WHERE id = ANY(ARRAY(SELECT unnest(pending) FROM ${ENTRIES_OF}))
             AND ${allows('supersede')} AND coalesce(notification_id < $3) AND ${IS_FOLLOWED_UP} FOR NO KEY UPDATE SKIP LOCKED
         )) RETURNING ${changed()}`,
      )} SELECT`,
      [origins, people, followupId, SUPERSEDED],
    );
  }

  /**
   * Takes the far end's word on a message, which may come early, twice or out of order. It counts for all of a
   * digest. False if nothing changed.
   */
  async receipt(id: string, state: 'delivered' | 'failed', reason?: string): Promise<boolean> {
    const changes = await this.report(
      `state = $2, error = CASE WHEN address IS NOT NULL THEN $3 END, due_at = NULL, ended_at = now()`,
      state === 'failed' ? 'bounce' : 'arrival',
      'true',
      [id, state, reason && storableReason(reason)],
    );
    return changes.length > 0;
  }

  /** A provider gives back a message that it had taken. That uses up a retry. False if nothing changed. */
  async takeBack(id: string, attempt: Attempt, scheduleMs: readonly number[]): Promise<boolean> {
    const parameters = [id, JSON.stringify(attempt), scheduleMs, attempt.reference ?? null];
    return (await this.report(RETURNED, 'return', IS_OF_LATEST_TRY, parameters)).length > 0;
  }

  async wasDoubtedForLong({
    consumerId,
    channel,
    address,
    notificationId,
  }: ClaimedDelivery): Promise<boolean> {
    return this.database.exists(DOUBTED_FOR_LONG, [consumerId, channel, address, notificationId]);
  }

  /** `where` is over `delivery d` and its `notification n`. One that failed before any try has no message to send. */
  async resend(where: Conditions): Promise<number> {
    const { count } = await this.database.one<{ count: number }>(
      `${withStandings(
        `UPDATE delivery d SET state = 'queued', due_at = now(), ended_at = NULL, attempts_before_resend = attempts
         FROM notification n
         WHERE n.id = d.notification_id AND (n.superseded_by IS NULL OR d.is_ending)
           AND coalesce(${EXPIRES_AT} > now(), true) AND d.address <> ''
           AND ${allows('resend')} AND (d.state <> 'failed' OR d.attempts > 0) AND ${where.sql}
         RETURNING ${changed()}`,
      )} SELECT count(*)::int FROM changed`,
      where.parameters,
    );
    return count;
  }

  /** `where` is as for `resend`. Standings outlive the record, so whoever was warned still gets the all-clear. */
  async delete(session: Session, where: Conditions): Promise<void> {
    const state = `CASE WHEN d.ended_at IS NULL THEN 'cancelled' ELSE d.state END`;
    await session.execute(
      `${withStandings(
        `DELETE FROM delivery d USING notification n WHERE n.id = d.notification_id AND ${where.sql}
         RETURNING ${changed({ state, mayHaveArrived: `d.state = 'sending'` })}`,
      )} SELECT`,
      where.parameters,
    );
  }

  /** What is held for a subscription comes up again, to be judged by its new terms. */
  async reconsiderHeld(session: Session, consumerId: string, subscriptionId: string): Promise<void> {
    await session.execute(
      `UPDATE delivery SET due_at = now(), digest = false WHERE consumer_id = $1 AND subscription_id = $2 AND state = 'held'`,
      [consumerId, subscriptionId],
    );
  }

  /** A retry to an address that has been replaced comes up at once, to go to the new one. */
  async reconsiderRetries(session: Session, consumerId: string): Promise<void> {
    await session.execute(
      `UPDATE delivery d SET due_at = now() WHERE consumer_id = $1 AND state = 'queued' AND due_at > now() AND NOT listed AND (
         SELECT bool_and(value <> d.address) FROM address WHERE consumer_id = $1 AND type = d.channel AND enabled
       )`,
      [consumerId],
    );
  }

  /** Their own entries go with their consumers. These are the entries of their addresses that a producer listed. */
  eraseConsumers(session: Session, consumerIds: string[]): Promise<void> {
    const deliveries = 'd.consumer_id = ANY($1)';
    const entries = `SELECT origin, ${PERSON} FROM delivery d JOIN notification n ON n.id = d.notification_id, unnest(${ORIGINS}) origin
                     WHERE d.listed AND ${deliveries}`;
    return this.erase(session, { deliveries, entries }, [consumerIds]);
  }

  eraseListed(session: Session, notificationIds: string[], addresses: Address[]): Promise<void> {
    const given = 'unnest($1::uuid[]) id, json_to_recordset($2) AS given (type text, value text)';
    return this.erase(
      session,
      {
        deliveries: `d.listed AND (d.notification_id, d.channel, d.address) IN (SELECT * FROM ${given})`,
        entries: `SELECT id, person_of(NULL, type, value) FROM ${given}`,
      },
      [notificationIds, JSON.stringify(addresses)],
    );
  }

  private async markLeavers(named: ClaimedDelivery[]): Promise<void> {
    if (named.length === 0) return;
    const rows = await this.database.rows<{ id: string }>(OF_LEAVERS, [
      named.map(({ deliveryId }) => deliveryId),
    ]);
    const left = new Set(rows.map(({ id }) => id));
    for (const delivery of named) delivery.isSubscribed = !left.has(delivery.deliveryId);
  }

  /** Applies a later report to the message $1. Any but an arrival takes back what the message had told. */
  private report(
    set: string,
    change: 'arrival' | 'bounce' | 'return',
    condition: string,
    parameters: unknown[],
  ): Promise<Reported[]> {
    const apply = (session: Session): Promise<Reported[]> =>
      session.rows(
        `${withStandings(
          `UPDATE delivery d SET ${set} WHERE (id = $1 OR digest_id = $1) AND ${SENT_AS} = $1 AND ${allows(change)} AND ${condition}
           RETURNING ${changed()}, d.channel`,
        )} SELECT id, channel, state FROM changed`,
        parameters,
      );
    const count = (changes: Reported[]): Reported[] => {
      for (const { channel, state } of changes) this.metrics.countReceipt(channel, state);
      return changes;
    };
    if (change === 'arrival') return apply(this.database).then(count);
    return this.database
      .transaction(async (transaction) => {
        const changes = await apply(transaction);
        const people = await transaction.rows<{ isUnreached: boolean }>(TAKE_BACK, [
          changes.map(({ id }) => id),
        ]);
        transaction.afterCommit(() =>
          this.metrics.countUnreached(people.filter((one) => one.isUnreached).length),
        );
        return changes;
      })
      .then(count);
  }

  /** Stops what is unsent, and leaves rows that say nothing of whom they were for. */
  private async erase(
    session: Session,
    { deliveries, entries }: { deliveries: string; entries: string },
    parameters: unknown[],
  ): Promise<void> {
    await session.execute(
      `WITH forgotten AS (DELETE FROM inbox_entry WHERE (notification_id, person) IN (${entries}))
       UPDATE delivery d
       SET consumer_id = NULL, subscription_id = NULL, address = NULL, error = NULL, history = NULL, lease = NULL, due_at = NULL,
           state = CASE WHEN ${allows('erase')} THEN 'cancelled' ELSE state END, ended_at = coalesce(ended_at, now())
       WHERE ${deliveries}`,
      parameters,
    );
  }

  /** Takes all that is due of each digest that `ids` are part of. Workers take turns, so that one of them gets it whole. */
  private async claimDigests(ids: string[], lease: string, leaseMs: number): Promise<ClaimedDelivery[]> {
    const parts = `SELECT DISTINCT consumer_id, subscription_id, channel FROM delivery WHERE id = ANY($1) AND digest`;
    if (!(await this.database.exists(parts, [ids]))) return [];
    return this.database.transaction(async (transaction) => {
      await transaction.execute(
        `SELECT pg_advisory_xact_lock(hashtextextended(subscription_id::text, 0)) FROM (${parts} ORDER BY subscription_id) part`,
        [ids],
      );
      return transaction.rows(
        claiming(`SELECT id FROM delivery d
                  WHERE (consumer_id, subscription_id, channel) IN (${parts})
                    AND digest AND ${allows('claim')} AND coalesce(due_at <= now(), true) FOR NO KEY UPDATE`),
        [ids, lease, leaseMs],
      );
    });
  }
}
