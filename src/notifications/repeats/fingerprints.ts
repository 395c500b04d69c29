import { createHash } from 'node:crypto';
import type { Topic } from '../../capabilities/topic.entity';
import { type Address, identityOf } from '../../delivery/addresses';
import type { MatchedElement } from '../../matching/matcher';
import { type Descriptor, isNumeric } from '../../matching/parameters';
import type { Naming } from '../naming/naming';
import type { Content, InfoElement } from '../notification.entity';

export interface Post {
  producerId: string;
  topic: Topic;
  messageType: string;
  content: Content;
  sendAt?: Date;
  audience: { subscribers: boolean; addresses: Address[]; to?: Naming };
}

/** In the form of a UUID, without its dashes. */
function fingerprintOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}

function inAnyOrder(values: unknown[]): string[] {
  return [...new Set(values.map((value) => JSON.stringify(value)))].sort();
}

function placesOf({ areas = [] }: InfoElement): string {
  return fingerprintOf(inAnyOrder(areas.map(({ name, geocode, geometry }) => [name, geocode, geometry])));
}

/** Posts may repeat each other only if they have this in common. */
export function seriesFingerprintOf({ producerId, topic, messageType, content, audience }: Post): string {
  const { subscribers, addresses, to } = audience;
  return fingerprintOf([
    ...[producerId, topic.id, messageType, subscribers],
    inAnyOrder(addresses.map(identityOf)),
    to && [to.everyone, inAnyOrder(to.groups), inAnyOrder(to.consumers)],
    inAnyOrder((content.infoElements.length > 0 ? content.infoElements : [{}]).map(placesOf)),
  ]);
}

/** What a post tells one person. Numbers and times are readings, and do not count. Other values say what it is about. */
export class MatchFingerprints {
  private readonly readings: Set<string>;
  private readonly byElement = new Map<number, string>();
  private readonly byMatch = new WeakMap<MatchedElement[], string>();

  constructor(
    private readonly elements: InfoElement[],
    descriptors: Descriptor[],
  ) {
    const readings = descriptors.filter(({ type }) => isNumeric(type) || type === 'Date');
    this.readings = new Set(readings.map(({ name }) => name));
  }

  of(matched: MatchedElement[]): string {
    // Elements that differ only in their readings still count one by one.
    const fingerprint =
      this.byMatch.get(matched) ??
      fingerprintOf(matched.map(({ element }) => this.ofElement(element)).sort());
    this.byMatch.set(matched, fingerprint);
    return fingerprint;
  }

  private ofElement(index: number): string {
    const known = this.byElement.get(index);
    if (known) return known;
    const element = this.elements.at(index) ?? {};
    const values = (element.parameters ?? []).filter(({ name }) => !this.readings.has(name));
    const fingerprint = fingerprintOf([
      placesOf(element),
      inAnyOrder(values.map(({ name, value }) => [name, value])),
    ]);
    this.byElement.set(index, fingerprint);
    return fingerprint;
  }
}
