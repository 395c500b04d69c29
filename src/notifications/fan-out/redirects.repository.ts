import { Injectable } from '@nestjs/common';
import type { Address } from '../../delivery/addresses';
import { ORIGINS } from '../../delivery/standing';
import type { Transaction } from '../../platform/database/session';
import type { Variant } from '../../rendering/bulletin';
import { usedAddresses } from '../audience/used-addresses';
import type { DeliveryRow } from './recipients.repository';

/** A delivery whose address is no longer used, with the addresses that are. */
export interface Stray extends Required<Omit<DeliveryRow, 'failure' | 'repeats'>> {
  variant: Variant;
  /** `hasFailed` is null where the notification has no delivery yet. */
  current: (Address & { hasFailed: boolean | null })[];
}

@Injectable()
export class RedirectsRepository {
  /** Locks their consumers, so that two workers do not both redirect to one address. */
  async lock(transaction: Transaction, ids: string[]): Promise<Stray[]> {
    await transaction.execute(
      'SELECT FROM consumer WHERE id IN (SELECT consumer_id FROM delivery WHERE id = ANY($1)) ORDER BY id FOR NO KEY UPDATE',
      [ids],
    );
    return transaction.rows(
      `SELECT d.id, d.notification_id AS "notificationId", d.rank, d.channel, d.address, d.message_id AS "messageId", d.digest,
              d.consumer_id AS "consumerId", d.subscription_id AS "subscriptionId", d.named,
              to_json(d.expires_at) AS "expiresAt", d.is_ending AS "isEnding",
              (SELECT variant FROM message WHERE id = d.message_id), (
                SELECT coalesce(json_agg(used), '[]') FROM (
                  SELECT type, value, (
                    SELECT bool_and(state = 'failed') FROM (SELECT * FROM delivery WHERE consumer_id = d.consumer_id OFFSET 0) other
                    WHERE notification_id = d.notification_id AND channel = type AND other.address = value
                      AND state <> 'suppressed' AND other.id <> d.id
                  ) AS "hasFailed" FROM ${usedAddresses('d.consumer_id')}
                ) used
              ) AS current
       FROM delivery d LEFT JOIN subscription s ON s.id = d.subscription_id
       WHERE d.id = ANY($1) AND (s.id IS NOT NULL OR d.named) ORDER BY d.id`,
      [ids],
    );
  }

  /** Adds deliveries to what their people wait for. */
  async addPending(transaction: Transaction, deliveries: DeliveryRow[]): Promise<void> {
    await transaction.execute(
      `UPDATE inbox_entry e SET pending = pending || added.ids FROM (
         SELECT "consumerId" AS person, origin, array_agg(d.id) AS ids
         FROM json_to_recordset($1) AS d (id uuid, "notificationId" uuid, "consumerId" uuid)
         JOIN notification n ON n.id = d."notificationId", unnest(${ORIGINS}) origin
         GROUP BY person, origin ORDER BY person, origin
       ) added WHERE e.notification_id = added.origin AND e.person = added.person`,
      [JSON.stringify(deliveries)],
    );
  }
}
