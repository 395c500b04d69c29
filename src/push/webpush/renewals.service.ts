import { timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AddressesService } from '../../consumers/addresses.service';
import { AddressesRepository } from '../../consumers/addresses.repository';
import { ConsumersRepository } from '../../consumers/consumers.repository';
import { Keyring } from '../../platform/config/keyring';
import { Database } from '../../platform/database/database';
import { found } from '../../platform/errors/problem';
import { UUID } from '../../platform/input/standard-fields';
import { deviceAt } from '../devices/device.entity';
import { DevicesService } from '../devices/devices.service';
import type { Renewal, RenewalToken } from './renewal.dto';

const TOKEN_HOLDER = 'subscription with this token';

/**
 * A browser may replace its subscription while nobody is signed in. The old subscription is no proof, since
 * delivery records show it. So the service worker keeps a token, which lasts as long as that address does.
 */
@Injectable()
export class RenewalsService {
  constructor(
    private readonly database: Database,
    private readonly consumers: ConsumersRepository,
    private readonly stored: AddressesRepository,
    private readonly addresses: AddressesService,
    private readonly devices: DevicesService,
    private readonly keyring: Keyring,
  ) {}

  async issue(consumerId: string, endpoint: string): Promise<RenewalToken> {
    const address = (await this.stored.of([consumerId])).find(
      ({ type, value }) => type === 'WEBPUSH' && deviceAt(type, value).token === endpoint,
    );
    return { token: this.tokenOf(consumerId, found(address, 'address').value) };
  }

  async renew({ token, subscription }: Renewal, ip: string): Promise<RenewalToken> {
    await this.devices.admit(ip);
    const { type, address: value } = this.devices.read(
      'WEBPUSH',
      JSON.stringify(subscription),
      'subscription',
    );
    const [consumerId] = token.split('.');
    await this.database.transaction(async (transaction) => {
      const owner = UUID.test(consumerId) ? await this.consumers.lock(transaction, consumerId) : undefined;
      const consumer = found(owner, TOKEN_HOLDER);
      const before = await this.stored.of([consumerId], transaction);
      const old = found(
        before.find((one) => one.type === type && this.isTokenOf(consumerId, one.value, token)),
        TOKEN_HOLDER,
      );
      // The push service may have called the old one dead by now. One that the person turned off stays off.
      const renewed = { type, value, enabled: old.enabled || old.disabledReason !== null };
      const given = before
        .filter((one) => one === old || one.value !== value)
        .map((one) => (one === old ? renewed : one));
      await this.addresses.save(transaction, consumer, { given });
    });
    return { token: this.tokenOf(consumerId, value) };
  }

  private tokenOf(consumerId: string, address: string): string {
    return `${consumerId}.${this.keyring.sign('webpush-renewal', `${consumerId} ${address}`).toString('base64url')}`;
  }

  private isTokenOf(consumerId: string, address: string, token: string): boolean {
    const [given, expected] = [Buffer.from(token), Buffer.from(this.tokenOf(consumerId, address))];
    return given.length === expected.length && timingSafeEqual(given, expected);
  }
}
