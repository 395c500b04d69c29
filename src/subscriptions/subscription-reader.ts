import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Topic } from '../capabilities/topic.entity';
import { TopicsRepository } from '../capabilities/topics.repository';
import { unknownTopic } from '../capabilities/topics.service';
import { ChannelType } from '../channel-types/channel-types';
import type { Timing } from '../delivery/timing';
import { AreaReader, countAreas } from '../geocodes/areas';
import { GeocodesService } from '../geocodes/geocodes.service';
import { compileExpression, namesIn } from '../matching/expression/compile';
import { ExpressionError } from '../matching/expression/parse';
import { checkValues, Descriptor, valueFromText, NamedValue } from '../matching/parameters';
import { Area } from '../matching/places';
import { findByName } from '../matching/spelling';
import { Transaction } from '../platform/database/session';
import { invalid, pathTo } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { atOnce } from '../platform/time/steps';
import { SubscriptionInput } from './subscription.dto';

/** What a subscription asks for, checked against its topic. */
export interface Terms {
  topicId: string;
  enabled?: boolean;
  expression: string | null;
  features: NamedValue[];
  channelTypes: ChannelType[] | null;
  timing: Timing | null;
  areas: Area[];
}

/** FOODIE's specification calls a spreadsheet XLS. */
function isOldSpreadsheet({ name, validValues = [] }: Descriptor, value: unknown): boolean {
  const isXls = typeof value === 'string' && value.toUpperCase() === 'XLS';
  return name === 'reportFormat' && isXls && validValues.includes('XLSX') && !validValues.includes(value);
}

/** Forms and spreadsheets give every value as text. */
function featuresOf(
  { topicFeatures = [] }: SubscriptionInput,
  topic: Topic,
): { name: string; value: unknown }[] {
  return topicFeatures.map(({ name, value }) => {
    const descriptor = findByName(topic.features, name);
    if (descriptor && isOldSpreadsheet(descriptor, value)) return { name, value: 'XLSX' };
    return { name, value: valueFromText(descriptor?.type ?? 'String', value) };
  });
}

function timingOf({ quietHours, digest }: SubscriptionInput, path: string): Timing | null {
  if (quietHours && quietHours.from === quietHours.to)
    throw invalid(pathTo(path, 'quietHours.to'), 'must differ from the time at which they begin');
  return (quietHours ?? digest) ? { quietHours, digest } : null;
}

export class SubscriptionReader {
  /** An import repeats a few expressions many times. */
  private readonly accepted = new LRUCache<string, true>({ max: 1000 });

  constructor(
    private readonly topics: Map<string, Topic>,
    private readonly geocodeTypes: string[],
  ) {}

  /** `areaReader` holds what there is to warn about. */
  read(input: SubscriptionInput, path = ''): { terms: Terms; areaReader: AreaReader } {
    const topic = this.topics.get(input.topic);
    if (!topic) throw unknownTopic(input.topic, pathTo(path, 'topic'));
    const { expression = '', areas = [] } = input.restrictions ?? {};
    if (expression.trim()) this.check(expression, topic, pathTo(path, 'restrictions.expression'));
    if (countAreas(areas) > LIMITS.subscriptionAreas)
      throw invalid(
        pathTo(path, 'restrictions.areas'),
        `may hold at most ${LIMITS.subscriptionAreas} areas, and each code is one`,
      );
    const areaReader = new AreaReader(this.geocodeTypes, topic.name);
    const terms: Terms = {
      topicId: topic.id,
      enabled: input.enabled,
      expression: expression.trim() ? expression : null,
      features: checkValues(topic.features, featuresOf(input, topic), pathTo(path, 'topicFeatures')),
      channelTypes: input.channelTypes ? [...new Set(input.channelTypes)] : null,
      timing: timingOf(input, path),
      areas: atOnce(areaReader.read(areas, pathTo(path, 'restrictions.areas'))),
    };
    return { terms, areaReader };
  }

  private check(expression: string, { id, parameters }: Topic, path: string): void {
    if (this.accepted.has(id + expression)) return;
    try {
      compileExpression(expression, parameters);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw invalid(path, `${error.message}. The valid names are ${namesIn(parameters).join(', ')}`);
    }
    this.accepted.set(id + expression, true);
  }
}

@Injectable()
export class SubscriptionReaders {
  constructor(
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesService,
  ) {}

  /** A reader for these topics, which cannot change until the transaction ends. */
  async for(transaction: Transaction, topicNames: string[]): Promise<SubscriptionReader> {
    const topics = await this.topics.holdByNames(transaction, topicNames);
    return new SubscriptionReader(
      new Map(topics.map((topic) => [topic.name, topic])),
      await this.geocodes.types(transaction),
    );
  }
}
