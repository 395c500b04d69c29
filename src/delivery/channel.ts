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
  /** A finisher has put one recipient's secret into it. */
  isPersonal?: boolean;
}

export interface Envelope {
  /** The same on every try, so that a receiver can tell a repeat. */
  deliveryId: string;
  address: string;
  consumerId: string | null;
  /** The topic that the consumer may leave. Null for a listed address. */
  topicId: string | null;
  /** The producer named them, so it is not their subscription that brings it. */
  isNamed: boolean;
  /** For a follow-up, the `deliveryId` that it answers. */
  threadId: string | null;
  expiresAt: Date | null;
}

interface Refusal {
  /** The provider's own words, and what the operator should change if that is known. */
  reason: string;
  /** Set it where no refusal rules that out, such as after a timeout. That person gets the all-clear. */
  mayHaveArrived?: boolean;
}

interface MayBeUnclear {
  /** A provider with a fault of its own may say the same to every message. A run of these is blamed on it. */
  isUnclear?: boolean;
}

/** A provider only says whose fault a refusal is. The pipeline does the waiting and the failing over. */
export type SendOutcome =
  /** `delivered` is for a far end that is the recipient itself. `reference` is the provider's id for it. */
  | { kind: 'sent' | 'delivered'; reference?: string }
  /** The provider wants fewer messages a second, or fewer at a time. `afterMs` is its Retry-After. */
  | (Refusal & { kind: 'throttled'; afterMs?: number })
  /** The provider takes nothing for now: an outage, a refused login or sender, a quota that is used up. */
  | (Refusal & { kind: 'unavailable'; afterMs?: number })
  /** This message to this address may pass later, as after greylisting. It uses up a retry. */
  | (Refusal & MayBeUnclear & { kind: 'retry'; afterMs?: number })
  /** This provider will never take this message to this address. Another may. */
  | (Refusal &
      MayBeUnclear & {
        kind: 'reject';
        /** It may pass without its attachments. */
        isTooLarge?: boolean;
        /** The address may be dead, or the provider may lack a route to it. Only repeats disable it. */
        doubtsAddress?: boolean;
      })
  /** No message will pass to this address, through any provider. A consumer's address is disabled. */
  | (MayBeUnclear & { kind: 'gone'; reason: string })
  /** Nothing was tried, so it does not count as an attempt. */
  | { kind: 'defer'; reason: string; afterMs: number }
  /** Nothing was tried, since the recipient has left. */
  | { kind: 'withdrawn'; reason: string }
  /** `Turn.begin` said no. */
  | { kind: 'recalled' };

/** For a provider that has a queue of its own. See `Channel.queues`. */
export interface Turn {
  urgent: boolean;
  /** False once the message is superseded or expired, or the worker is stopping. */
  mayGo(): boolean;
  /** Call just before the step that cannot be taken back. If it returns false, do not take that step. */
  begin(): boolean;
}

export interface PreparedMessage {
  /** Roughly how much memory it holds. */
  bytes: number;
  /**
   * Must settle in bounded time. A rejection counts as `unavailable` if nothing was connected to. Any other counts
   * as an unclear `retry` that may have arrived.
   */
  send(envelope: Envelope, turn: Turn): Promise<SendOutcome>;
}

/** A message as its recipient sees it. */
export interface Shown {
  subject?: string;
  text: string;
  html?: string;
  /** The end did not fit. */
  isCut?: boolean;
  /** The parts that an SMS is sent and paid in. */
  segments?: number;
}

/** Why someone gets a message, which its footer may say. */
export type Tie = 'subscribed' | 'named' | 'listed';

/** What a provider's connections have shown so far. */
export interface ProviderLimits {
  /** How many this process keeps open at most. */
  connections?: number;
  messageBytes?: number;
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
  /** Messages may wait inside `send`, which then calls `Turn.begin` itself. */
  readonly queues?: boolean;
  /** For a channel that calls many unrelated servers or accounts: which one this address is at. Each has its own pace. */
  destinationOf?(address: string): string;
  limits?(): ProviderLimits;
  /** Called once a `gone` is believed, for a channel that keeps addresses of its own. */
  onGone?(address: string, reason: string): Promise<void>;
  /** For a channel that adds to the words or cuts them: what `prepare` would make of them. It stores nothing. */
  show?(content: MessageContent, language: Language, tie: Tie): Shown;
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
