import type { ChannelType } from '../../channel-types/channel-types';
import type { Address } from '../../delivery/addresses';

/** The addresses at which a consumer is told. Null `channelTypes` are all of them. By default those of subscription `s`. */
export function usedAddresses(consumerId = 's.consumer_id', channelTypes = 's.channel_types'): string {
  return `address WHERE consumer_id = ${consumerId} AND enabled AND coalesce(type = ANY(${channelTypes}), true)`;
}

/** Lines of text cost both sides far less than JSON. No address holds a line break. */
export function addressLines(addresses: string): string {
  return `array_to_string(ARRAY(SELECT type || ' ' || value FROM ${addresses}), E'\\n')`;
}

function addressOf(line: string): Address {
  const gap = line.indexOf(' ');
  return { type: line.slice(0, gap) as ChannelType, value: line.slice(gap + 1) };
}

export function addressesIn(lines: string): Address[] {
  return lines ? lines.split('\n').map(addressOf) : [];
}
