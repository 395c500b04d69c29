import type { ChannelType } from '../../channel-types/channel-types';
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
  return [
    ...given.map((address) => {
      const known = sameAs(stored, address);
      return known?.enabled && address.enabled === false ? { ...known, enabled: false } : (known ?? address);
    }),
    ...stored.filter((address) => !sameAs(given, address) && !(isWhole && mayGo(address))),
  ];
}

/** An opt-out follows its address. Where that would silence a subscriber, they do not get the address instead. */
function allows(plan: Plan, { type, before, after }: Difference, listed: ListedPerson): boolean {
  const change = { field: type, from: shown(before), to: shown(after) };
  const gained = listed.optedOutAddresses.filter(({ address }) =>
    after.some((one) => one.value.toLowerCase() === address && !sameAs(before, one)),
  );
  const barred = gained.find(({ topicId }) => {
    const subscription = topicId === null ? undefined : plan.subscriptionTo(topicId);
    return topicId === null || (subscription && (subscription.enabled || subscription.switchedOffBy));
  });
  if (barred) plan.changes.push({ ...change, kept: true, barredAddress: barred.address });
  if (barred ?? !plan.allows(change, plan.stored.consumer.ownChanges.includes(type))) return false;
  for (const { topicId } of gained) if (topicId && !plan.hasLeft(topicId)) plan.leftTopicIds.push(topicId);
  return true;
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
    if (changes && consumer.ownChanges.includes(type)) plan.edit(type);
    book.push(...(changes ? after : before));
    isChanged ||= changes;
  }
  if (isChanged) plan.addresses = book;
}
