import { Injectable } from '@nestjs/common';
import { Transaction } from '../platform/database/session';
import type { ListMemberEntity } from './list-member.entity';

@Injectable()
export class ListMembersRepository {
  of(transaction: Transaction, consumerIds: string[]): Promise<ListMemberEntity[]> {
    return transaction.rows(
      `SELECT consumer_id AS "consumerId", list, topic_ids AS "topicIds", group_keys AS "groupKeys"
       FROM list_member WHERE consumer_id = ANY($1)`,
      [consumerIds],
    );
  }

  async save(transaction: Transaction, members: ListMemberEntity[]): Promise<void> {
    if (members.length === 0) return;
    await transaction.execute(
      `INSERT INTO list_member (consumer_id, list, topic_ids, group_keys)
       SELECT * FROM json_to_recordset($1) AS given ("consumerId" uuid, list text, "topicIds" uuid[], "groupKeys" text[])
       ON CONFLICT (consumer_id, list) DO UPDATE SET topic_ids = excluded.topic_ids, group_keys = excluded.group_keys`,
      [JSON.stringify(members)],
    );
  }

  async remove(transaction: Transaction, list: string, consumerIds: string[]): Promise<void> {
    await transaction.execute('DELETE FROM list_member WHERE list = $1 AND consumer_id = ANY($2)', [
      list,
      consumerIds,
    ]);
  }
}
