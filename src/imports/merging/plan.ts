import type { Topic } from '../../capabilities/topic.entity';
import type { ChannelType } from '../../channel-types/channel-types';
import type { OwnAddress } from '../../consumers/address-changes';
import type { BriefAddress } from '../../consumers/addresses.repository';
import type { ConsumerRow } from '../../consumers/consumers.repository';
import type { StoredTerms, SubscriptionRow } from '../../subscriptions/stored-terms';
import type { Terms } from '../../subscriptions/subscription-reader';
import type { ListMemberEntity } from '../list-member.entity';
import type { StatedRow } from '../rows/stated-row';

/** An address at which someone else has opted out. */
export interface OptedOutAddress {
  /** In lower case. */
  address: string;
  /** Null stands for every topic, after an erasure. */
  topicId: string | null;
}

export interface ListedSubscription {
  topic: Topic;
  terms: Partial<Terms>;
  /** The list records that the person has unsubscribed. */
  optsOut: boolean;
}

/** What all of a person's rows say together. */
export interface ListedPerson {
  profile: StatedRow['profile'];
  /** Missing if no row names a group. */
  groups?: string[];
  addresses: OwnAddress[];
  optedOutAddresses: OptedOutAddress[];
  /** The kinds of which `addresses` holds all. */
  wholeTypes: ChannelType[];
  subscriptions: ListedSubscription[];
  /** Whether the rows themselves name the topics, so that one which they leave out is meant to go. */
  namesTopics: boolean;
  /** The list records that they have unsubscribed, and no topic says from what. */
  optsOutOfAll: boolean;
}

export interface StoredPerson {
  consumer: ConsumerRow;
  addresses: BriefAddress[];
  subscriptions: StoredTerms[];
  leftTopicIds: string[];
  lists: ListMemberEntity[];
}

/** One difference between the file and what is stored. */
export interface Change {
  field: string;
  topicId?: string;
  from: unknown;
  to: unknown;
  /** The person's own change or opt-out wins, so nothing is changed. */
  kept?: boolean;
  /** Set if the opt-out is someone else's, at this address. */
  barredAddress?: string;
}

/** What an import does to one person. A dry run makes the same plans, and only does not write them. */
export class Plan {
  readonly changes: Change[] = [];
  /** These three are set only if they are to be written. */
  consumer?: ConsumerRow;
  addresses?: OwnAddress[];
  membership?: ListMemberEntity;
  readonly added: SubscriptionRow[] = [];
  readonly changed: SubscriptionRow[] = [];
  readonly withdrawnIds: string[] = [];
  /** Topics that become opt-outs, without a subscription to show it. */
  readonly leftTopicIds: string[] = [];

  constructor(
    readonly stored: StoredPerson,
    readonly overwrites: boolean,
  ) {}

  get writes(): boolean {
    const subscriptions =
      this.added.length + this.changed.length + this.withdrawnIds.length + this.leftTopicIds.length;
    return Boolean(this.consumer ?? this.addresses ?? this.membership) || subscriptions > 0;
  }

  hasLeft(topicId: string): boolean {
    return this.stored.leftTopicIds.includes(topicId) || this.leftTopicIds.includes(topicId);
  }

  subscriptionTo(topicId: string): StoredTerms | undefined {
    return this.stored.subscriptions.find((subscription) => subscription.topicId === topicId);
  }

  /** Notes a difference, and tells whether the file has its way. */
  allows(change: Change, isOwn: boolean): boolean {
    const kept = isOwn && !this.overwrites;
    this.changes.push(kept ? { ...change, kept } : change);
    return !kept;
  }

  /** The consumer as it is to be written. The field that is `overwritten` stops being their own. */
  edit(overwritten?: string): ConsumerRow {
    const consumer = (this.consumer ??= { ...this.stored.consumer });
    if (consumer.ownChanges.length > 0)
      consumer.ownChanges = consumer.ownChanges.filter((field) => field !== overwritten);
    return consumer;
  }
}
