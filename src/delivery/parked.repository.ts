import { Injectable } from '@nestjs/common';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { Database } from '../platform/database/database';

/** The condition of the index `delivery_parked`. */
export const IS_PARKED = `parked AND due_at IS NOT NULL AND state = 'queued'`;
const OF_CHANNEL = `FROM delivery WHERE ${IS_PARKED} AND channel = $1`;
const MOST_NOTIFICATIONS = 200;

interface ParkedNotification {
  rank: number;
  notificationId: string;
}

/** Reads which deliveries wait for a paused provider. */
@Injectable()
export class ParkedRepository {
  constructor(private readonly database: Database) {}

  async channels(): Promise<ChannelType[]> {
    const rows = await this.database.rows<{ type: ChannelType }>(
      `SELECT type FROM unnest($1::text[]) type
       WHERE (SELECT true FROM delivery WHERE ${IS_PARKED} AND channel = type ORDER BY rank, notification_id, id LIMIT 1)`,
      [CHANNEL_TYPES],
    );
    return rows.map(({ type }) => type);
  }

  /** Of the most urgent rank only, so that those have their jobs before any other. */
  first(type: ChannelType, limit: number): Promise<string[]> {
    return this.ids(
      `SELECT id ${OF_CHANNEL} AND rank = (SELECT min(rank) ${OF_CHANNEL}) ORDER BY rank, notification_id, id LIMIT $2`,
      [type, limit],
    );
  }

  /** Most urgent first, then oldest first. It skips through the index, since one may have a million deliveries. */
  notifications(type: ChannelType): Promise<ParkedNotification[]> {
    const first = (condition: string): string =>
      `(SELECT rank, notification_id ${OF_CHANNEL} AND ${condition} ORDER BY rank, notification_id LIMIT 1)`;
    return this.database.rows(
      `WITH RECURSIVE found AS (
         ${first('true')} UNION ALL
         SELECT later.* FROM found, LATERAL ${first('(rank, notification_id) > (found.rank, found.notification_id)')} later
       ) SELECT rank, notification_id AS "notificationId" FROM found LIMIT ${MOST_NOTIFICATIONS}`,
      [type],
    );
  }

  anyOneOf(type: ChannelType, { rank, notificationId }: ParkedNotification): Promise<string[]> {
    return this.ids(
      `SELECT id ${OF_CHANNEL} AND rank = $2 AND notification_id = $3 ORDER BY random() LIMIT 1`,
      [type, rank, notificationId],
    );
  }

  private async ids(sql: string, parameters: unknown[]): Promise<string[]> {
    return (await this.database.rows<{ id: string }>(sql, parameters)).map(({ id }) => id);
  }
}
