import { Injectable } from '@nestjs/common';
import type { Attempt } from '../../delivery/delivery.entity';
import type { State } from '../../delivery/states';
import { Database } from '../../platform/database/database';

@Injectable()
export class SmsAttemptsRepository {
  constructor(private readonly database: Database) {}

  of(deliveryId: string): Promise<{ state: State; history: Attempt[] } | undefined> {
    return this.database.first(
      `SELECT state, coalesce(history, '[]') AS history FROM delivery WHERE id = $1`,
      [deliveryId],
    );
  }
}
