import { Injectable } from '@nestjs/common';
import type { Priority } from '../platform/queue/workload';
import type { MessageContent, Variant } from '../rendering/bulletin';
import type { Language } from '../rendering/languages';
import type { ChannelType } from '../channel-types/channel-types';

export interface Attachment {
  filename: string;
  mediaType: string;
  content: Buffer;
}

export interface OutgoingMessage extends Omit<MessageContent, 'attachments'> {
  notificationId: string;
  /** The same for a notification and its follow-ups, so that a device shows only the latest. */
  threadKey: string;
  variant: Variant;
  language: Language;
  priority: Priority;
  attachments: Attachment[];
}

export interface Envelope {
  /** The same on every try, so that a receiver can tell a repeat. */
  deliveryId: string;
  address: string;
  consumerId: string | null;
  /** Null for an address that was not found through a subscription. */
  subscriptionId: string | null;
  /** For a follow-up, the `deliveryId` that it answers. */
  threadId: string | null;
  expiresAt: Date | null;
}

/** Set `mayHaveArrived` where no refusal rules that out, such as after a timeout. That person gets the all-clear. */
export type SendOutcome =
  /** `delivered` is for a far end that is the recipient itself. `reference` is the provider's id for it. */
  | { kind: 'sent' | 'delivered'; reference?: string }
  /** May pass later, by itself or once the operator has mended a setting. The next provider is tried at once. */
  | { kind: 'retry'; reason: string; afterMs?: number; mayHaveArrived?: boolean }
  /** Nothing was tried, so it does not count as an attempt. */
  | { kind: 'defer'; reason: string; afterMs: number }
  /** Nothing was tried, since the recipient has left. */
  | { kind: 'withdrawn'; reason: string }
  /** This message will never pass to this address. */
  | { kind: 'reject'; reason: string; mayHaveArrived?: boolean }
  /** No message will. A consumer's address is disabled. */
  | { kind: 'gone'; reason: string };

export interface PreparedMessage {
  /** Roughly how much memory it holds. */
  bytes: number;
  /** Must settle in bounded time. A rejection counts as `retry`, which may have arrived unless nothing was connected to. */
  send(envelope: Envelope): Promise<SendOutcome>;
}

/**
 * A way out, through one provider. `prepare` does the work that a message's recipients share, once.
 *
 * @example
 * class Pager implements Channel {
 *   readonly type = 'SMS';
 *   readonly provider = 'pager';
 *   readonly concurrency = 5;
 *   async prepare({ text }: OutgoingMessage): Promise<PreparedMessage> {
 *     return { bytes: text.length, send: ({ address }) => page(address, text).then(() => ({ kind: 'sent' })) };
 *   }
 * }
 */
export interface Channel {
  readonly type: ChannelType;
  /** Names it in the record of attempts. Channels that share a name share their rate. */
  readonly provider: string;
  /** Sends at a time, in one process. */
  readonly concurrency: number;
  /** Sends a second, by all workers together. */
  readonly rate?: number;
  prepare(message: OutgoingMessage): Promise<PreparedMessage>;
}

/** The channels that have a provider. Messages for any other are kept as previews. */
@Injectable()
export class Channels {
  private readonly all: Channel[] = [];

  /** Call from a constructor. Providers of one type are tried in the order of their registration. */
  register(channel: Channel): void {
    this.all.push(channel);
  }

  providersOf(type: ChannelType): Channel[] {
    return this.all.filter((channel) => channel.type === type);
  }
}
