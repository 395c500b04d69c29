import { Injectable } from '@nestjs/common';
import { SENT_BY } from '../audit/audit.repository';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { DeliveryEntity } from '../delivery/delivery.entity';
import { State, UNFINISHED_STATES } from '../delivery/states';
import { Notification } from '../notifications/notification.entity';
import { NOTIFICATION_COLUMNS } from '../notifications/notifications.repository';
import { HELD_BACK } from '../notifications/repeats/repeats.repository';
import { Database } from '../platform/database/database';
import { Variant } from '../rendering/bulletin';
import {
  deliveryConditions,
  DeliverySelection,
  IS_LISTED,
  notificationConditions,
  NotificationSelection,
} from './history-conditions';
import type { Outcome } from './reach.dto';
import { PEOPLE_BY_OUTCOME } from './reach.repository';

export interface ProgressRow {
  id: string;
  bytes: number;
  sentBy: { id: string; name: string } | null;
  warnings: string[];
  matched: number;
  isFannedOut: boolean;
  error: string | null;
  states: Partial<Record<State, number>>;
  people: Partial<Record<Outcome, number>>;
  heldBack: { people: number; repeatOf: string[] } | null;
}

export interface DeliveryRow extends Omit<
  DeliveryEntity,
  'rank' | 'lease' | 'subscriptionId' | 'named' | 'digest' | 'digestId' | 'attemptsBeforeResend'
> {
  bytes: number;
  producerId: string;
  variant: Variant;
  hasHtml: boolean;
}

/** Lists are newest first. They leave the content out, so that a page can be cut to size before it is loaded. */
@Injectable()
export class HistoryRepository {
  constructor(
    private readonly database: Database,
    private readonly changes: DeliveriesRepository,
  ) {}

  progress(selection: NotificationSelection, limit: number, cursor?: string): Promise<ProgressRow[]> {
    const where = notificationConditions(selection).add('n.id < ?', cursor);
    return this.database.rows(
      `SELECT n.id, n.bytes, n.warnings, n.matched, n.fanned_out_at IS NOT NULL AS "isFannedOut", n.fan_out_error AS error,
              ${SENT_BY} AS "sentBy",
              (SELECT coalesce(json_object_agg(state, count), '{}')
               FROM (SELECT state, count(*) FROM delivery WHERE notification_id = n.id GROUP BY state) counted) AS states,
              ${PEOPLE_BY_OUTCOME} AS people, ${HELD_BACK} AS "heldBack"
       FROM notification n WHERE ${where.sql} ORDER BY n.id DESC LIMIT ${where.bind(limit)}`,
      where.parameters,
    );
  }

  deliveries(selection: DeliverySelection, limit: number, cursor?: string): Promise<DeliveryRow[]> {
    const where = deliveryConditions(selection).add('d.id < ?', cursor);
    return this.database.rows(
      `SELECT page.*, m.variant, m.content -> 'html' IS NOT NULL AS "hasHtml" FROM (
         SELECT d.id, d.notification_id AS "notificationId", d.message_id AS "messageId", d.consumer_id AS "consumerId",
                ${IS_LISTED} AS listed, d.channel, d.address, d.state, d.attempts, d.history, d.error, d.due_at AS "dueAt",
                d.created_at AS "createdAt", d.ended_at AS "endedAt", n.bytes, n.producer_id AS "producerId"
         FROM delivery d JOIN notification n ON n.id = d.notification_id
         WHERE ${where.sql} ORDER BY d.id DESC LIMIT ${where.bind(limit)}
       ) page JOIN message m ON m.id = page."messageId" ORDER BY page.id DESC`,
      where.parameters,
    );
  }

  async notifications(ids: string[]): Promise<Map<string, Notification>> {
    const rows = await this.database.rows<Notification>(
      `SELECT ${NOTIFICATION_COLUMNS} FROM notification n WHERE id = ANY($1)`,
      [ids],
    );
    return new Map(rows.map((row) => [row.id, row]));
  }

  /** An entry that shows a deleted follow-up leaves the inbox, and keeps its standing for the rest of the thread. */
  deleteNotifications(selection: NotificationSelection): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const where = notificationConditions(selection);
      // Once they are locked, no fan-out adds a delivery that a standing would wait for in vain.
      await transaction.execute(
        `SELECT count(*) FROM (SELECT FROM notification n WHERE n.origins IS NOT NULL AND ${where.sql} FOR UPDATE) locked`,
        where.parameters,
      );
      const unsentFollowups = notificationConditions(selection).add(
        'n.origins IS NOT NULL AND d.state = ANY(?)',
        UNFINISHED_STATES,
      );
      await this.changes.delete(transaction, unsentFollowups);
      await transaction.execute(
        `WITH deleted AS (DELETE FROM notification n WHERE ${where.sql} RETURNING id, origins)
         UPDATE inbox_entry e SET deleted = true FROM deleted d
         WHERE e.notification_id = ANY(d.origins) AND e.latest_id = d.id AND e.notification_id NOT IN (SELECT id FROM deleted)`,
        where.parameters,
      );
    });
  }

  deleteDeliveries(selection: DeliverySelection): Promise<void> {
    return this.changes.delete(this.database, deliveryConditions(selection));
  }

  reopen(selection: DeliverySelection): Promise<number> {
    return this.changes.resend(deliveryConditions(selection));
  }
}
