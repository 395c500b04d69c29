import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { NamedPerson } from './named-people.repository';

/** Groups change and people come back, so only a record can say later why a named person was not told. */
@Injectable()
export class NamedLeaversRepository {
  constructor(private readonly database: Database) {}

  /** A repeat adds nothing. The lock on the consumer waits for an erasure, and then passes that person by. */
  async record(notificationId: string, leavers: NamedPerson[]): Promise<void> {
    await this.database.execute(
      `INSERT INTO named_leaver (notification_id, consumer_id, named_group)
       SELECT $1, c.id, named_group FROM unnest($2::uuid[], $3::text[]) AS given (id, named_group),
         LATERAL (SELECT id FROM consumer WHERE id = given.id FOR KEY SHARE) c
       ON CONFLICT DO NOTHING`,
      [
        notificationId,
        leavers.map(({ consumerId }) => consumerId),
        leavers.map(({ group }) => group ?? null),
      ],
    );
  }
}
