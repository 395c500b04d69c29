import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../../channel-types/channel-types';
import type { State } from '../../delivery/states';
import { Database } from '../../platform/database/database';

export interface ReportedDelivery {
  id: string;
  channel: ChannelType;
  address: string | null;
  consumerId: string | null;
  state: State;
}

@Injectable()
export class ReceiptsRepository {
  constructor(private readonly database: Database) {}

  find(id: string): Promise<ReportedDelivery | undefined> {
    return this.database.first(
      'SELECT id, channel, address, consumer_id AS "consumerId", state FROM delivery WHERE id = $1',
      [id],
    );
  }

  async disableAddress({ consumerId, channel, address }: ReportedDelivery, reason: string): Promise<boolean> {
    const changed = await this.database.execute(
      'UPDATE address SET enabled = false, disabled_reason = $4 WHERE consumer_id = $1 AND type = $2 AND value = $3',
      [consumerId, channel, address, reason],
    );
    return changed > 0;
  }
}
