import { APNS, GCM, WEBPUSH } from './devices';
import { EMAIL } from './email';
import { FAX, SMS } from './phones';
import type { AddressForm, ChannelTraits } from './traits';
import { WEBHOOK } from './webhook';

const X: ChannelTraits = { wording: 'short' };
const FACEBOOK: ChannelTraits = { wording: 'short' };
const FORWARD: ChannelTraits = { wording: 'rich', isCopy: true };

/** Every way out. */
const CHANNELS = { SMS, EMAIL, FAX, WEBHOOK, GCM, APNS, WEBPUSH, X, FACEBOOK, FORWARD };

export type ChannelType = keyof typeof CHANNELS;
export const CHANNEL_TYPES = Object.keys(CHANNELS) as ChannelType[];

/** The inbox has words of its own, as a channel has, but nothing is sent to it. */
export const INBOX = 'INBOX';

export function traitsOf(type: ChannelType | typeof INBOX): ChannelTraits {
  return type === INBOX ? { wording: 'plain' } : CHANNELS[type];
}

export function typesWith(trait: keyof ChannelTraits): ChannelType[] {
  return CHANNEL_TYPES.filter((type) => CHANNELS[type][trait]);
}

/** The addresses that a consumer may have. */
export const ADDRESS_TYPES = typesWith('address');
export const CONTACT_TYPES = typesWith('isContact');

export function addressFormOf(type: ChannelType): AddressForm {
  const { address } = CHANNELS[type];
  if (!address) throw new Error(`Nobody has an address of the type ${type}.`);
  return address;
}

/** The channels with a trait, as an SQL array. */
export function sqlTypesWith(trait: keyof ChannelTraits): string {
  return `'{${typesWith(trait).join()}}'::text[]`;
}
