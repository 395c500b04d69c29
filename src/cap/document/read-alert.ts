import type { Position } from 'geojson';
import { invalid, pathTo, Problem, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { replacingSpaces } from '../../platform/text/pieces';
import { mapInSteps, Steps } from '../../platform/time/steps';
import { childrenOf, textOf, XmlElement } from '../../xml/read-xml';
import { CAP_LIMITS } from '../cap-limits';
import {
  CAP_NAMESPACES,
  CapAlert,
  CapArea,
  CapInfo,
  CapReference,
  CapResource,
  LANGUAGE_TAG,
} from './cap-alert';
import { CapElement, readTime } from './cap-element';
import { readCircle, readPolygon } from './read-shapes';

const DECIMAL = /^[+-]?\d{1,9}(\.\d{0,9})?$/;
const LONGEST_REFERENCE = 1000;
/** CAP's own default. */
const UNSTATED_LANGUAGE = 'en-US';

export function isAlert(element: XmlElement): boolean {
  if (element.name.toLowerCase() !== 'alert') return false;
  return element.namespace
    ? CAP_NAMESPACES.includes(element.namespace.toLowerCase())
    : childrenOf(element, 'identifier').length > 0;
}

/** The alerts at any depth, whatever they come wrapped in. */
export function alertsIn(element: XmlElement): XmlElement[] {
  return isAlert(element) ? [element] : childrenOf(element).flatMap(alertsIn);
}

export function notCap({ name, namespace }: XmlElement, advice = ''): Problem {
  const root = `${quote(name)} in ${namespace ? quote(namespace) : 'no namespace'}`;
  return new Problem(
    'malformed-body',
    `The document is not a CAP 1.1 or 1.2 alert: its root element is ${root}.${advice}`,
  );
}

/** Counts before anything is built from them, and stops once there are too many. */
function verticesIn(element: XmlElement): number {
  if (element.name.toLowerCase() === 'polygon')
    return textOf(element).split(/[,(]/, LIMITS.vertices + 2).length - 1;
  return childrenOf(element).reduce(
    (sum, child) => (sum > LIMITS.vertices ? sum : sum + verticesIn(child)),
    0,
  );
}

function* readArea(area: CapElement): Steps<CapArea> {
  const warnOf = (name: string, index: number) => (detail: string) => area.warn(pathTo(name, index), detail);
  const areaDesc = area.text('areaDesc') ?? '';
  const polygons: Position[][][] = [];
  for (const text of area.texts('polygon'))
    polygons.push(yield* readPolygon(text, warnOf('polygon', polygons.length)));
  const circles = yield* mapInSteps(area.texts('circle'), (text, index) =>
    readCircle(text, warnOf('circle', index)),
  );
  return {
    areaDesc,
    polygons: polygons.flat(),
    circles: circles.flat(),
    geocodes: area.pairs('geocode').filter(({ value }) => value),
    altitude: area.matching('altitude', 'a number', DECIMAL),
    ceiling: area.matching('ceiling', 'a number', DECIMAL),
  };
}

function base64Of(packed: string): string | undefined {
  const digits = packed.replace(/={1,2}$/, '');
  return /[^\w+/-]/.test(digits) || digits.length % 4 === 1 ? undefined : packed;
}

function* readResource(resource: CapElement): Steps<CapResource> {
  const packed = yield* replacingSpaces(resource.texts('derefUri').at(0) ?? '', '');
  return {
    resourceDesc: resource.text('resourceDesc') ?? '',
    mimeType: resource.text('mimeType') ?? 'application/octet-stream',
    size: resource.matching('size', 'a whole number', /^\d{1,18}$/),
    uri: resource.uri('uri'),
    derefUri: resource.optional('derefUri', 'base64', () => base64Of(packed)),
    digest: resource.text('digest'),
  };
}

function languageOf(text: string): string | undefined {
  const tag = text.replaceAll('_', '-');
  return LANGUAGE_TAG.test(tag) ? tag : undefined;
}

function* readInfo(info: CapElement): Steps<CapInfo> {
  const [event, headline] = [info.text('event'), info.text('headline')];
  if (!event) info.warn('event', 'is missing or empty');
  return {
    language: info.optional('language', 'a language tag', languageOf) ?? UNSTATED_LANGUAGE,
    categories: info.termsOr('category', 'Other'),
    event: event ?? headline ?? 'Alert',
    responseTypes: info.terms('responseType'),
    urgency: info.termsOr('urgency', 'Unknown')[0],
    severity: info.termsOr('severity', 'Unknown')[0],
    certainty: info.termsOr('certainty', 'Unknown')[0],
    audience: info.text('audience'),
    eventCodes: info.pairs('eventCode'),
    effective: info.time('effective'),
    onset: info.time('onset'),
    expires: info.time('expires'),
    senderName: info.text('senderName'),
    headline,
    description: info.text('description'),
    instruction: info.text('instruction'),
    web: info.uri('web'),
    contact: info.text('contact'),
    parameters: info.pairs('parameter'),
    resources: yield* info.each('resource', readResource),
    areas: yield* info.each('area', readArea),
  };
}

/** CAP forbids spaces in a sender, and some have them: a reference then ends with its time. */
function splitReferences(text: string): string[] {
  const spaced = text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  const hasTimes = /,\d{4}-\d\d-\d\dT/.test(spaced);
  return spaced.split(hasTimes ? /(?<=T\d\d:\d\d[\d:.Z+-]{0,20})[ ,;]+/ : ' ').filter(Boolean);
}

function referenceOf(text: string, ownSender: string): CapReference | undefined {
  const parts = text.split(',');
  const [sender, identifier, time = ''] = parts.length === 1 ? [ownSender, text] : parts;
  const isUsable =
    parts.length <= 3 && identifier && Math.max(sender.length, identifier.length) <= LIMITS.nameLength;
  return isUsable ? { sender, identifier, sent: readTime(time) } : undefined;
}

/** The usable ones among references that an issuer gives in a parameter. */
export function referencesIn(given: string[], ownSender: string): CapReference[] {
  const texts = splitReferences(given.join(' ').slice(0, CAP_LIMITS.references * LONGEST_REFERENCE));
  return texts.slice(0, CAP_LIMITS.references).flatMap((text) => referenceOf(text, ownSender) ?? []);
}

function readReferences(alert: CapElement, ownSender: string): CapReference[] {
  const given = alert.texts('references');
  const isTooLong = given.join('').length > CAP_LIMITS.references * LONGEST_REFERENCE;
  const texts = isTooLong ? [] : given.flatMap(splitReferences);
  if (isTooLong || texts.length > CAP_LIMITS.references)
    throw invalid('references', `may name at most ${CAP_LIMITS.references} alerts`);
  return texts.flatMap((text) => {
    const reference = referenceOf(text, ownSender);
    if (!reference)
      alert.warn('references', `${quote(text)} is not sender,identifier,sent, and was left out`);
    else if (!reference.sent)
      alert.warn(
        'references',
        `${quote(text)} has no readable time, and stands for any earlier alert of that identifier`,
      );
    return reference ?? [];
  });
}

function readSent(alert: CapElement): string {
  const text = alert.required('sent');
  const sent = readTime(text) ?? readTime(`${text}Z`);
  if (!sent) throw invalid('sent', `must be a time such as 2030-01-15T06:00:00+01:00, not ${quote(text)}`);
  if (!readTime(text)) alert.warn('sent', 'has no zone, and was read as UTC');
  return sent;
}

/** Mends or leaves out what it can, with a warning. Refuses only where it cannot tell which alert this is, or for whom. */
export function* readAlert(element: XmlElement, warnings: string[]): Steps<CapAlert> {
  if (!element.namespace) warnings.push('alert: has no namespace, and was read as CAP 1.2');
  if (childrenOf(element, 'info').length > LIMITS.infoElements)
    throw invalid('info', `may be given at most ${LIMITS.infoElements} times`);
  if (verticesIn(element) > LIMITS.vertices)
    throw invalid('info', `is past the limit of ${LIMITS.vertices} vertices`);
  const alert = new CapElement(element, '', warnings);
  const [identifier, sender] = [alert.required('identifier'), alert.required('sender')];
  const read: CapAlert = {
    identifier,
    sender,
    sent: readSent(alert),
    status: alert.requiredTerm('status'),
    msgType: alert.requiredTerm('msgType'),
    source: alert.text('source'),
    scope: alert.requiredTerm('scope'),
    restriction: alert.text('restriction'),
    addresses: alert.text('addresses'),
    codes: alert.texts('code'),
    note: alert.text('note'),
    references: readReferences(alert, sender),
    incidents: alert.text('incidents'),
    infos: yield* alert.each('info', readInfo),
  };
  alert.warnOfTheRest();
  return read;
}
