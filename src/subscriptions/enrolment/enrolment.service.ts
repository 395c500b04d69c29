import { Injectable } from '@nestjs/common';
import { Audit } from '../../audit/audit';
import type { Caller } from '../../auth/caller';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { LatecomersRepository } from '../../latecomers/latecomers.repository';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { found, invalid } from '../../platform/errors/problem';
import { SubscriptionAreasRepository } from '../subscription-areas.repository';
import { SubscriptionReaders } from '../subscription-reader';
import type { EnrolmentInput, EnrolmentView, SubscriberCounts } from './enrolment.dto';
import { EnrolmentRepository } from './enrolment.repository';

const PEOPLE_AT_A_TIME = 2000;

/** Subscribes the people who are already here to one more topic. */
@Injectable()
export class EnrolmentService {
  constructor(
    private readonly database: Database,
    private readonly topics: TopicsRepository,
    private readonly readers: SubscriptionReaders,
    private readonly enrolment: EnrolmentRepository,
    private readonly areas: SubscriptionAreasRepository,
    private readonly latecomers: LatecomersRepository,
    private readonly audit: Audit,
  ) {}

  async count(idOrName: string, group?: string): Promise<SubscriberCounts> {
    return this.enrolment.count({ topicId: found(await this.topics.find(idOrName), 'topic').id, group });
  }

  /** Each batch is stored whole, and a repeat takes up those who are left. */
  async enrol(caller: Caller, idOrName: string, input: EnrolmentInput): Promise<EnrolmentView> {
    const { name } = found(await this.topics.find(idOrName), 'topic');
    if ((input.withoutPlace === 'areas') !== Boolean(input.areas?.length))
      throw invalid('areas', 'must be given if withoutPlace is areas, and only then');
    let added = 0;
    let after: string | undefined;
    try {
      do {
        const batch = await this.database.transaction((transaction) =>
          this.enrolBatch(transaction, name, input, after),
        );
        added += batch.added;
        after = batch.last;
      } while (after);
    } finally {
      if (added > 0)
        await this.audit.record(this.database, caller, 'topic.subscribe', {
          type: 'topic',
          topic: name,
          count: added,
        });
    }
    return { added };
  }

  private async enrolBatch(
    transaction: Transaction,
    name: string,
    { group, withoutPlace, areas: given = [] }: EnrolmentInput,
    after?: string,
  ): Promise<{ added: number; last?: string }> {
    const people = await this.enrolment.lockNext(transaction, PEOPLE_AT_A_TIME, after);
    const reader = await this.readers.for(transaction, [name]);
    const topic = reader.topic(name, 'topic');
    const { areas } = reader.areas(topic, given, 'areas');
    const added = await this.enrolment.subscribe(transaction, { topicId: topic.id, group }, people, {
      features: reader.features(topic, [], 'topicFeatures'),
      needsPlace: withoutPlace === 'skip',
      givesAreas: areas.length > 0,
    });
    const idsOf = (hasPlace: boolean): string[] =>
      added.filter((one) => one.hasPlace === hasPlace).map(({ id }) => id);
    await this.enrolment.copyOwnAreas(transaction, idsOf(true));
    const [first, ...others] = idsOf(false);
    if (first) {
      // An outline can be huge, so it is sent to the database once.
      await this.areas.insert(transaction, [{ id: first, topicId: topic.id, areas }]);
      await this.enrolment.copyAreas(transaction, first, others);
    }
    await this.latecomers.addSubscriptions(transaction, added);
    return { added: added.length, last: people.at(PEOPLE_AT_A_TIME - 1) };
  }
}
