import type { Area, Statement, Topic, Translations } from '../api/shapes.js';
import { localMoment, momentIn } from '../kit/fields.js';
import { typedOf, type TypedValues, valuesIn } from '../kit/value-fields.js';
import { wordingIn } from './wording.js';

export type Whom = 'area' | 'groups' | 'people' | 'everyone';

/** What is entered on the Compose screen. */
export interface AlertForm {
  topic: string;
  headlines: Translations;
  texts: Translations;
  values: TypedValues;
  whom: Whom;
  areas: Area[];
  groups: string[];
  consumers: string[];
  priority: string;
  drill: boolean;
  sendAt: string;
  /** A number of minutes, `until` for `expiresAt`, or empty. */
  validity: string;
  expiresAt: string;
}

export interface Naming {
  groups?: string[];
  consumers?: string[];
  everyone?: boolean;
}

export interface NotifyRequest {
  to?: Naming;
  notification: Statement;
}

/** A draft or a saved alert. The API may have stored any part of a request. */
export interface Stored {
  id: string;
  name?: string;
  request: { to?: Naming; notification?: Partial<Statement> };
  validForMinutes?: number;
  updatedAt: string;
}

// No topic is chosen beforehand, since a wrong one tells the wrong people.
export const BLANK: AlertForm = {
  topic: '',
  headlines: {},
  texts: {},
  values: {},
  whom: 'area',
  areas: [],
  groups: [],
  consumers: [],
  priority: 'normal',
  drill: false,
  sendAt: '',
  validity: '',
  expiresAt: '',
};

function namingOf({ whom, groups, consumers }: AlertForm): Naming | undefined {
  return { area: undefined, groups: { groups }, people: { consumers }, everyone: { everyone: true } }[whom];
}

function statementOf(form: AlertForm, topics: Topic[]): Statement {
  const { topic, headlines, priority } = form;
  const descriptors = topics.find(({ name }) => name === topic)?.parameterDescriptors ?? [];
  const headline = wordingIn(headlines);
  return {
    topic,
    priority,
    drill: form.drill || undefined,
    messageType: headlines.en?.trim() ?? '',
    headline: typeof headline === 'string' ? undefined : headline,
    sendAt: momentIn(form.sendAt)?.toISOString(),
    expiresAt: form.validity === 'until' ? momentIn(form.expiresAt)?.toISOString() : undefined,
    commonPayload: { textMessage: wordingIn(form.texts) },
    infoElements: [
      { parameters: valuesIn(descriptors, form.values), areas: form.whom === 'area' ? form.areas : [] },
    ],
  };
}

/** As it would be sent now. */
export function requestOf(form: AlertForm, topics: Topic[]): NotifyRequest {
  const notification = statementOf(form, topics);
  const [minutes, start] = [Number(form.validity), momentIn(form.sendAt)?.getTime() ?? Date.now()];
  if (minutes) notification.expiresAt = new Date(start + minutes * 60_000).toISOString();
  return { to: namingOf(form), notification };
}

export function storedOf(form: AlertForm, topics: Topic[]): Pick<Stored, 'request' | 'validForMinutes'> {
  const notification = { ...statementOf(form, topics), topic: form.topic || undefined };
  return {
    request: { to: namingOf(form), notification },
    validForMinutes: Number(form.validity) || undefined,
  };
}

function translationsOf(wording: string | Translations = {}): Translations {
  return typeof wording === 'string' ? { en: wording } : wording;
}

function whomOf(to?: Naming): Whom {
  if (to?.groups) return 'groups';
  if (to?.consumers) return 'people';
  return to?.everyone ? 'everyone' : 'area';
}

/** A program may have stored what the form cannot show. It would then go to other people than were meant. */
export function fitsForm({ request: { to = {}, notification = {}, ...others } }: Stored): boolean {
  return (
    [Object.keys(to), notification.infoElements ?? []].every(({ length }) => length <= 1) &&
    Object.keys(others).length === 0
  );
}

export function formOf({ request: { to, notification = {} }, validForMinutes }: Stored): AlertForm {
  const {
    topic = '',
    priority = 'normal',
    drill = false,
    sendAt,
    expiresAt,
    infoElements = [],
  } = notification;
  return {
    ...{ topic, priority, drill },
    headlines: translationsOf(notification.headline ?? notification.messageType),
    texts: translationsOf(notification.commonPayload?.textMessage),
    values: typedOf(infoElements.at(0)?.parameters),
    whom: whomOf(to),
    areas: infoElements.at(0)?.areas ?? [],
    groups: to?.groups ?? [],
    consumers: to?.consumers ?? [],
    sendAt: sendAt ? localMoment(new Date(sendAt)) : '',
    validity: expiresAt ? 'until' : String(validForMinutes ?? ''),
    expiresAt: expiresAt ? localMoment(new Date(expiresAt)) : '',
  };
}
