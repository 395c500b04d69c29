import { Injectable } from '@nestjs/common';
import { Conditions } from '../../platform/database/conditions';
import { Database } from '../../platform/database/database';
import type { Session, Transaction } from '../../platform/database/session';
import type { AddressEntity } from '../consumer.entity';
import type { DisabledFilter, DisablingCause } from './disabled-addresses.dto';

export type DisabledAddress = Pick<
  AddressEntity,
  'consumerId' | 'type' | 'value' | 'disabledReason' | 'disabledAt'
> & { id: string; username: string; cause: DisablingCause };

/** Twilio's code for a reply of STOP, and what providers call an opt-out. Only their words are stored. */
const OPT_OUT = String.raw`\m21610\M|\mopt(ed)?[ -]*out|\munsubscribed|\mcomplain(t|ed)`;
const CAUSE = `CASE WHEN NOT a.confirmed THEN 'unconfirmed' WHEN a.disabled_reason IS NULL THEN 'turnedOff'
                    WHEN a.disabled_reason ~* '${OPT_OUT}' THEN 'optedOut' ELSE 'refused' END`;
/** An address has no id, and its value does not belong in a URL. */
const CURSOR = `a.consumer_id || '.' || md5(a.type || a.value) COLLATE "C"`;

function matching({ type, reason, since }: DisabledFilter): Conditions {
  return new Conditions()
    .add('a.enabled = ?', false)
    .add('a.type = ANY(?)', type)
    .add('strpos(lower(a.disabled_reason), lower(?)) > 0', reason)
    .add('a.disabled_at >= ?', since);
}

@Injectable()
export class DisabledAddressesRepository {
  constructor(private readonly database: Database) {}

  list(filter: DisabledFilter, cursor: string | undefined, limit: number): Promise<DisabledAddress[]> {
    const where = matching(filter).add(`${CURSOR} > ?`, cursor);
    return this.database.rows(
      `SELECT ${CURSOR} AS id, consumer_id AS "consumerId", (SELECT username FROM consumer WHERE id = a.consumer_id),
              type, value, ${CAUSE} AS cause, disabled_reason AS "disabledReason", disabled_at AS "disabledAt"
       FROM address a WHERE ${where.sql} ORDER BY 1 LIMIT ${where.bind(limit)}`,
      where.parameters,
    );
  }

  async count(filter: DisabledFilter, session: Session): Promise<Record<DisablingCause, number>> {
    const where = matching(filter);
    const rows = await session.rows<{ cause: DisablingCause; count: number }>(
      `SELECT ${CAUSE} AS cause, count(*)::int FROM address a WHERE ${where.sql} GROUP BY 1`,
      where.parameters,
    );
    const counts = { refused: 0, optedOut: 0, turnedOff: 0, unconfirmed: 0 };
    for (const { cause, count } of rows) counts[cause] = count;
    return counts;
  }

  /** The owners are locked as for any change of addresses, which would otherwise save what it had read before. */
  async enableRefused(transaction: Transaction, filter: DisabledFilter): Promise<number> {
    const where = matching(filter).add(`${CAUSE} = ?`, 'refused');
    await transaction.execute(
      `SELECT count(*) FROM (
         SELECT FROM consumer WHERE id IN (SELECT consumer_id FROM address a WHERE ${where.sql}) ORDER BY id FOR NO KEY UPDATE
       ) locked`,
      where.parameters,
    );
    return transaction.execute(
      `UPDATE address a SET enabled = true, disabled_reason = NULL WHERE ${where.sql}`,
      where.parameters,
    );
  }
}
