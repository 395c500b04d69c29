import { Injectable } from '@nestjs/common';
import { actorOf } from '../audit/actor';
import { Caller } from '../auth/caller';
import { assertMayPublish } from '../auth/topic-permission';
import { Topic } from '../capabilities/topic.entity';
import { TopicsRepository } from '../capabilities/topics.repository';
import { unknownTopic } from '../capabilities/topics.service';
import { AreaReader, countAreas } from '../geocodes/areas';
import { GeocodesRepository } from '../geocodes/geocodes.repository';
import { GeocodesService } from '../geocodes/geocodes.service';
import { checkValues } from '../matching/parameters';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { countValues } from '../platform/text/json';
import { replacingSpaces } from '../platform/text/pieces';
import { inSlices, Steps } from '../platform/time/steps';
import { Resource } from '../rendering/bulletin';
import { defaultMessageType } from '../rendering/headings';
import { readHeading } from './headline';
import { InfoElementInput, NotificationInput, ResourceInput } from './notification.dto';
import { InfoElement } from './notification.entity';
import { ParameterReader } from './parameter-reader';
import { Statement } from './publisher';

function* readResource(
  { filename, mediaType, url, content = '' }: ResourceInput,
  path: string,
): Steps<Resource> {
  const base64 = (yield* replacingSpaces(content, '')) || undefined;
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

/** Payloads are stored as they are, and parsed again in one go whenever the notification is read. */
function checkPayloads({ commonPayload, infoElements = [] }: NotificationInput, path: string): void {
  let spare: number = LIMITS.payloadValues;
  for (const payload of [commonPayload, ...infoElements.map((element) => element.payload)]) {
    if (payload) spare -= countValues(payload, spare);
    if (spare < 0)
      throw invalid(
        path,
        `may hold at most ${LIMITS.payloadValues} JSON values in its payloads (payloadValues)`,
      );
  }
}

function* readElement(
  input: InfoElementInput,
  path: string,
  values: ParameterReader,
  reader: AreaReader,
): Steps<InfoElement> {
  checkWording(input.payload?.textMessage, pathTo(path, 'payload.textMessage'));
  const parameters = values.read(input.parameters ?? [], pathTo(path, 'parameters'));
  const areas = input.areas && (yield* reader.read(input.areas, pathTo(path, 'areas')));
  const resources: Resource[] = [];
  for (const resource of input.resources ?? [])
    resources.push(yield* readResource(resource, pathTo(pathTo(path, 'resources'), resources.length)));
  return {
    parameters,
    areas,
    resources: input.resources && resources,
    payload: input.payload,
    language: input.language,
  };
}

function* readElements(
  inputs: InfoElementInput[],
  path: string,
  values: ParameterReader,
  areas: AreaReader,
): Steps<InfoElement[]> {
  const elements: InfoElement[] = [];
  for (const [index, input] of inputs.entries()) {
    const element = yield* readElement(input, pathTo(path, index), values, areas);
    // A long default is copied into every element, so a small body could become a huge notification.
    if (values.defaultsLength > LIMITS.largeBodyBytes)
      throw invalid(path, `is larger than ${LIMITS.largeBodyBytes} bytes with the topic's default values`);
    elements.push(element);
    yield;
  }
  return elements;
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

  async read(
    caller: Caller,
    producerId: string,
    input: NotificationInput,
    path: string,
  ): Promise<Statement & { topic: Topic }> {
    const { priority = 'normal', sendAt, expiresAt, commonPayload = {}, infoElements = [] } = input;
    const topic = await this.topicFor(caller, input.topic, pathTo(path, 'topic'));
    if (sendAt && expiresAt && expiresAt <= sendAt)
      throw invalid(pathTo(path, 'expiresAt'), 'must be later than sendAt');
    checkPayloads(input, path);
    const { messageType = defaultMessageType(topic), headline } = readHeading(input, path);
    checkWording(commonPayload.textMessage, pathTo(path, 'commonPayload.textMessage'));

    const elementsPath = pathTo(path, 'infoElements');
    const areaCount = infoElements.reduce((sum, { areas = [] }) => sum + countAreas(areas), 0);
    if (areaCount > LIMITS.notificationAreas)
      throw invalid(elementsPath, `may hold at most ${LIMITS.notificationAreas} areas in all`);
    if (infoElements.length === 0) checkValues(topic.parameters, [], elementsPath);
    const areas = new AreaReader(areaCount > 0 ? await this.geocodes.types() : []);
    const values = new ParameterReader(topic.parameters);
    const elements = await inSlices(readElements(infoElements, elementsPath, values, areas));

    const shaped = await this.shapes.boxesOf(areas.bareCodes.map(({ key }) => key));
    const warnings = [...values.warnings, ...areas.warnings(shaped)];
    if (expiresAt && expiresAt.getTime() <= Date.now())
      warnings.unshift(`${pathTo(path, 'expiresAt')}: has passed, so nothing will be sent`);
    return {
      producerId,
      actor: actorOf(caller),
      topic,
      messageType,
      referenceIds: [
        ...new Set([...(input.referenceIds ?? []), ...(input.referenceId ? [input.referenceId] : [])]),
      ],
      content: { drill: input.drill === true || undefined, headline, commonPayload, infoElements: elements },
      priority,
      sendAt,
      expiresAt,
      warnings,
    };
  }
}
