import { Injectable } from '@nestjs/common';
import { AddressesService } from '../consumers/addresses.service';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { SignedUpRepository } from '../consumers/signed-up.repository';
import { SuppressionsRepository } from '../consumers/suppressions.repository';
import { orderedUuid } from '../platform/database/ordered-uuid';
import type { Transaction } from '../platform/database/session';
import { found } from '../platform/errors/problem';
import { SubscriptionsService } from '../subscriptions/subscriptions.service';
import type { SignUpRequest } from './sign-up.entity';
import { SignUpsRepository } from './sign-ups.repository';

const CATEGORY = 'Public';

/** Makes the person of a confirmed sign-up. */
@Injectable()
export class Enrolment {
  constructor(
    private readonly signUps: SignUpsRepository,
    private readonly consumers: ConsumersRepository,
    private readonly signedUp: SignedUpRepository,
    private readonly addresses: AddressesService,
    private readonly suppressions: SuppressionsRepository,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  /** False, with nothing changed, if someone has got the address since the request. */
  async enrol(
    transaction: Transaction,
    { address, profile, subscriptions }: SignUpRequest,
  ): Promise<boolean> {
    await this.signUps.lockAddress(transaction, address);
    const [id, spelling] = [orderedUuid(), address.value.toLowerCase()];
    // A username never changes, so whoever had the address before may still be called by it.
    for (const username of [spelling, id]) {
      if (await this.signUps.holderOf(transaction, address)) return false;
      const row = { ...profile, id, username, category: CATEGORY, groups: [], manualGroupKeys: [] };
      if ((await this.consumers.insert(transaction, [row])).length === 0) break;
    }
    const consumer = found(await this.consumers.find(id, transaction), 'consumer');
    await this.signedUp.add(transaction, id);
    await this.addresses.save(transaction, consumer, { given: [address], isOwn: true });
    await this.suppressions.handOver(transaction, id);
    for (const subscription of subscriptions)
      await this.subscriptions.create({ role: 'consumer' }, id, subscription, transaction);
    return true;
  }
}
