import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database';
import { Transaction } from '../platform/database/session';
import { SubscriptionReaders } from '../subscriptions/subscription-reader';
import type { ImportOptions } from './import-options';
import { ListMembersRepository } from './list-members.repository';
import { decide, Decision } from './merging/decide';
import { dropPerson } from './merging/merge-person';
import type { RowContext } from './merging/person-rows';
import type { Plan } from './merging/plan';
import { PeopleStore } from './people-store';
import type { ListFile } from './rows/stated-row';
import { SubscriptionCells } from './rows/subscription-cells';
import type { RowGroup } from './staging/staged-rows.repository';

function topicsIn(groups: RowGroup[], { topic }: ImportOptions): string[] {
  const names = new Set(topic ? [topic] : []);
  for (const { rows } of groups) {
    for (const { cells, subscriptions = [] } of rows) {
      if (cells?.topic) names.add(cells.topic);
      for (const subscription of subscriptions) names.add(subscription.topic);
    }
  }
  return [...names];
}

function idsOf(groups: RowGroup[]): string[] {
  return groups.flatMap(({ consumerId }) => consumerId ?? []);
}

function writes({ person }: Decision): boolean {
  return person !== undefined && (person.isNew || person.plan.writes || person.alias !== undefined);
}

/** Imports some hundred people in one transaction. */
@Injectable()
export class BatchImporter {
  constructor(
    private readonly database: Database,
    private readonly readers: SubscriptionReaders,
    private readonly store: PeopleStore,
    private readonly members: ListMembersRepository,
  ) {}

  import(groups: RowGroup[], file: ListFile, options: ImportOptions): Promise<Decision[]> {
    return this.database.transaction(async (transaction) => {
      const reader = await this.readers.for(transaction, topicsIn(groups, options));
      const cells = new SubscriptionCells(reader, (field) => file.headingOf(field));
      const hasTopicColumn = Object.values(file.columns).includes('topic');
      const context = { file, options, reader, cells, hasTopicColumn };
      // A lock is a write, so people are compared without one. Only those who change are locked, and compared again.
      const seen = await this.decide(transaction, groups, context, { locked: false });
      if (options.dryRun) return seen;
      const mustLock = (decision: Decision): boolean => writes(decision) && !decision.person?.isNew;
      const changing = seen.filter(mustLock).map(({ group }) => group);
      return this.save(transaction, [
        ...seen.filter((decision) => !mustLock(decision)),
        ...(await this.decide(transaction, changing, context, { locked: true })),
      ]);
    });
  }

  /** Takes back what the list gave these people. */
  drop(consumerIds: string[], list: string, options: ImportOptions): Promise<Plan[]> {
    return this.database.transaction(async (transaction) => {
      const stored = await this.store.load(transaction, consumerIds, { locked: !options.dryRun });
      const plans = [...stored.values()].map((person) => dropPerson(person, options));
      if (options.dryRun) return plans;
      await this.store.save(
        transaction,
        plans.map((plan) => ({ plan, isNew: false })),
      );
      await this.members.remove(transaction, list, consumerIds);
      return plans;
    });
  }

  private async decide(
    transaction: Transaction,
    groups: RowGroup[],
    context: RowContext,
    lock: { locked: boolean },
  ): Promise<Decision[]> {
    const stored = await this.store.load(transaction, idsOf(groups), lock);
    return groups.map((group) => decide(group, stored.get(group.consumerId ?? ''), context));
  }

  private async save(transaction: Transaction, decisions: Decision[]): Promise<Decision[]> {
    const unsaved = await this.store.save(
      transaction,
      decisions.filter(writes).flatMap(({ person }) => person ?? []),
    );
    return decisions.map(({ group, person, errors }) => {
      if (!person || !unsaved.includes(person)) return { group, person, errors };
      const detail = 'This person was registered while the import ran. Send the file again';
      return { group, errors: [{ row: group.rows[0].row, detail }, ...errors] };
    });
  }
}
