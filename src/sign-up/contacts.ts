import { Injectable } from '@nestjs/common';
import { parsePhoneNumberFromString } from 'libphonenumber-js/max';
import { addressFormOf } from '../channel-types/channel-types';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import type { Address } from '../delivery/addresses';
import { invalid } from '../platform/errors/problem';
import { Text } from '../platform/input/fields';
import { RateLimits } from '../platform/rates/rate-limits';
import { SignUpSettings } from './sign-up.settings';

export class ContactInput {
  @Text('An e-mail address. Give this or `phone`.', { optional: true, example: 'grower@example.org' })
  email?: string;

  @Text('A mobile number in one of SIGN_UP_SMS_COUNTRIES.', { optional: true })
  phone?: string;
}

export interface Contact extends Address {
  type: 'EMAIL' | 'SMS';
  /** That of a phone number. */
  country?: string;
}

/** Many spellings of an address lead to one mailbox, which a limit must count as one. */
export function mailboxOf({ value }: Address): string {
  return value.toLowerCase().replace(/^(.+)(?=@)/, (local) => local.replace(/\+.*|\./g, ''));
}

/** Guards the addresses that strangers type. Each SMS costs money, and some numbers pay their owner for it. */
@Injectable()
export class Contacts {
  constructor(
    private readonly settings: SignUpSettings,
    private readonly defaults: ConsumerDefaults,
    private readonly limits: RateLimits,
  ) {}

  /** A number without its country code is read by `country`. */
  read({ email, phone }: ContactInput, country?: string): Contact {
    if (email !== undefined && phone !== undefined) throw invalid('phone', 'cannot be given with email');
    if (phone !== undefined) return this.readPhone(phone, 'phone', country);
    if (email === undefined) throw invalid('email', 'is required, unless phone is given');
    return { type: 'EMAIL', value: addressFormOf('EMAIL').read(email, 'email') };
  }

  readPhone(typed: string, path: string, home?: string): Contact {
    const { smsCountries } = this.settings;
    if (smsCountries.length === 0) throw invalid(path, 'cannot be used here; give an e-mail address');
    const value = addressFormOf('SMS').read(typed, path, home ?? this.defaults.country ?? smsCountries[0]);
    const number = parsePhoneNumberFromString(value);
    if (!number?.getType()?.endsWith('MOBILE')) throw invalid(path, 'must be a mobile number');
    if (!number.country || !smsCountries.includes(number.country))
      throw invalid(path, `must be a number in one of these countries: ${smsCountries.join(', ')}`);
    return { type: 'SMS', value, country: number.country };
  }

  /** Call it whether or not an SMS will go, or the limit would tell who is known. */
  admitSms(purpose: 'sign-up' | 'sign-in'): Promise<void> {
    return this.limits.admit(`${purpose} by SMS`, this.settings.smsRate);
  }
}
