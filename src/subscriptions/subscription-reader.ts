import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { NamedValueInput } from '../capabilities/topic.dto';
import { Topic } from '../capabilities/topic.entity';
import { TopicsRepository } from '../capabilities/topics.repository';
import { unknownTopic } from '../capabilities/topics.service';
import { ChannelType } from '../channel-types/channel-types';
import type { Timing } from '../delivery/timing';
import { AreaReader, countAreas } from '../geocodes/areas';
import type { AreaInput } from '../geocodes/geocode.dto';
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
function featuresOf(given: NamedValueInput[], topic: Topic): { name: string; value: unknown }[] {
  return given.map(({ name, value }) => {
    const descriptor = findByName(topic.features, name);
    if (descriptor && isOldSpreadsheet(descriptor, value)) return { name, value: 'XLSX' };
    return { name, value: valueFromText(descriptor?.type ?? 'String', value) };
  });
}

function timingOf({ quietHours, digest }: SubscriptionInput, path: string): Timing {
  if (quietHours && quietHours.from === quietHours.to)
    throw invalid(pathTo(path, 'quietHours.to'), 'must differ from the time at which they begin');
  return { quietHours, digest };
}

export class SubscriptionReader {
  /** An import repeats a few expressions many times. */
  private readonly accepted = new LRUCache<string, true>({ max: 1000 });

  constructor(
    private readonly topics: Map<string, Topic>,
    private readonly geocodeTypes: string[],
  ) {}

  /** A whole subscription, in which a term that is left out has its default. */
  read(input: SubscriptionInput, path = ''): { topic: Topic; terms: Terms; areaReader: AreaReader } {
    const topic = this.topic(input.topic, pathTo(path, 'topic'));
    const { terms, areaReader = this.areaReader(topic) } = this.readGiven(topic, input, path);
    const features = terms.features ?? this.features(topic, [], pathTo(path, 'topicFeatures'));
    const defaults = { topicId: topic.id, expression: null, channelTypes: null, timing: null, areas: [] };
    return { topic, areaReader, terms: { ...defaults, ...terms, features } };
  }

  /** Only the terms that are given. `areaReader` holds what there is to warn about. */
  readGiven(
    topic: Topic,
    input: SubscriptionInput,
    path: string,
  ): { terms: Partial<Terms>; areaReader?: AreaReader } {
    const { enabled, channelTypes, topicFeatures, restrictions: { expression, areas } = {} } = input;
    const terms: Partial<Terms> = {};
    if (expression?.trim()) this.check(expression, topic, pathTo(path, 'restrictions.expression'));
    if (expression !== undefined) terms.expression = expression.trim() ? expression : null;
    if (enabled !== undefined) terms.enabled = enabled;
    if (channelTypes) terms.channelTypes = [...new Set(channelTypes)];
    if (topicFeatures) terms.features = this.features(topic, topicFeatures, pathTo(path, 'topicFeatures'));
    if (input.quietHours ?? input.digest) terms.timing = timingOf(input, path);
    if (!areas) return { terms };
    const read = this.areas(topic, areas, pathTo(path, 'restrictions.areas'));
    return { terms: { ...terms, areas: read.areas }, areaReader: read.areaReader };
  }

  topic(name: string, path: string): Topic {
    const topic = this.topics.get(name);
    if (!topic) throw unknownTopic(name, path);
    return topic;
  }

  features(topic: Topic, given: NamedValueInput[], path: string): NamedValue[] {
    return checkValues(topic.features, featuresOf(given, topic), path);
  }

  areas(topic: Topic, given: AreaInput[], path: string): { areas: Area[]; areaReader: AreaReader } {
    if (countAreas(given) > LIMITS.subscriptionAreas)
      throw invalid(path, `may hold at most ${LIMITS.subscriptionAreas} areas, and each code is one`);
    const areaReader = this.areaReader(topic);
    return { areas: atOnce(areaReader.read(given, path)), areaReader };
  }

  private areaReader(topic: Topic): AreaReader {
    return new AreaReader(this.geocodeTypes, topic.name);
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
