import { Injectable } from '@nestjs/common';
import { Transaction } from '../platform/database/session';
import type { OptOutEntity } from './subscription.entity';

@Injectable()
export class OptOutsRepository {
  of(transaction: Transaction, consumerIds: string[]): Promise<OptOutEntity[]> {
    return transaction.rows(
      'SELECT consumer_id AS "consumerId", topic_id AS "topicId" FROM opt_out WHERE consumer_id = ANY($1)',
      [consumerIds],
    );
  }

  async add(transaction: Transaction, optOuts: OptOutEntity[]): Promise<void> {
    if (optOuts.length === 0) return;
    await transaction.execute(
      `INSERT INTO opt_out (consumer_id, topic_id)
       SELECT "consumerId", "topicId" FROM json_to_recordset($1) AS given ("consumerId" uuid, "topicId" uuid)
       WHERE "topicId" IN (SELECT id FROM topic) ON CONFLICT DO NOTHING`,
      [JSON.stringify(optOuts)],
    );
  }

  async remove(transaction: Transaction, { consumerId, topicId }: OptOutEntity): Promise<void> {
    await transaction.execute('DELETE FROM opt_out WHERE consumer_id = $1 AND topic_id = $2', [
      consumerId,
      topicId,
    ]);
  }
}
