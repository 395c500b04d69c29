import { Injectable } from '@nestjs/common';
import type { Address } from '../../delivery/addresses';
import { DEVICE_TYPES, DeviceType } from '../../channel-types/devices';
import { DeliveriesRepository } from '../../delivery/deliveries.repository';
import { storableReason } from '../../delivery/reasons';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import type { Language } from '../../rendering/languages';
import type { DeviceCountView } from './device.dto';
import type { Device } from './device.entity';

const AT_A_TIME = 1000;
const GIVEN = 'json_to_recordset($1) AS given (type text, token text, address text)';

/** The comparison in lower case is the one that has an index. */
function isAddress(type: string, address: string): string {
  return `lower(a.value) = lower(${address}) AND a.value = ${address} AND a.type = ${type}`;
}

/** Devices of both kinds: the anonymous ones, and consumers' addresses. */
@Injectable()
export class DevicesRepository {
  constructor(
    private readonly database: Database,
    private readonly deliveries: DeliveriesRepository,
  ) {}

  /** A device that registers is alive, whatever a provider said before. */
  async register({ type, token, address }: Device): Promise<void> {
    await this.database.execute(
      `INSERT INTO device (type, token, address) VALUES ($1, $2, $3)
       ON CONFLICT (type, token) DO UPDATE SET address = $3, disabled_reason = NULL, registered_at = now()`,
      [type, token, address],
    );
  }

  /** Leaves known devices as they are, and resolves to the number of new ones. */
  addMissing(devices: Device[]): Promise<number> {
    return this.database.execute(
      `INSERT INTO device (type, token, address) SELECT * FROM ${GIVEN} ON CONFLICT DO NOTHING`,
      [JSON.stringify(devices)],
    );
  }

  async unregister(type: DeviceType, token: string): Promise<void> {
    await this.database.execute('DELETE FROM device WHERE type = $1 AND token = $2', [type, token]);
  }

  async disable({ type, token, address }: Device, reason: string): Promise<void> {
    await this.database.execute(
      `WITH anonymous AS (UPDATE device SET disabled_reason = $4 WHERE type = $1 AND token = $2)
       UPDATE address a SET enabled = false, disabled_reason = $4 WHERE ${isAddress('$1', '$3')} AND enabled`,
      [type, token, address, storableReason(reason)],
    );
  }

  /** Consumers' come first: of a device that is registered both ways, only the first mention counts. */
  async *all(snapshot: Transaction): AsyncGenerator<(Address & { language?: Language })[]> {
    yield* snapshot.batches(
      `SELECT type, value, (SELECT language FROM consumer WHERE id = consumer_id) FROM address WHERE enabled AND type = ANY($1)`,
      [DEVICE_TYPES],
      AT_A_TIME,
    );
    yield* snapshot.batches(
      'SELECT type, address AS value FROM device WHERE disabled_reason IS NULL',
      [],
      AT_A_TIME,
    );
  }

  /** The addresses of those that are registered and enabled, either way. */
  async registeredAmong(devices: Device[]): Promise<string[]> {
    const rows = await this.database.rows<{ address: string }>(
      `SELECT address FROM ${GIVEN}
       WHERE (SELECT disabled_reason IS NULL FROM device WHERE type = given.type AND token = given.token)
          OR (SELECT bool_or(enabled) FROM address a WHERE ${isAddress('given.type', 'given.address')})`,
      [JSON.stringify(devices)],
    );
    return rows.map(({ address }) => address);
  }

  counts(): Promise<DeviceCountView[]> {
    return this.database.rows(
      `SELECT type, count(*) FILTER (WHERE enabled)::int AS enabled, count(*) FILTER (WHERE NOT enabled)::int AS disabled
       FROM unnest($1::text[]) WITH ORDINALITY AS types (type, position) LEFT JOIN (
         SELECT type, bool_or(enabled) AS enabled FROM (
           SELECT type, address, disabled_reason IS NULL AS enabled FROM device
           UNION ALL SELECT type, value, enabled FROM address WHERE type = ANY($1)
         ) either GROUP BY type, address
       ) devices USING (type)
       GROUP BY type, position ORDER BY position`,
      [DEVICE_TYPES],
    );
  }

  /** A push to all devices names no consumer, so the record of it is found by their addresses. */
  async erase(transaction: Transaction, consumerIds: string[]): Promise<void> {
    const theirs = await transaction.rows<Address>(
      `SELECT type, value FROM address a WHERE consumer_id = ANY($1) AND type = ANY($2) AND NOT EXISTS (
         SELECT 1 FROM device
         WHERE type = a.type AND token = CASE a.type WHEN 'WEBPUSH' THEN a.value::json ->> 'endpoint' ELSE a.value END
       )`,
      [consumerIds, DEVICE_TYPES],
    );
    if (theirs.length === 0) return;
    const pushes = await transaction.rows<{ id: string }>(
      `SELECT notification_id AS id FROM incident_push
       UNION SELECT n.id FROM incident_push p JOIN notification n ON n.thread_id = p.notification_id`,
    );
    await this.deliveries.eraseListed(
      transaction,
      pushes.map(({ id }) => id),
      theirs,
    );
  }
}
