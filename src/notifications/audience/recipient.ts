import type { Address } from '../../delivery/addresses';
import type { ChannelType } from '../../channel-types/channel-types';
import type { Variant } from '../../rendering/bulletin';

/** A subscriber, a user who has only an inbox, or else one listed address. */
export interface Recipient extends Omit<Variant, 'channel'> {
  subscriber?: { consumerId: string; subscriptionId: string };
  username?: string;
  addresses: Address[];
  /** For a follow-up: the original that their standing is kept under, and whether the warning still holds for them. */
  originId?: string;
  covered?: boolean;
}

/** So many recipients, each with addresses of these types. */
export interface Headcount {
  people: number;
  areSubscribers: boolean;
  types: ChannelType[];
  /** As for the ending of a warning that they never got. */
  needsNoMessage?: boolean;
}

export function headcountOf({ subscriber, addresses }: Recipient): Headcount {
  return { people: 1, areSubscribers: subscriber !== undefined, types: addresses.map(({ type }) => type) };
}
