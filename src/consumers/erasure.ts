import { Injectable } from '@nestjs/common';
import { Audit } from '../audit/audit';
import { type Caller } from '../auth/caller';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { Database } from '../platform/database/database';
import { Transaction } from '../platform/database/session';
import { ConsumersRepository, Person } from './consumers.repository';
import { SuppressionsRepository } from './suppressions.repository';

export type Eraser = (transaction: Transaction, people: Person[]) => Promise<unknown>;

/** Removes people and all that is kept about them, in one transaction. Only hashes that carry their opt-outs stay. */
@Injectable()
export class Erasure {
  private readonly erasers: Eraser[] = [];

  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly suppressions: SuppressionsRepository,
    private readonly audit: Audit,
  ) {}

  /** For a module that keeps personal data which no foreign key ties to the consumer. */
  include(eraser: Eraser): void {
    this.erasers.push(eraser);
  }

  /** Resolves to how many of them there were. */
  erase(consumerIds: string[], { by, isOwn }: { by: Caller; isOwn: boolean }): Promise<number> {
    return this.database.transaction(async (transaction) => {
      const people = await this.consumers.lockForErasure(transaction, consumerIds);
      await this.suppressions.keep(transaction, consumerIds, isOwn);
      await this.deliveries.eraseConsumers(transaction, consumerIds);
      for (const eraser of this.erasers) await eraser(transaction, people);
      const count = await this.consumers.delete(transaction, consumerIds);
      const subject =
        consumerIds.length === 1 ? { type: 'consumer', id: consumerIds[0] } : { type: 'people' };
      if (count > 0) await this.audit.record(transaction, by, 'people.erase', { ...subject, count });
      return count;
    });
  }
}
