import { Injectable } from '@nestjs/common';
import { type AddressBook, AddressesRepository } from '../consumers/addresses.repository';
import { AliasesRepository } from '../consumers/aliases.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { Transaction } from '../platform/database/session';
import { OptOutsRepository } from '../subscriptions/opt-outs.repository';
import { SubscriptionsRepository } from '../subscriptions/subscriptions.repository';
import { ListMembersRepository } from './list-members.repository';
import type { Plan, StoredPerson } from './merging/plan';

export interface PlannedPerson {
  plan: Plan;
  isNew: boolean;
  alias?: string;
}

/** Reads and writes all that an import knows of people, many at a time. */
@Injectable()
export class PeopleStore {
  constructor(
    private readonly consumers: ConsumersRepository,
    private readonly addresses: AddressesRepository,
    private readonly aliases: AliasesRepository,
    private readonly subscriptions: SubscriptionsRepository,
    private readonly optOuts: OptOutsRepository,
    private readonly members: ListMembersRepository,
  ) {}

  /** With `locked`, no change of their own can come between this and the commit. */
  async load(
    transaction: Transaction,
    ids: string[],
    lock: { locked: boolean },
  ): Promise<Map<string, StoredPerson>> {
    const people = new Map<string, StoredPerson>();
    if (ids.length === 0) return people;
    for (const consumer of await this.consumers.findAll(transaction, ids, lock))
      people.set(consumer.id, { consumer, addresses: [], subscriptions: [], leftTopicIds: [], lists: [] });
    for (const address of await this.addresses.brieflyOf(ids, transaction))
      people.get(address.consumerId)?.addresses.push(address);
    for (const terms of await this.subscriptions.termsOf(transaction, ids, lock))
      people.get(terms.consumerId)?.subscriptions.push(terms);
    // After the subscriptions, so that one which was deleted meanwhile is seen as an opt-out.
    for (const { consumerId, topicId } of await this.optOuts.of(transaction, ids))
      people.get(consumerId)?.leftTopicIds.push(topicId);
    for (const member of await this.members.of(transaction, ids))
      people.get(member.consumerId)?.lists.push(member);
    return people;
  }

  /** Resolves to those new people who were not saved, because their username was taken meanwhile. */
  async save(transaction: Transaction, people: PlannedPerson[]): Promise<PlannedPerson[]> {
    const rows = people.flatMap(({ plan, isNew }) => (isNew ? (plan.consumer ?? plan.stored.consumer) : []));
    const taken = await this.consumers.insert(transaction, rows);
    const isTaken = ({ plan }: PlannedPerson): boolean => taken.includes(plan.stored.consumer.id);
    const saved = people.filter((person) => !isTaken(person));
    const plans = saved.map(({ plan }) => plan);
    const [fresh, known] = [true, false].map((wanted) =>
      saved.flatMap(({ plan, isNew }) => (isNew === wanted ? plan : [])),
    );
    const booksOf = (some: Plan[]): AddressBook[] =>
      some.flatMap(({ stored, addresses }) =>
        addresses ? { consumerId: stored.consumer.id, addresses } : [],
      );

    await this.consumers.update(
      transaction,
      known.flatMap(({ consumer }) => consumer ?? []),
    );
    await this.addresses.insert(transaction, booksOf(fresh));
    await this.addresses.replace(transaction, booksOf(known), { keepDisabled: true });
    await this.subscriptions.insert(
      transaction,
      plans.flatMap(({ added }) => added),
    );
    await this.subscriptions.update(
      transaction,
      plans.flatMap(({ changed }) => changed),
    );
    await this.subscriptions.withdraw(
      transaction,
      plans.flatMap(({ withdrawnIds }) => withdrawnIds),
    );
    await this.members.save(
      transaction,
      plans.flatMap(({ membership }) => membership ?? []),
    );
    await this.optOuts.add(
      transaction,
      plans.flatMap(({ stored, leftTopicIds }) =>
        leftTopicIds.map((topicId) => ({ consumerId: stored.consumer.id, topicId })),
      ),
    );
    await this.aliases.add(
      transaction,
      saved.flatMap(({ plan, alias }) =>
        alias ? { consumerId: plan.stored.consumer.id, kind: 'username', value: alias } : [],
      ),
    );
    return people.filter(isTaken);
  }
}
