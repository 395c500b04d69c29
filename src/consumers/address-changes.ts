import { Address, identityOf } from '../delivery/addresses';
import { type ChannelType, traitsOf } from '../channel-types/channel-types';
import { invalid } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import type { AddressEntity } from './consumer.entity';

export interface OwnAddress extends Address {
  enabled?: boolean;
  confirmed?: boolean;
  keptUntilConfirmed?: boolean;
}

export function sameAs<T extends Address>(addresses: T[], address: Address): T | undefined {
  return addresses.find((one) => identityOf(one) === identityOf(address));
}

/** Those of `given` that consumers must confirm if they add them themselves. */
export function unproven(stored: AddressEntity[], given: Address[]): Address[] {
  return given.filter((address) => traitsOf(address.type).needsConfirming && !sameAs(stored, address));
}

/** The kinds of address that differ between two lists, in their values or in being enabled. */
export function typesChanged(before: AddressEntity[], after: AddressEntity[]): ChannelType[] {
  const missingFrom = (others: AddressEntity[]) => (address: AddressEntity) =>
    sameAs(others, address)?.enabled !== address.enabled;
  const changed = [...before.filter(missingFrom(after)), ...after.filter(missingFrom(before))];
  return [...new Set(changed.map(({ type }) => type))];
}

function decided(
  address: OwnAddress,
  before: AddressEntity | undefined,
  isOwn: boolean,
): Required<OwnAddress> {
  const { type, value, enabled = before?.enabled ?? true } = address;
  const confirmed = before
    ? before.confirmed || (enabled && !isOwn)
    : !(isOwn && traitsOf(type).needsConfirming) && address.confirmed !== false;
  const keptUntilConfirmed = Boolean(before?.keptUntilConfirmed && address.keptUntilConfirmed);
  return { type, value, confirmed, enabled: enabled && confirmed, keptUntilConfirmed };
}

/**
 * What is stored when `given` replaces `stored`. `isOwn` is for the consumer's own token, whose word does not
 * confirm an address. If such a change leaves no working e-mail address, one stays until the new one works.
 */
export function addressesAfter(stored: AddressEntity[], given: OwnAddress[], isOwn: boolean): OwnAddress[] {
  const after = given.map((address) => decided(address, sameAs(stored, address), isOwn));
  const emails = after.filter(({ type }) => type === 'EMAIL');
  if (emails.every(({ confirmed }) => confirmed))
    return after.map((address) => ({ ...address, keptUntilConfirmed: false }));

  const dropped = stored.find((one) => one.type === 'EMAIL' && one.enabled && !sameAs(given, one));
  if (!isOwn || !dropped || emails.some(({ enabled }) => enabled)) return after;
  if (after.length >= LIMITS.consumerAddresses)
    throw invalid(
      'addresses',
      'must leave room for the old e-mail address, which stays until the new one is confirmed',
    );
  return [...after, { type: dropped.type, value: dropped.value, keptUntilConfirmed: true }];
}
