import { ADDRESS_TYPES, addressFormOf, type ChannelType, traitsOf } from '../channel-types/channel-types';
import { isJsonObject } from '../platform/text/json';
import { LIMITS } from '../platform/limits';
import { pathTo } from '../platform/errors/problem';
import { Choice, Text } from '../platform/input/fields';

export interface Address {
  type: ChannelType;
  value: string;
}

export class AddressInput implements Address {
  @Choice('The channel.', ADDRESS_TYPES, { example: 'EMAIL', aliases: ['channelType'] })
  type!: ChannelType;

  @Text("An e-mail address, a phone number, a URL, a device token, or a browser's push subscription.", {
    example: 'grower@example.org',
    maxLength: LIMITS.addressLength,
    tidy: (value) => (isJsonObject(value) ? JSON.stringify(value) : value),
  })
  value!: string;
}

/** Gives the address as it is stored. A national phone number is read by `country`, in two letters. */
export function readAddress({ type, value }: Address, path: string, country?: string): Address {
  return { type, value: addressFormOf(type).read(value, pathTo(path, 'value'), country) };
}

export function identityOf({ type, value }: Address): string {
  return `${type}:${traitsOf(type).ignoresCase ? value.toLowerCase() : value}`;
}

/** Keeps the first of each address. */
export function distinctAddresses<T extends Address>(addresses: T[]): T[] {
  const seen = new Set<string>();
  return addresses.filter((address) => seen.size < seen.add(identityOf(address)).size);
}

/** For `lower(address) = ANY(…)`. A query string turns a phone number's unescaped plus into a space. */
export function addressFilter(values: string[] | undefined): string[] | undefined {
  return values?.map((value) =>
    /^[+\d ]+$/.test(value) ? `+${value.replace(/\D/g, '')}` : value.toLowerCase(),
  );
}
