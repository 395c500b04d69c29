import { Injectable } from '@nestjs/common';
import type { Address } from '../delivery/addresses';
import { sqlTypesWith } from '../channel-types/channel-types';
import { Database } from '../platform/database/database';
import { Session, Transaction } from '../platform/database/session';
import type { OwnAddress } from './address-changes';
import { AliasesRepository, RemovedAddress } from './aliases.repository';
import { AddressEntity } from './consumer.entity';

export interface PlacedAddress extends Address {
  consumerId: string;
}

export type BriefAddress = Pick<
  AddressEntity,
  'consumerId' | 'type' | 'value' | 'enabled' | 'confirmed' | 'keptUntilConfirmed'
>;

export interface AddressBook {
  consumerId: string;
  addresses: OwnAddress[];
}

const COLUMNS = `consumer_id AS "consumerId", type, value, position, enabled, disabled_reason AS "disabledReason",
  disabled_at AS "disabledAt", confirmed, kept_until_confirmed AS "keptUntilConfirmed", code_id AS "codeId",
  code_expires_at AS "codeExpiresAt", secret_seed AS "secretSeed", former_seed AS "formerSeed",
  former_seed_expires_at AS "formerSeedExpiresAt"`;
const REMOVED = 'a.consumer_id AS "consumerId", a.type, a.value, a.confirmed';
const IS_THIS = 'consumer_id = $1 AND type = $2 AND value = $3';
const GIVEN = `json_to_recordset($1) AS given ("consumerId" uuid, type text, value text, position smallint, enabled boolean,
  confirmed boolean, "keptUntilConfirmed" boolean)`;
const identity = (row: string): string =>
  `CASE WHEN ${row}.type = ANY(${sqlTypesWith('ignoresCase')}) THEN lower(${row}.value) ELSE ${row}.value END`;
const IS_SAME = `a.consumer_id = given."consumerId" AND a.type = given.type AND ${identity('a')} = ${identity('given')}`;
const NEW_SEED = `CASE WHEN type = ANY(${sqlTypesWith('isSigned')}) THEN gen_random_uuid() END`;

function asGiven(books: AddressBook[]): string {
  return JSON.stringify(
    books.flatMap(({ consumerId, addresses }) =>
      addresses.map(({ type, value, enabled, confirmed, keptUntilConfirmed }, position) => ({
        consumerId,
        type,
        value,
        position,
        enabled,
        confirmed,
        keptUntilConfirmed,
      })),
    ),
  );
}

@Injectable()
export class AddressesRepository {
  constructor(
    private readonly database: Database,
    private readonly aliases: AliasesRepository,
  ) {}

  of(consumerIds: string[], session: Session = this.database): Promise<AddressEntity[]> {
    return session.rows(
      `SELECT ${COLUMNS} FROM address WHERE consumer_id = ANY($1) ORDER BY consumer_id, position, value`,
      [consumerIds],
    );
  }

  /** Only what an import compares, since it may ask for a million people's. */
  brieflyOf(consumerIds: string[], session: Session): Promise<BriefAddress[]> {
    return session.rows(
      `SELECT consumer_id AS "consumerId", type, value, enabled, confirmed, kept_until_confirmed AS "keptUntilConfirmed"
       FROM address WHERE consumer_id = ANY($1) ORDER BY consumer_id, position, value`,
      [consumerIds],
    );
  }

  /**
   * An address that stays keeps its row, in whatever case it is given, so that deliveries on their way to it
   * go on. With `keepDisabled`, one that was disabled is neither removed nor enabled.
   * `confirmed` counts only for a new address; enabling one confirms it.
   */
  async replace(
    transaction: Transaction,
    books: AddressBook[],
    { keepDisabled = false } = {},
  ): Promise<void> {
    if (books.length === 0) return;
    const removed = await transaction.rows<RemovedAddress>(
      `WITH given AS MATERIALIZED (SELECT * FROM ${GIVEN}),
       stored AS MATERIALIZED (SELECT * FROM address WHERE consumer_id = ANY($2)),
       pairs AS MATERIALIZED (
         SELECT given.*, a.consumer_id AS stored_for, a.type AS stored_type, a.value AS stored_value, a.enabled AS was_enabled,
                a.value IS NULL AND given.confirmed IS FALSE AS needs_code
         FROM given FULL JOIN stored a ON ${IS_SAME}
       ),
       removed AS (
         DELETE FROM address a USING pairs p
         WHERE p.value IS NULL AND a.consumer_id = ANY($2) AND (a.consumer_id, a.type, a.value) = (p.stored_for, p.stored_type, p.stored_value)
           AND (a.enabled OR NOT a.confirmed OR NOT $3)
         RETURNING ${REMOVED}
       ),
       saved AS (
         INSERT INTO address AS a (consumer_id, type, value, position, enabled, confirmed, kept_until_confirmed, secret_seed)
         SELECT "consumerId", type, coalesce(stored_value, value), position, coalesce(enabled, was_enabled, true) AND NOT needs_code,
                NOT needs_code, "keptUntilConfirmed" IS TRUE,
                ${NEW_SEED}
         FROM pairs WHERE value IS NOT NULL
         ON CONFLICT (consumer_id, type, value) DO UPDATE
         SET position = excluded.position, enabled = excluded.enabled AND (a.enabled OR NOT $3),
             confirmed = a.confirmed OR (excluded.enabled AND NOT $3), kept_until_confirmed = excluded.kept_until_confirmed,
             disabled_reason = CASE WHEN $3 OR NOT excluded.enabled THEN a.disabled_reason END
       )
       SELECT * FROM removed`,
      [asGiven(books), books.map(({ consumerId }) => consumerId), keepDisabled],
    );
    await this.aliases.remember(transaction, removed);
  }

  /** For consumers who are new in this transaction, so that there is nothing to compare with. */
  async insert(transaction: Transaction, books: AddressBook[]): Promise<void> {
    if (books.length === 0) return;
    await transaction.execute(
      `INSERT INTO address (consumer_id, type, value, position, enabled, confirmed, secret_seed)
       SELECT "consumerId", type, value, position, enabled IS NOT FALSE AND confirmed IS NOT FALSE, confirmed IS NOT FALSE, ${NEW_SEED}
       FROM ${GIVEN}`,
      [asGiven(books)],
    );
  }

  async setCode(
    transaction: Transaction,
    { consumerId, type, value }: PlacedAddress,
    codeId: string,
    expiresAt: Date,
  ): Promise<void> {
    await transaction.execute(`UPDATE address SET code_id = $4, code_expires_at = $5 WHERE ${IS_THIS}`, [
      consumerId,
      type,
      value,
      codeId,
      expiresAt,
    ]);
  }

  /** Also removes the address that it replaces. */
  async confirm(transaction: Transaction, { consumerId, type, value }: PlacedAddress): Promise<void> {
    const replaced = await transaction.rows<RemovedAddress>(
      `WITH confirmed AS (
         UPDATE address SET confirmed = true, enabled = true, disabled_reason = NULL, code_id = NULL, code_expires_at = NULL
         WHERE ${IS_THIS}
       )
       DELETE FROM address a WHERE consumer_id = $1 AND type = $2 AND value <> $3 AND kept_until_confirmed RETURNING ${REMOVED}`,
      [consumerId, type, value],
    );
    await this.aliases.remember(transaction, replaced);
  }

  /** Undefined if the consumer has no such webhook. */
  async renewSeed(
    { consumerId, type, value }: PlacedAddress,
    formerExpiresAt: Date,
  ): Promise<string | undefined> {
    const renewed = await this.database.first<{ seed: string }>(
      `UPDATE address SET secret_seed = gen_random_uuid(), former_seed = secret_seed, former_seed_expires_at = $4
       WHERE ${IS_THIS} RETURNING secret_seed AS seed`,
      [consumerId, type, value, formerExpiresAt],
    );
    return renewed?.seed;
  }
}
