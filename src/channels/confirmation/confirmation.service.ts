import { Injectable } from '@nestjs/common';
import { AddressesService } from '../../consumers/addresses.service';
import type { ConsumerAddress } from '../../consumers/consumer.dto';
import type { AddressEntity } from '../../consumers/consumer.entity';
import { ConsumersRepository } from '../../consumers/consumers.repository';
import type { Address } from '../../delivery/addresses';
import { Database } from '../../platform/database/database';
import { found, invalid, Problem, RateLimited } from '../../platform/errors/problem';
import { RateLimits } from '../../platform/rates/rate-limits';
import { CHANNEL_LIMITS } from '../limits';
import { CODE_LIFE_MS, Codes } from './codes';
import { ConfirmationInput } from './confirmation.dto';

@Injectable()
export class ConfirmationService {
  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesService,
    private readonly codes: Codes,
    private readonly limits: RateLimits,
  ) {}

  /** Confirming twice changes nothing, so a second click does no harm. */
  async confirm(consumerId: string, input: ConfirmationInput): Promise<ConsumerAddress[]> {
    const address = await this.addresses.find(consumerId, input);
    if (!address.confirmed) {
      await this.check(address, input.code);
      await this.addresses.confirm(consumerId, address);
    }
    return this.addresses.list(consumerId);
  }

  async sendAgain(consumerId: string, typed: Address): Promise<void> {
    const address = await this.addresses.find(consumerId, typed);
    if (address.confirmed) throw new Problem('conflict', 'This address is confirmed, and needs no code.');
    await this.codes.admit(consumerId, address);
    await this.database.transaction(async (transaction) => {
      const consumer = found(await this.consumers.lock(transaction, consumerId), 'consumer');
      await this.codes.send(transaction, consumer, address);
    });
  }

  private async check({ codeId, codeExpiresAt }: AddressEntity, typed: string): Promise<void> {
    if (!codeId || !codeExpiresAt || codeExpiresAt < new Date())
      throw invalid('code', 'has expired or was never sent; ask for a new one');
    try {
      await this.limits.admit(`code-tries:${codeId}`, {
        count: CHANNEL_LIMITS.triesPerCode,
        perMs: CODE_LIFE_MS,
      });
    } catch (error) {
      // Waiting would not help, since the code expires first.
      if (error instanceof RateLimited)
        throw new Problem('rate-limited', 'This code was tried too often. Ask for a new one.');
      throw error;
    }
    if (typed.replace(/\D/g, '') !== this.codes.codeOf(codeId))
      throw invalid('code', 'is not the one that was last sent to this address');
  }
}
