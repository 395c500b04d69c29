import { type ChannelType, CONTACT_TYPES } from '../../channel-types/channel-types';
import { OwnAddress, sameAs } from '../../consumers/address-changes';
import type { ListedPerson, Plan } from './plan';

interface Difference {
  type: ChannelType;
  before: OwnAddress[];
  after: OwnAddress[];
}

function shown(addresses: OwnAddress[]): string[] {
  return addresses.map(({ value, enabled }) => (enabled === false ? `${value} (disabled)` : value));
}

/** A disabled address is neither enabled nor removed, since it may hold a STOP or a bounce. */
function addressesAfter(
  stored: OwnAddress[],
  type: ChannelType,
  listed: ListedPerson,
  overwrites: boolean,
): OwnAddress[] {
  const given = listed.addresses.filter((address) => address.type === type);
  const isWhole = listed.wholeTypes.includes(type);
  const mayGo = ({ enabled, confirmed }: OwnAddress): boolean =>
    Boolean(enabled) || (overwrites && !confirmed);
  const after = [
    ...given.map((address) => {
      const known = sameAs(stored, address);
      return known ? { ...known, enabled: known.enabled && address.enabled !== false } : address;
    }),
    ...stored.filter((address) => !sameAs(given, address) && !(isWhole && mayGo(address))),
  ];
  const isSilenced = listed.optsOutOfAll && CONTACT_TYPES.includes(type);
  return isSilenced ? after.map((address) => ({ ...address, enabled: false })) : after;
}

function allows(
  plan: Plan,
  { type, before, after }: Difference,
  { barredAddresses = [] }: ListedPerson,
): boolean {
  const change = { field: type, from: shown(before), to: shown(after) };
  const barred = after.find(
    (address) => !sameAs(before, address) && barredAddresses.includes(address.value.toLowerCase()),
  );
  if (!barred) return plan.allows(change, plan.stored.consumer.ownChanges.includes(type));
  plan.changes.push({ ...change, kept: true, barredAddress: barred.value });
  return false;
}

export function mergeAddresses(plan: Plan, listed: ListedPerson): void {
  const { addresses, consumer } = plan.stored;
  const book: OwnAddress[] = [];
  let isChanged = false;
  for (const type of new Set([...addresses, ...listed.addresses].map((address) => address.type))) {
    const before = addresses.filter((address) => address.type === type);
    const after = addressesAfter(before, type, listed, plan.overwrites);
    const isSame =
      after.length === before.length &&
      after.every((address) => sameAs(before, address)?.enabled === (address.enabled ?? true));
    const changes = !isSame && allows(plan, { type, before, after }, listed);
    if (changes && consumer.ownChanges.includes(type)) plan.edit({}, type);
    book.push(...(changes ? after : before));
    isChanged ||= changes;
  }
  if (isChanged) plan.addresses = book;
}
