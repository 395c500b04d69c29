import { Injectable } from '@nestjs/common';
import { compileExpression } from '../matching/expression/compile';
import { ExpressionError } from '../matching/expression/parse';
import { checkValues } from '../matching/parameters';
import { Database, isForeignKeyViolation, isUniqueViolation } from '../platform/database/database';
import { found, invalid, notFound, Problem, quote } from '../platform/errors/problem';
import { Page, PageQuery } from '../platform/http/answers';
import { inSlices } from '../platform/time/steps';
import { TimeSlice } from '../platform/time/time-slice';
import { readTopic } from './topic-reader';
import { ownersTopicView } from './topic-view';
import { TopicInput, TopicView } from './topic.dto';
import { Topic, TopicDefinition } from './topic.entity';
import { TopicsRepository, TopicUse } from './topics.repository';

/** A producer's id limits a call to that producer's own topics. The admin gives none. */
type Owner = string | undefined;

export function unknownTopic(name: string, path: string): Problem {
  return invalid(path, `${quote(name)} is not a topic; /capabilities/topicDescriptors lists them`);
}

function assertStillValid({ expression, features }: TopicUse, topic: TopicDefinition): void {
  try {
    if (expression) compileExpression(expression, topic.parameters);
    checkValues(topic.features, features, 'topicFeatures');
  } catch (error) {
    if (!(error instanceof ExpressionError || error instanceof Problem)) throw error;
    throw new Problem(
      'in-use',
      `The change would break a subscription, which could then miss alerts: ${error.message}`,
    );
  }
}

/** A filter of "more than 50" must not come to mean something else. */
function assertUnitsKept({ expression }: TopicUse, before: Topic, after: TopicDefinition): void {
  const names = new Set(expression?.match(/\w+/g));
  const changed = before.parameters.find(
    ({ name, unit }) =>
      unit && names.has(name) && after.parameters.some((next) => next.name === name && next.unit !== unit),
  );
  if (changed)
    throw new Problem(
      'in-use',
      `Subscriptions filter on ${changed.name}, so its unit must stay. Add a new parameter.`,
    );
}

@Injectable()
export class TopicsService {
  constructor(
    private readonly database: Database,
    private readonly topics: TopicsRepository,
  ) {}

  async create(owner: Owner, input: TopicInput): Promise<TopicView> {
    try {
      return ownersTopicView(await this.topics.insert(await inSlices(readTopic(input)), owner));
    } catch (error) {
      if (isUniqueViolation(error)) throw new Problem('duplicate', `The topic ${input.name} already exists.`);
      throw isForeignKeyViolation(error) ? notFound('producer') : error;
    }
  }

  async list(owner: Owner, page: PageQuery): Promise<Page<TopicView>> {
    return Page.of(await this.topics.list(owner, page), page).map(ownersTopicView);
  }

  async get(owner: Owner, idOrName: string): Promise<TopicView> {
    return ownersTopicView(await this.owned(owner, idOrName));
  }

  async update(owner: Owner, idOrName: string, input: TopicInput): Promise<TopicView> {
    const before = await this.owned(owner, idOrName);
    const topic = await inSlices(readTopic(input));
    if (topic.name !== before.name)
      throw invalid('name', 'cannot change, since producers and subscribers use it');
    return this.database.transaction(async (transaction) => {
      await this.topics.lock(transaction, before.id);
      const slice = new TimeSlice();
      for await (const uses of this.topics.distinctUses(transaction, before.id)) {
        for (const use of uses) {
          if (slice.isSpent) await slice.next();
          assertStillValid(use, topic);
          assertUnitsKept(use, before, topic);
        }
      }
      return ownersTopicView(found(await this.topics.update(transaction, before.id, topic), 'topic'));
    });
  }

  async delete(owner: Owner, idOrName: string): Promise<void> {
    const { id } = await this.owned(owner, idOrName);
    await this.topics.delete(id).catch((error: unknown) => {
      throw isForeignKeyViolation(error)
        ? new Problem('in-use', 'People subscribe to this topic. Delete their subscriptions first.')
        : error;
    });
  }

  private async owned(owner: Owner, idOrName: string): Promise<Topic> {
    const topic = found(await this.topics.find(idOrName), 'topic');
    if (owner !== undefined && topic.producerId !== owner) throw notFound('topic');
    return topic;
  }
}
