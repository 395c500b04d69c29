import { Injectable } from '@nestjs/common';
import { namesIn, parametersNamedIn } from '../matching/expression/compile';
import { ExpressionError } from '../matching/expression/parse';
import { checkValues, NamedValue } from '../matching/parameters';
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

function wouldBreak(cause: string): Problem {
  return new Problem(
    'in-use',
    `The change would break a subscription, which could then miss alerts: ${cause}`,
  );
}

function assertFeaturesKept(features: NamedValue[], topic: TopicDefinition): void {
  const respelt = checkValues(topic.features, features, 'topicFeatures').find(
    ({ name, value }, index) => name !== features[index].name || value !== features[index].value,
  );
  if (respelt) throw wouldBreak(`${respelt.name} must keep the spelling of its name and values`);
}

/** A filter of "more than 50" must not come to mean something else. */
function assertMeaningKept(expression: string, before: Topic, after: TopicDefinition): void {
  const nowNamed = parametersNamedIn(expression, after.parameters);
  parametersNamedIn(expression, before.parameters).forEach(({ name, unit }, index) => {
    const now = nowNamed[index];
    if (now.name !== name && namesIn(after.parameters).includes(name))
      throw wouldBreak(`its filter would test ${now.name} in place of ${name}`);
    if (unit && now.unit !== unit)
      throw new Problem(
        'in-use',
        `Subscriptions filter on ${name}, so its unit must stay. Add a new parameter.`,
      );
  });
}

function assertStillValid({ expression, features }: TopicUse, before: Topic, after: TopicDefinition): void {
  try {
    if (expression) assertMeaningKept(expression, before, after);
    assertFeaturesKept(features, after);
  } catch (error) {
    const isMisfit =
      error instanceof ExpressionError || (error instanceof Problem && error.code !== 'in-use');
    throw isMisfit ? wouldBreak(error.message) : error;
  }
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
          assertStillValid(use, before, topic);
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
