import { Injectable } from '@nestjs/common';
import { hasLeft } from '../delivery/leaving';
import { Database } from '../platform/database/database';
import type { Session } from '../platform/database/session';
import type { OptOutEntity } from './subscription.entity';

@Injectable()
export class LeaversRepository {
  constructor(private readonly database: Database) {}

  hasLeft({ consumerId, topicId }: OptOutEntity, session: Session = this.database): Promise<boolean> {
    return session.exists(`SELECT WHERE ${hasLeft('$1', '$2')}`, [consumerId, topicId]);
  }
}
