import type { VNode } from 'preact';
import type { Address, AddressType } from '../api/shapes.js';
import { t, wordFor } from '../words/language.js';
import { Badge } from './layout.js';

export function channelName(type: string): string {
  return wordFor(t.channels, type);
}

export function pushEndpointOf({ type, value }: Address): string | undefined {
  return type === 'WEBPUSH' ? (JSON.parse(value) as { endpoint: string }).endpoint : undefined;
}

/** A device's address is long and means nothing to a reader. */
export function shortAddress(address: Address): string {
  const endpoint = pushEndpointOf(address);
  if (endpoint) return `${new URL(endpoint).host} …${endpoint.slice(-6)}`;
  return ['GCM', 'APNS'].includes(address.type) ? `…${address.value.slice(-8)}` : address.value;
}

export function AddressState({ address: { confirmed, enabled } }: { address: Address }): VNode | null {
  if (confirmed !== false && enabled !== false) return null;
  return <Badge tone="warn">{confirmed === false ? t.unconfirmed : t.off}</Badge>;
}

/** The kinds of address that a person can type, each with the field that suits it. */
export const TYPED_ADDRESSES: Partial<Record<AddressType, { type: string; placeholder: string }>> = {
  EMAIL: { type: 'email', placeholder: 'name@example.org' },
  SMS: { type: 'tel', placeholder: '+34 600 000 000' },
  FAX: { type: 'tel', placeholder: '+34 960 000 000' },
  WEBHOOK: { type: 'url', placeholder: 'https://example.org/alerts' },
};
