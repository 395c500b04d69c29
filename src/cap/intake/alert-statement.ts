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
import { pathTo } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { Resource } from '../../rendering/bulletin';
import { Language, languageOf, Translations } from '../../rendering/languages';
import type { CapAlert, CapInfo } from '../document/cap-alert';
import { AreaMapper } from './area-mapper';
import { asLine, wordingOf } from './wording';

const WEB_URL = /^https?:\/\//;
/** An issuer who writes the last year that there is means no expiry. */
const NEVER = Date.UTC(9999, 0);

function expiryOf({ expires }: CapInfo): number {
  return expires ? Date.parse(expires) : Infinity;
}

export function hasExpired({ infos }: CapAlert, now: Date): boolean {
  return infos.length > 0 && infos.every((info) => expiryOf(info) <= now.getTime());
}

function isUrgent({ severity, urgency }: CapInfo): boolean {
  return severity === 'Severe' || severity === 'Extreme' || urgency === 'Immediate';
}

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
  return {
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

export interface Arrival {
  producerId: string;
  topic: Topic;
  now: Date;
  /** Which of the alert's codes have a registered shape. */
  shaped: { has(key: CodeKey): boolean };
}

/** An alert in the core's terms: one info element for each info block that is still in force. */
export function statementOf(
  alert: CapAlert,
  { producerId, topic, now, shaped }: Arrival,
  warnings: string[],
): Statement {
  const { identifier, sender, sent, status, msgType, scope, note, infos } = alert;
  const isExpired = hasExpired(alert, now);
  const current = infos.filter((info) => isExpired || expiryOf(info) > now.getTime());
  const areas = new AreaMapper(current, shaped, warnings);

  const infoElements = infos.flatMap((info, index): InfoElement[] => {
    const path = pathTo('info', index);
    if (!current.includes(info)) {
      warnings.push(`${path}: has expired, and was left out`);
      return [];
    }
    return [
      {
        language: info.language,
        parameters: parametersOf(info, topic, path, warnings),
        areas: info.areas.flatMap((area, position) => areas.map(area, pathTo(`${path}.area`, position))),
        resources: resourcesOf(info, path, warnings),
        payload: payloadOf(info),
      },
    ];
  });
  const expiry = Math.max(...current.map(expiryOf));
  const leading = current.find(({ language }) => /^en\b/i.test(language)) ?? current.at(0);
  return {
    producerId,
    topic,
    messageType: asLine(leading?.event ?? msgType),
    content: {
      headline: eventsByLanguage(current),
      commonPayload: { cap: { identifier, sender, sent, status, msgType, scope, note } },
      infoElements,
    },
    priority: current.some(isUrgent) ? 'urgent' : 'normal',
    expiresAt: Math.abs(expiry) < NEVER ? new Date(expiry) : undefined,
  };
}
