import { Injectable } from '@nestjs/common';
import { CONTACT_TYPES } from '../channel-types/channel-types';
import { Database } from '../platform/database/database';
import { Transaction } from '../platform/database/session';
import type { AliasEntity } from './alias.entity';
import type { AddressEntity } from './consumer.entity';

export type RemovedAddress = Pick<AddressEntity, 'consumerId' | 'type' | 'value' | 'confirmed'>;

@Injectable()
export class AliasesRepository {
  constructor(private readonly database: Database) {}

  of(consumerId: string): Promise<Omit<AliasEntity, 'consumerId'>[]> {
    return this.database.rows('SELECT kind, value FROM alias WHERE consumer_id = $1 ORDER BY kind, value', [
      consumerId,
    ]);
  }

  async add(transaction: Transaction, aliases: AliasEntity[]): Promise<void> {
    if (aliases.length === 0) return;
    await transaction.execute(
      `INSERT INTO alias (consumer_id, kind, value)
       SELECT * FROM json_to_recordset($1) AS given ("consumerId" uuid, kind text, value text) ON CONFLICT DO NOTHING`,
      [JSON.stringify(aliases)],
    );
  }

  /** An address that was never confirmed may be someone else's, so it must not stand for this person. */
  remember(transaction: Transaction, removed: RemovedAddress[]): Promise<void> {
    return this.add(
      transaction,
      removed
        .filter(({ type, confirmed }) => confirmed && CONTACT_TYPES.includes(type))
        .map(({ consumerId, value }) => ({ consumerId, kind: 'address', value: value.toLowerCase() })),
    );
  }
}
