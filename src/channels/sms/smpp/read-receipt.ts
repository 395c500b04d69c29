import type { PDU } from 'smpp';
import type { SegmentState } from './segment.entity';
import type { SmppSettings } from './smpp-settings';

const MESSAGE_TYPE_BITS = 0x3c;
const DELIVERY_RECEIPT = 0x04;
const REPORTED = 'The message centre reported';
/** By the value of `message_state`, in the spelling of a receipt's text. */
const STATS = ['', 'ENROUTE', 'DELIVRD', 'EXPIRED', 'DELETED', 'UNDELIV', 'ACCEPTD', 'UNKNOWN', 'REJECTD'];

export interface SegmentReceipt {
  reference: string;
  state: SegmentState;
  reason: string;
}

/** Centres pad an id and change its case between the answer and the receipt. */
export function referenceOf(id: string): string {
  return id
    .trim()
    .toLowerCase()
    .replace(/^0+(?=.)/, '');
}

/** The centre or the network would not carry it. Other failures are the phone's. */
export function isRejection(reason: string): boolean {
  return reason.startsWith(`${REPORTED} REJECT`);
}

function asSubmitted(id: string, receiptIds: SmppSettings['receiptIds']): string {
  if (receiptIds === 'decimal' && /^\d+$/.test(id)) return BigInt(id).toString(16);
  if (receiptIds === 'hex' && /^[\da-f]+$/i.test(id)) return BigInt(`0x${id}`).toString();
  return id;
}

/** Undefined for a reply from a phone, and for a receipt that says nothing final. */
export function readReceipt(pdu: PDU, receiptIds: SmppSettings['receiptIds']): SegmentReceipt | undefined {
  if (((pdu.esm_class ?? 0) & MESSAGE_TYPE_BITS) !== DELIVERY_RECEIPT) return undefined;
  const whole = [pdu.short_message, pdu.message_payload]
    .map((part) => part?.message?.toString() ?? '')
    .join('');
  // What follows `text:` is the beginning of our own message, which could look like a field.
  const [head] = whole.split(/\btext:/i);
  const field = (name: string): string => new RegExp(`\\b${name}:([!-~]{1,65})`, 'i').exec(head)?.[1] ?? '';

  const id = pdu.receipted_message_id?.slice(0, 65) || asSubmitted(field('id'), receiptIds);
  const stat = STATS.at(pdu.message_state ?? 0) || field('stat').toUpperCase();
  const isDelivered = stat.startsWith('DELIV');
  if (!id || !(isDelivered || /^(EXPIRED|DELETED|UNDELIV|REJECT|FAILED)/.test(stat))) return undefined;
  return {
    reference: referenceOf(id),
    state: isDelivered ? 'delivered' : 'failed',
    reason: `${REPORTED} ${stat}${field('err') && `, with error ${field('err')}`}.`,
  };
}
