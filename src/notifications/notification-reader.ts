import { Injectable } from '@nestjs/common';
import { Caller } from '../auth/caller';
import { assertMayPublish } from '../auth/topic-permission';
import { Topic } from '../capabilities/topic.entity';
import { TopicsRepository } from '../capabilities/topics.repository';
import { unknownTopic } from '../capabilities/topics.service';
import { AreaReader } from '../geocodes/areas';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { GeocodesService } from '../geocodes/geocodes.service';
import { checkValues, withDefaults } from '../matching/parameters';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { Resource } from '../rendering/bulletin';
import { InfoElementInput, NotificationInput, ResourceInput } from './notification.dto';
import { InfoElement } from './notification.entity';
import { Statement } from './publisher';

function readResource({ filename, mediaType, url, content }: ResourceInput, path: string): Resource {
  const base64 = content?.replace(/\s+/g, '') || undefined;
  if (!url && !base64) throw invalid(path, 'needs a url or content');
  if (url && !(/^https?:\/\//i.test(url) && URL.canParse(url))) {
    throw invalid(pathTo(path, 'url'), `must be an http or https URL, not ${quote(url)}`);
  }
  // Node would skip what it cannot read, and attach a damaged file.
  const digits = base64?.replace(/={1,2}$/, '') ?? '';
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1)
    throw invalid(pathTo(path, 'content'), 'is not base64');
  return { filename, mediaType, url, content: base64 };
}

export function checkWording(given: unknown, path: string): void {
  const wording = given ?? '';
  const texts = typeof wording === 'object' && !Array.isArray(wording) ? Object.values(wording) : [wording];
  if (!texts.every((text) => typeof text === 'string' && text.length <= LIMITS.wordingLength)) {
    throw invalid(
      path,
      `must be a text of at most ${LIMITS.wordingLength} characters, or such texts by language`,
    );
  }
}

function readElement(input: InfoElementInput, path: string, topic: Topic, areas: AreaReader): InfoElement {
  checkWording(input.payload?.textMessage, pathTo(path, 'payload.textMessage'));
  return {
    parameters: withDefaults(
      topic.parameters,
      checkValues(topic.parameters, input.parameters ?? [], pathTo(path, 'parameters')),
    ),
    areas: input.areas && areas.read(input.areas, pathTo(path, 'areas')),
    resources: input.resources?.map((resource, index) =>
      readResource(resource, pathTo(pathTo(path, 'resources'), index)),
    ),
    payload: input.payload,
    language: input.language,
  };
}

/** Checks what a producer says of a topic. */
@Injectable()
export class NotificationReader {
  constructor(
    private readonly topics: TopicsRepository,
    private readonly geocodes: GeocodesService,
    private readonly shapes: GeocodesRepository,
  ) {}

  /** The topic, if the caller may publish to it. */
  async topicFor(caller: Caller, name: string, path: string): Promise<Topic> {
    const topic = await this.topics.find(name);
    if (topic?.name !== name) throw unknownTopic(name, path);
    assertMayPublish(caller, topic);
    return topic;
  }

  async read(caller: Caller, producerId: string, input: NotificationInput, path: string): Promise<Statement> {
    const {
      messageType,
      priority = 'normal',
      sendAt,
      expiresAt,
      commonPayload = {},
      infoElements = [],
    } = input;
    const topic = await this.topicFor(caller, input.topic, pathTo(path, 'topic'));
    if (sendAt && expiresAt && expiresAt <= sendAt)
      throw invalid(pathTo(path, 'expiresAt'), 'must be later than sendAt');
    checkWording(commonPayload.textMessage, pathTo(path, 'commonPayload.textMessage'));

    const elementsPath = pathTo(path, 'infoElements');
    const areaCount = infoElements.reduce((sum, { areas = [] }) => sum + areas.length, 0);
    if (areaCount > LIMITS.notificationAreas)
      throw invalid(elementsPath, `may hold at most ${LIMITS.notificationAreas} areas in all`);
    if (infoElements.length === 0) checkValues(topic.parameters, [], elementsPath);
    const areas = new AreaReader(areaCount > 0 ? await this.geocodes.types() : []);
    const elements = infoElements.map((element, index) =>
      readElement(element, pathTo(elementsPath, index), topic, areas),
    );

    const warnings = areas.warnings(await this.shapes.boxesOf(areas.bareCodes.map(({ key }) => key)));
    if (expiresAt && expiresAt.getTime() <= Date.now())
      warnings.unshift(`${pathTo(path, 'expiresAt')}: has passed, so nothing will be sent`);
    return {
      producerId,
      topic,
      messageType,
      referenceIds: [
        ...new Set([...(input.referenceIds ?? []), ...(input.referenceId ? [input.referenceId] : [])]),
      ],
      content: { commonPayload, infoElements: elements },
      priority,
      sendAt,
      expiresAt,
      warnings,
    };
  }
}
