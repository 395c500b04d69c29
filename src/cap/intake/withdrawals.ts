import { Injectable } from '@nestjs/common';
import { FollowupsService } from '../../followups/followups.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { found } from '../../platform/errors/problem';
import { grouped } from '../../platform/text/grouped';
import { CapAlertsRepository } from '../cap-alerts.repository';
import type { Identity } from '../document/cap-alert';
import { Families } from './families';

/** The ends that no document states: what an Update left out, and what has left its source. */
@Injectable()
export class Withdrawals {
  constructor(
    private readonly database: Database,
    private readonly alerts: CapAlertsRepository,
    private readonly families: Families,
    private readonly followups: FollowupsService,
  ) {}

  async settle(takenBefore: Date, sourceId?: string): Promise<void> {
    for (const { producerId, familyId } of await this.alerts.unsettled(takenBefore, sourceId)) {
      await this.database.transaction(async (transaction) => {
        await this.alerts.lock(transaction, producerId);
        const last = await this.alerts.settle(transaction, familyId, takenBefore, sourceId);
        if (!last) return;
        const besides = await this.families.besides(
          transaction,
          await this.alerts.relativesOf(transaction, [last.id]),
        );
        await this.followups.releaseEnds(transaction, producerId, last.id, { ...last, besides });
      });
    }
  }

  /** All are withdrawn before any is told, so that none counts as taking the place of another. */
  withdraw(producerId: string, identities: Identity[]): Promise<void> {
    return this.database.transaction(async (transaction) => {
      await this.alerts.lock(transaction, producerId);
      const open = [];
      for (const identity of identities) {
        const stored = await this.alerts.taken(transaction, producerId, identity);
        if (stored?.isInForce) open.push(stored);
      }
      await this.alerts.setLives(
        transaction,
        open.map(({ id }) => ({ id, life: 'withdrawn' })),
      );
      const byFamily = grouped(
        open,
        ({ familyId }) => familyId,
        ({ id }) => id,
      );
      for (const ids of byFamily.values()) await this.tell(transaction, producerId, ids);
    });
  }

  private async tell(transaction: Transaction, producerId: string, ids: string[]): Promise<void> {
    const family = await this.families.of(transaction, ids);
    const alert = found((await this.alerts.documentsOf(transaction, [ids[0]])).get(ids[0]), 'alert');
    const telling = {
      producerId,
      alert,
      parts: family.heads,
      waits: false,
      withdrawnBy: 'source' as const,
    };
    await this.families.tell(transaction, family, telling, []);
    await this.families.save(transaction, family);
  }
}
