import { Injectable } from '@nestjs/common';
import type { Transaction } from '../platform/database/session';
import type { OptOutEntity } from './subscription.entity';

export const UNDO_MINUTES = 30;

const IS_THIS = 'consumer_id = $1 AND topic_id = $2';

/** The consumer must be locked for each of these. */
@Injectable()
export class OptOutUndosRepository {
  /** Call it between adding the opt-out and disabling the subscription. Undefined if the topic is gone. */
  async add(transaction: Transaction, { consumerId, topicId }: OptOutEntity): Promise<string | undefined> {
    const undo = await transaction.first<{ id: string }>(
      `INSERT INTO opt_out_undo (consumer_id, topic_id, id, subscription)
       SELECT consumer_id, topic_id, gen_random_uuid(), (
         SELECT to_json(s) FROM (SELECT id, enabled, switched_off_by, own_changes FROM subscription WHERE ${IS_THIS}) s
       ) FROM opt_out WHERE ${IS_THIS}
       ON CONFLICT (consumer_id, topic_id) DO UPDATE SET id = excluded.id, subscription = excluded.subscription, left_at = now()
       RETURNING id`,
      [consumerId, topicId],
    );
    return undo?.id;
  }

  /** Undefined if it is too late, or the subscription has been deleted or replaced. */
  undo(
    transaction: Transaction,
    { consumerId, topicId }: OptOutEntity,
    id: string,
  ): Promise<{ enabledId: string | null } | undefined> {
    return transaction.first(
      `WITH undone AS (
         SELECT was.* FROM opt_out_undo u
         LEFT JOIN subscription s USING (consumer_id, topic_id)
         CROSS JOIN json_populate_record(NULL::subscription, u.subscription) was
         WHERE u.consumer_id = $1 AND u.topic_id = $2 AND u.id::text = $3 AND u.left_at > now() - make_interval(mins => $4)
           AND s.id IS NOT DISTINCT FROM was.id AND s.enabled IS NOT TRUE
       ),
       restored AS (
         UPDATE subscription s SET enabled = was.enabled, switched_off_by = was.switched_off_by, own_changes = was.own_changes,
           updated_at = now()
         FROM undone was WHERE s.id = was.id
       ),
       returned AS (DELETE FROM opt_out WHERE ${IS_THIS} AND EXISTS (SELECT FROM undone))
       SELECT CASE WHEN enabled THEN id END AS "enabledId" FROM undone`,
      [consumerId, topicId, id, UNDO_MINUTES],
    );
  }
}
