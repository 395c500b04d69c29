import { Injectable } from '@nestjs/common';
import { sqlTypesWith } from '../channel-types/channel-types';
import { Keyring } from '../platform/config/keyring';
import { Transaction } from '../platform/database/session';

/** Who has left which topic. A subscription that a list switched off is not the person's doing. */
export const OPT_OUTS = `(
  SELECT consumer_id, topic_id FROM opt_out
  UNION ALL SELECT consumer_id, topic_id FROM subscription WHERE NOT enabled AND switched_off_by IS NULL
)`;

/** The addresses, in lower case, that people have or had. */
export const KNOWN_ADDRESSES = `(
  SELECT consumer_id, lower(value) AS address, false AS is_former FROM address
  WHERE confirmed AND type = ANY(${sqlTypesWith('isContact')})
  UNION ALL SELECT consumer_id, value, true FROM alias WHERE kind = 'address'
)`;

/** `key` is the parameter that holds `SuppressionsRepository.key`. */
export function addressHash(address: string, key: string): string {
  return `sha256(${key}::bytea || convert_to(${address}, 'UTF8'))`;
}

@Injectable()
export class SuppressionsRepository {
  readonly key: Buffer;

  constructor(keyring: Keyring) {
    this.key = keyring.sign('suppression', 'address');
  }

  /** Call it just before these people are erased. With `leavesEverything`, no import brings them back. */
  async keep(transaction: Transaction, consumerIds: string[], leavesEverything: boolean): Promise<void> {
    await transaction.execute(
      `INSERT INTO suppression (address_hash, topic_id)
       SELECT DISTINCT ${addressHash('a.address', '$2')}, o.topic_id
       FROM (
         SELECT * FROM ${OPT_OUTS} o WHERE consumer_id = ANY($1) UNION ALL SELECT unnest($1::uuid[]), NULL WHERE $3
       ) o JOIN ${KNOWN_ADDRESSES} a USING (consumer_id)
       WHERE a.consumer_id = ANY($1) AND NOT EXISTS (
         SELECT FROM suppression s WHERE s.address_hash = ${addressHash('a.address', '$2')} AND s.topic_id IS NOT DISTINCT FROM o.topic_id
       )`,
      [consumerIds, this.key, leavesEverything],
    );
  }

  /** Someone who is registered singly is back. The topics that their addresses had left become their own opt-outs. */
  async handOver(transaction: Transaction, consumerId: string): Promise<void> {
    await transaction.execute(
      `WITH lifted AS (
         DELETE FROM suppression WHERE address_hash = ANY(ARRAY(
           SELECT ${addressHash('a.address', '$2')} FROM ${KNOWN_ADDRESSES} a WHERE a.consumer_id = $1
         )) RETURNING topic_id
       )
       INSERT INTO opt_out SELECT DISTINCT $1::uuid, topic_id FROM lifted WHERE topic_id IS NOT NULL`,
      [consumerId, this.key],
    );
  }
}
