import type { Address } from '../../delivery/addresses';
import type { ChannelType } from '../../channel-types/channel-types';
import type { Variant } from '../../rendering/bulletin';
import type { Named } from '../naming/naming';

/** A consumer, a user who has only an inbox, or else one listed address. */
export interface Recipient extends Omit<Variant, 'channel'> {
  /** Only someone who is named may have no subscription. */
  consumer?: { consumerId: string; subscriptionId?: string };
  named?: Named;
  username?: string;
  addresses: Address[];
  /** The listed address that it is, if that is to get no message. */
  listed?: Address;
  /** Those of a named person's addresses that the subscription's timing does not hold back. */
  toldAtOnce?: Address[];
  /** For a follow-up: the original that their standing is kept under, and whether the warning still holds for them. */
  originId?: string;
  covered?: boolean;
  /** Nothing has changed for them since this notification. `addresses` are then those that it has not reached. */
  unchangedSince?: string;
  /** They already have an entry for this very notification, and it is written anew. */
  isAgain?: boolean;
  /** What their entry showed when this was decided; null if they had none. If it has moved on since, nothing is written. */
  decidedOn?: string | null;
}

/** All that decides a recipient's words, on any channel. */
export type Reader = Omit<Variant, 'channel'> & Pick<Recipient, 'named'>;

/** So many recipients, each with addresses of these types. */
export interface Headcount {
  people: number;
  areConsumers: boolean;
  types: ChannelType[];
  /** As for the ending of a warning that they never got. */
  needsNoMessage?: boolean;
  /** One of them. It may be left out unless the count is `byReader`. */
  reader?: Reader;
}

export interface Counting {
  /** Counts people apart by their language and time zone, which takes longer. */
  byReader?: boolean;
}

export function headcountOf(reader: Recipient): Headcount {
  const types = reader.addresses.map(({ type }) => type);
  return { people: 1, areConsumers: reader.consumer !== undefined, types, reader };
}
