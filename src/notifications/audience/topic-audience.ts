import { Injectable } from '@nestjs/common';
import { Address, identityOf } from '../../delivery/addresses';
import { Transaction } from '../../platform/database/session';
import { Language } from '../../rendering/languages';
import { NamedAudience } from '../naming/named-audience';
import type { Naming } from '../naming/naming';
import { AudienceSpec } from '../notification.entity';
import { Repeats } from '../repeats/repeats';
import type { Series } from '../repeats/repeats.repository';
import { Audience, Audiences } from './audience';
import { type Counting, type Headcount, headcountOf, type Recipient } from './recipient';
import { PreparedAlert } from './prepared-alert';
import { SubscriberSearch } from './subscriber-search';

export interface ListedAddress extends Address {
  language?: Language;
}

export interface TopicAudienceSpec extends AudienceSpec {
  kind: 'topic';
  subscribers: boolean;
  addresses: ListedAddress[];
  to?: Naming;
  series?: Series;
}

function specOf(alert: PreparedAlert): TopicAudienceSpec {
  return alert.notification.audience as TopicAudienceSpec;
}

/** Everyone includes every subscriber, so nobody is left to search for. */
export function needsSearch({ subscribers, to }: TopicAudienceSpec): boolean {
  return subscribers && !to?.everyone;
}

function searchFor(alert: PreparedAlert, snapshot: Transaction): SubscriberSearch | undefined {
  return needsSearch(specOf(alert)) ? new SubscriberSearch(alert, snapshot) : undefined;
}

/** Addresses that the producer listed, then the people whom it named, and then the topic's matching subscribers. */
@Injectable()
export class TopicAudience implements Audience {
  readonly kind = 'topic';

  constructor(
    private readonly audiences: Audiences,
    private readonly named: NamedAudience,
    private readonly repeats: Repeats,
  ) {
    audiences.register(this);
  }

  recipients(alert: PreparedAlert, snapshot: Transaction): AsyncIterable<Recipient[]> {
    const [{ series }, found] = [specOf(alert), this.found(alert, snapshot)];
    return series ? this.repeats.sift(alert, series, found) : found;
  }

  /** A person's first entry stands, so someone who is named and also matches gets all of it, once. */
  private async *found(alert: PreparedAlert, snapshot: Transaction): AsyncGenerator<Recipient[]> {
    const { addresses, to } = specOf(alert);
    const search = searchFor(alert, snapshot);
    yield* this.unsearched(alert, snapshot, search);
    if (to) yield* this.named.recipients(alert, snapshot, to, addresses);
    if (search) yield* search.recipients();
  }

  async *headcounts(
    alert: PreparedAlert,
    snapshot: Transaction,
    counting: Counting,
  ): AsyncGenerator<Headcount[]> {
    const { to } = specOf(alert);
    const search = searchFor(alert, snapshot);
    for await (const recipients of this.unsearched(alert, snapshot, search))
      yield recipients.map(headcountOf);
    if (to) yield await this.named.headcounts(alert, snapshot, to);
    if (search) yield* search.headcounts(to, counting);
  }

  private async *unsearched(
    alert: PreparedAlert,
    snapshot: Transaction,
    search?: SubscriberSearch,
  ): AsyncGenerator<Recipient[]> {
    const { addresses, subscribers } = specOf(alert);
    if (addresses.length > 0) {
      const covered = new Set((await this.toldInFull(alert, snapshot, search)).map(identityOf));
      yield addresses
        .filter((address) => !covered.has(identityOf(address)))
        .map((address) => alert.inFullFor(address, address.language));
    }
    if (!subscribers) return;
    for (const followersOf of this.audiences.topicFollowers) yield await followersOf(alert, snapshot);
  }

  /** A listed address whose owner gets all of it anyway is told once, in their own language. */
  private async toldInFull(
    alert: PreparedAlert,
    snapshot: Transaction,
    search?: SubscriberSearch,
  ): Promise<Address[]> {
    const { addresses, to } = specOf(alert);
    const subscribers = ((await search?.recipientsAt(addresses)) ?? []).filter(
      ({ elements, language }) => elements.length >= alert.allElementsIn(language).length,
    );
    return [
      ...subscribers.flatMap((subscriber) => subscriber.addresses),
      ...(to ? await this.named.addressesTold(alert, snapshot, to, addresses) : []),
    ];
  }
}
