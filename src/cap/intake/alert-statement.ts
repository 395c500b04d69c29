import type { Topic } from '../../capabilities/topic.entity';
import type { CodeKey } from '../../matching/codes';
import {
  asDeclared,
  checkValues,
  faultOf,
  NamedValue,
  valueFromText,
  withDefaults,
} from '../../matching/parameters';
import { findByName } from '../../matching/spelling';
import type { InfoElement } from '../../notifications/notification.entity';
import type { Statement } from '../../notifications/publisher';
import { BlockFacts, termsOf, Warning } from '../../notifications/warning';
import { pathTo } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { Resource } from '../../rendering/bulletin';
import { Language, languageOf, Translations } from '../../rendering/languages';
import type { Credit } from '../cap-alert.entity';
import type { CapAlert, CapInfo } from '../document/cap-alert';
import { AreaMapper } from './area-mapper';
import type { Block } from './life/blocks';
import { asLine, wordingOf } from './wording';

const WEB_URL = /^https?:\/\//;

/** A topic's parameter is filled from the CAP element of its name, or else from the `parameter` of that name. */
function parametersOf(info: CapInfo, topic: Topic, path: string, warnings: string[]): NamedValue[] {
  const { event, categories, urgency, severity, certainty, onset, expires, senderName } = info;
  const standard = new Map<string, string | string[] | undefined>(
    Object.entries({
      event: asLine(event),
      category: categories,
      urgency,
      severity,
      certainty,
      onset,
      expires,
      senderName,
    }),
  );
  const own = new Map<string | undefined, string>();
  for (const { valueName, value } of info.parameters) {
    const name = findByName(topic.parameters, valueName)?.name;
    if (value && !own.has(name)) own.set(name, value);
  }
  const values = topic.parameters.flatMap((descriptor) => {
    const { name, type } = descriptor;
    const given = standard.get(name) ?? own.get(name);
    return [given ?? []].flat().flatMap((text) => {
      const value = valueFromText(type, text) as NamedValue['value'];
      const fault = faultOf(descriptor, value);
      if (fault) warnings.push(`${path}: ${name} was left out, as it ${fault}`);
      return fault ? [] : [{ name, value: asDeclared(descriptor, value) }];
    });
  });
  const onePerName = new Map(values.map((value) => [value.name, value]));
  checkValues(topic.parameters, [...onePerName.values()], path);
  return withDefaults(topic.parameters, values);
}

function resourcesOf({ web, resources }: CapInfo, path: string, warnings: string[]): Resource[] {
  const page =
    web && WEB_URL.test(web) ? [{ filename: new URL(web).hostname, mediaType: 'text/html', url: web }] : [];
  const usable = resources.flatMap(({ resourceDesc, mimeType, uri, derefUri }, index) => {
    const url = uri && WEB_URL.test(uri) ? uri : undefined;
    if (!url && !derefUri) {
      warnings.push(`${path}.resource[${index}]: has neither content nor an http(s) link, and was left out`);
      return [];
    }
    const mediaType = /^[\w.+-]{1,100}\/[\w.+-]{1,100}/.exec(mimeType)?.[0] ?? 'application/octet-stream';
    return [{ filename: asLine(resourceDesc) || 'resource', mediaType, url, content: derefUri }];
  });
  const all = [...page, ...usable];
  if (all.length > LIMITS.resources)
    warnings.push(`${path}.resource: only the first ${LIMITS.resources} were kept`);
  return all.slice(0, LIMITS.resources);
}

function payloadOf(info: CapInfo): InfoElement['payload'] {
  const { headline, description, instruction, responseTypes, eventCodes, parameters, effective, contact } =
    info;
  // A topic need not have parameters of these names, and the message is worded from them.
  const { event, severity, urgency, onset, expires, senderName } = info;
  return {
    ...{ event: asLine(event), severity, urgency, onset, expires, senderName },
    textMessage: wordingOf(info),
    headline,
    description,
    instruction,
    responseTypes,
    eventCodes,
    parameters,
    effective,
    contact,
  };
}

/** The message type is the event in one language. This names it to the readers of the others. */
function eventsByLanguage(infos: CapInfo[]): Translations | undefined {
  const events = new Map<Language, string>();
  for (const info of infos) {
    const [language, event] = [languageOf(info.language), asLine(info.event)];
    if (language && event && !events.has(language)) events.set(language, event);
  }
  return events.size > 1 ? Object.fromEntries(events) : undefined;
}

/** Some blocks of one document. */
export interface Part {
  blocks: Block[];
  /** It is of the document that has just arrived, whose faults are told to its poster. */
  isOwn?: boolean;
}

export interface Occasion {
  producerId: string;
  topic: Topic;
  /** The document that the notification is named after. */
  alert: CapAlert;
  parts: Part[];
  credit?: Credit;
  withdrawnBy?: Warning['withdrawnBy'];
  /** Which of the codes have a registered shape. */
  shaped: { has(key: CodeKey): boolean };
}

interface Mapped {
  elements: InfoElement[];
  blocks: BlockFacts[];
  unplaced: boolean;
}

function mapped({ blocks }: Part, part: number, { topic, shaped }: Occasion, warnings: string[]): Mapped {
  const infos = blocks.map(({ info }) => info);
  const areas = new AreaMapper(infos, shaped, warnings);
  const elements = blocks.map(({ info, index }): InfoElement => {
    const path = pathTo('info', index);
    return {
      language: info.language,
      parameters: parametersOf(info, topic, path, warnings),
      areas: info.areas.flatMap((area, position) => areas.map(area, pathTo(`${path}.area`, position))),
      resources: resourcesOf(info, path, warnings),
      payload: payloadOf(info),
    };
  });
  const facts = blocks.map(({ info, facts, except }): BlockFacts => {
    const mapper = new AreaMapper([{ ...info, areas: except }], shaped, []);
    return {
      ...facts,
      part,
      except: except.length > 0 ? except.flatMap((area) => mapper.map(area, '')) : undefined,
    };
  });
  return { elements, blocks: facts, unplaced: areas.unplaced };
}

/** Documents in the core's terms: one info element for each of these blocks. */
export function statementOf(
  occasion: Occasion,
  warnings: string[],
): { statement: Statement; unplaced: boolean } {
  const { producerId, topic, alert, parts, credit, withdrawnBy } = occasion;
  const { identifier, sender, sent, status, msgType, scope, note } = alert;
  const all = parts.map((part, index) => mapped(part, index, occasion, part.isOwn ? warnings : []));
  const blocks = parts.flatMap((part) => part.blocks);
  const live = blocks.filter(({ role }) => role === 'warning');
  const leading = live.length > 0 ? live : blocks;
  const infos = leading.length > 0 ? leading.map(({ info }) => info) : alert.infos;
  const statement = {
    producerId,
    topic,
    messageType: asLine(
      (infos.find(({ language }) => /^en\b/i.test(language)) ?? infos.at(0))?.event ?? msgType,
    ),
    content: {
      headline: eventsByLanguage(infos),
      commonPayload: { cap: { identifier, sender, sent, status, msgType, scope, note, credit } },
      infoElements: all.flatMap(({ elements }) => elements),
      warning: { blocks: all.flatMap((part) => part.blocks), withdrawnBy },
    },
    ...termsOf(leading.map(({ facts }) => facts)),
  };
  const isNew = ({ isOwn, blocks }: Part): boolean => Boolean(isOwn) && blocks.at(0)?.role === 'warning';
  return { statement, unplaced: all.some(({ unplaced }, index) => unplaced && isNew(parts[index])) };
}
