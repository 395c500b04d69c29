import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import { AddressesRepository } from '../consumers/addresses.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { ownChangesAfter, speaksForPerson } from '../consumers/own-changes';
import { SignedUpRepository } from '../consumers/signed-up.repository';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { LatecomersRepository } from '../latecomers/latecomers.repository';
import { Area } from '../matching/places';
import { Database, isUniqueViolation } from '../platform/database/database';
import { orderedUuid } from '../platform/database/ordered-uuid';
import { Transaction } from '../platform/database/session';
import { found, invalid, notFound, Problem, quote } from '../platform/errors/problem';
import { Page, PageQuery } from '../platform/http/answers';
import { loadAnswer } from '../platform/http/large-answers';
import { booleanFromText } from '../platform/input/fields';
import { readInput, splitList } from '../platform/input/read-input';
import { shortened } from '../platform/input/standard-fields';
import { parseJson } from '../platform/text/json';
import { brokerTimestamp } from '../platform/time/timestamps';
import { OptOutsRepository } from './opt-outs.repository';
import { differs, StoredTerms, SubscriptionRow } from './stored-terms';
import { SubscriptionAreasRepository } from './subscription-areas.repository';
import { SubscriptionReaders, Terms } from './subscription-reader';
import { ChannelChoice, SubscriptionInput, SubscriptionView } from './subscription.dto';
import { TERMS } from './subscription.entity';
import { Selection, StoredSubscription, SubscriptionsRepository } from './subscriptions.repository';

/** Resolves to the subscription's id. */
type Write = (transaction: Transaction, terms: Terms) => Promise<string>;

function viewOf(subscription: StoredSubscription, areas: Area[], warnings: string[] = []): SubscriptionView {
  const { id, consumerId, topic, enabled, channelTypes, expression, features, createdAt } = subscription;
  return {
    id,
    consumerId,
    topic,
    enabled,
    channelTypes: channelTypes ?? undefined,
    restrictions: { expression: expression ?? undefined, areas },
    topicFeatures: features,
    ...subscription.timing,
    createdAt: brokerTimestamp(createdAt),
    warnings: warnings.length > 0 ? shortened(warnings) : undefined,
  };
}

/** The broker API writes the list as `[EMAIL, SMS]`, which is not JSON. */
function readChannelChoice(text: string): ChannelChoice {
  if (text.trimStart().startsWith('{')) return readInput(ChannelChoice, parseJson(text));
  if (!text.trim()) throw invalid('channelTypes', 'is missing; send a list such as [EMAIL, SMS]');
  return readInput(ChannelChoice, { channelTypes: splitList(text).filter(Boolean) });
}

function edited(before: StoredTerms, terms: Terms, isOwn: boolean): SubscriptionRow {
  const isMoved = before.topicId !== terms.topicId;
  const changed = TERMS.filter((term) => isMoved || differs(before, terms, term));
  return {
    ...before,
    ...terms,
    enabled: terms.enabled ?? before.enabled,
    switchedOffBy: terms.enabled === undefined ? before.switchedOffBy : null,
    hasAreas: terms.areas.length > 0,
    isManual: before.isManual || isMoved,
    ownChanges: ownChangesAfter(before.ownChanges, changed, isOwn),
  };
}

@Injectable()
export class SubscriptionsService {
  constructor(
    private readonly database: Database,
    private readonly readers: SubscriptionReaders,
    private readonly subscriptions: SubscriptionsRepository,
    private readonly areas: SubscriptionAreasRepository,
    private readonly optOuts: OptOutsRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly consumers: ConsumersRepository,
    private readonly signedUp: SignedUpRepository,
    private readonly addresses: AddressesRepository,
    private readonly geocodes: GeocodesRepository,
    private readonly latecomers: LatecomersRepository,
  ) {}

  create(
    caller: Pick<Caller, 'role'>,
    consumerId: string,
    input: SubscriptionInput,
    within?: Transaction,
  ): Promise<SubscriptionView> {
    const insert: Write = async (transaction, terms) => {
      await this.assertMayJoin(transaction, caller, consumerId, terms);
      const id = orderedUuid();
      const ownChanges = speaksForPerson(caller) ? [...TERMS] : [];
      await this.subscriptions.insert(transaction, [
        {
          ...terms,
          id,
          consumerId,
          ownChanges,
          isManual: true,
          enabled: terms.enabled ?? true,
          switchedOffBy: null,
          hasAreas: terms.areas.length > 0,
        },
      ]);
      return id;
    };
    return this.save(consumerId, input, insert, within);
  }

  async update(caller: Caller, selection: Selection, input: SubscriptionInput): Promise<SubscriptionView> {
    const { id, consumerId } = found(await this.subscriptions.find(selection), 'subscription');
    return this.save(consumerId, input, async (transaction, terms) => {
      const all = await this.subscriptions.termsOf(transaction, [consumerId], { locked: true });
      const before = found(
        all.find((one) => one.id === id),
        'subscription',
      );
      if (before.topicId !== terms.topicId) await this.assertMayJoin(transaction, caller, consumerId, terms);
      await this.subscriptions.update(transaction, [edited(before, terms, speaksForPerson(caller))]);
      if (before.topicId !== terms.topicId)
        await this.optOuts.add(transaction, [{ consumerId, topicId: before.topicId }]);
      return id;
    });
  }

  async get(selection: Selection): Promise<SubscriptionView> {
    const [view] = await this.viewsOf([found(await this.subscriptions.find(selection), 'subscription')]);
    return view;
  }

  async list(selection: Selection, query: PageQuery): Promise<Page<SubscriptionView>> {
    await this.assertConsumerExists(selection);
    const page = Page.of(await this.subscriptions.list(selection, query.size + 1, query.cursor), query);
    return page.with(await this.viewsOf(page.items));
  }

  async isEnabled(selection: Selection): Promise<boolean> {
    return found(await this.subscriptions.find(selection), 'subscription').enabled;
  }

  /** `given` is true or false, as such or as text. */
  async setEnabled(caller: Caller, selection: Selection, given: unknown): Promise<boolean> {
    const enabled = typeof given === 'string' ? booleanFromText(given) : given;
    if (typeof enabled !== 'boolean') throw invalid('enabled', `must be true or false, not ${quote(given)}`);
    await this.database.transaction(async (transaction) => {
      const before = found(await this.subscriptions.find(selection, transaction), 'subscription');
      await this.subscriptions.setEnabled(selection, enabled, speaksForPerson(caller), transaction);
      if (enabled && !before.enabled) await this.latecomers.add(transaction, before.consumerId, before.id);
    });
    return enabled;
  }

  async setChannelTypes(caller: Caller, selection: Selection, text: string): Promise<SubscriptionView> {
    const { channelTypes } = readChannelChoice(text);
    await this.subscriptions.setChannelTypes(
      selection,
      channelTypes ? [...new Set(channelTypes)] : null,
      speaksForPerson(caller),
    );
    const view = await this.get(selection);
    await this.latecomers.add(this.database, view.consumerId, view.id);
    return view;
  }

  async delete(selection: Selection): Promise<void> {
    await this.assertConsumerExists(selection);
    if ((await this.subscriptions.delete(selection)) === 0 && selection.id) throw notFound('subscription');
  }

  private async save(
    consumerId: string,
    input: SubscriptionInput,
    write: Write,
    within?: Transaction,
  ): Promise<SubscriptionView> {
    const run: Database['transaction'] = (work) => (within ? work(within) : this.database.transaction(work));
    try {
      return await run(async (transaction) => {
        found(await this.consumers.lock(transaction, consumerId), 'consumer');
        const { terms, areaReader } = (await this.readers.for(transaction, [input.topic])).read(input);
        const id = await write(transaction, terms);
        await this.deliveries.reconsiderHeld(transaction, consumerId, id);
        await this.latecomers.add(transaction, consumerId, id);
        await this.optOuts.remove(transaction, { consumerId, topicId: terms.topicId });
        const stored = found(await this.subscriptions.find({ id }, transaction), 'subscription');
        const shaped = await this.geocodes.boxesOf(
          areaReader.bareCodes.map(({ key }) => key),
          transaction,
        );
        return viewOf(stored, terms.areas, [
          ...areaReader.warnings(shaped),
          ...(await this.channelWarnings(transaction, stored)),
        ]);
      });
    } catch (error) {
      throw isUniqueViolation(error)
        ? new Problem('duplicate', 'The consumer already subscribes to this topic.')
        : error;
    }
  }

  private async assertMayJoin(
    transaction: Transaction,
    { role }: Pick<Caller, 'role'>,
    consumerId: string,
    { topicId }: Terms,
  ): Promise<void> {
    if (role === 'consumer' && (await this.signedUp.isKeptFrom(transaction, consumerId, topicId)))
      throw new Problem(
        'forbidden',
        'topic: someone who signed up can join only topics that are open to sign-up.',
      );
  }

  private async channelWarnings(
    transaction: Transaction,
    { consumerId, channelTypes }: StoredSubscription,
  ): Promise<string[]> {
    const addresses = await this.addresses.of([consumerId], transaction);
    const isReached = addresses.some(
      ({ type, enabled }) => enabled && (channelTypes?.includes(type) ?? true),
    );
    return isReached
      ? []
      : ['channelTypes: the consumer has no address on these channels, so only their inbox gets it'];
  }

  private async assertConsumerExists({ consumerId }: Selection): Promise<void> {
    if (consumerId) found(await this.consumers.find(consumerId), 'consumer');
  }

  private async viewsOf(subscriptions: StoredSubscription[]): Promise<SubscriptionView[]> {
    const areas = await loadAnswer(subscriptions, () => this.areas.of(subscriptions.map(({ id }) => id)));
    return subscriptions.map((subscription) => viewOf(subscription, areas.get(subscription.id) ?? []));
  }
}
