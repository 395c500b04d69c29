import { Injectable } from '@nestjs/common';
import { AddressesService } from '../consumers/addresses.service';
import { SignedUpRepository } from '../consumers/signed-up.repository';
import type { Address } from '../delivery/addresses';
import { Problem } from '../platform/errors/problem';
import { Contacts } from './contacts';

/** Keeps someone who signed up from adding, once signed in, an address that sign-up would refuse. */
@Injectable()
export class SignedUpAddresses {
  constructor(
    private readonly signedUp: SignedUpRepository,
    private readonly contacts: Contacts,
    addresses: AddressesService,
  ) {
    addresses.guardOwnAdditions((consumerId, added) => this.admit(consumerId, added));
  }

  private async admit(consumerId: string, added: Address[]): Promise<void> {
    if (!(await this.signedUp.has(consumerId))) return;
    for (const { type, value } of added) {
      if (type === 'WEBHOOK' || type === 'FAX')
        throw new Problem(
          'forbidden',
          `addresses: only an operator can add a ${type} for someone who signed up.`,
        );
      if (type !== 'SMS') continue;
      this.contacts.readPhone(value, 'addresses');
      await this.contacts.admitSms('sign-up');
    }
  }
}
