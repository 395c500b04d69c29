import { LRUCache } from 'lru-cache';
import type { Topic } from '../../capabilities/topic.entity';
import type { AreaReader } from '../../geocodes/areas';
import type { AreaInput } from '../../geocodes/geocode.dto';
import { invalid, quote } from '../../platform/errors/problem';
import { readInput } from '../../platform/input/read-input';
import { LIMITS } from '../../platform/limits';
import { isJsonObject, JsonObject, parseJson } from '../../platform/text/json';
import { type SubscriptionReader, type Terms } from '../../subscriptions/subscription-reader';
import { Restrictions, SubscriptionInput } from '../../subscriptions/subscription.dto';
import type { Cells, Field } from '../sheets/fields';
import { booleanNamed } from '../sheets/values';
import { Faults } from './faults';
import { TERM_FIELDS } from './sheet-file';

/** What a row asks of one subscription. A term that it leaves out stays as it is. */
export interface StatedTerms {
  topic: Topic;
  terms: Partial<Terms>;
  /** Holds what there is to warn about. */
  areaReader?: AreaReader;
}

const AXES = { latitude: 90, longitude: 180 };

function itemsOf(cell: string, separator: RegExp): string[] {
  const items = cell.split(separator, LIMITS.importCells + 1);
  if (items.length > LIMITS.importCells)
    throw invalid('', `a cell may list at most ${LIMITS.importCells} items (importCells)`);
  return items.map((item) => item.trim()).filter(Boolean);
}

function degreesOf(text: string | undefined, most: number): number {
  if (!text) throw invalid('', 'is empty, and a point needs both a latitude and a longitude');
  const isNumber = /^[+\-−]?\d+([.,]\d+)?(e[+-]?\d+)?°?$/i.test(text);
  const degrees = isNumber ? parseFloat(text.replace(',', '.').replace('−', '-')) : NaN;
  if (Math.abs(degrees) <= most) return degrees;
  throw invalid('', `must be decimal degrees from -${most} to ${most}, such as 39.47, not ${quote(text)}`);
}

function featureOf(pair: string): JsonObject {
  const match = /^(\w+)\s*=\s*(.*)$/s.exec(pair);
  if (!match) throw invalid('', `must be pairs such as includeCap=true, not ${quote(pair)}`);
  return { name: match[1], value: match[2] };
}

/** Each cell as the members of a subscription's body, so that it is checked as the API would check it. */
const MEMBERS: Partial<Record<Field, (cell: string) => JsonObject>> = {
  expression: (expression) => ({ restrictions: { expression } }),
  channelTypes: (cell) => ({ channelTypes: itemsOf(cell, /[\s;,|]/) }),
  features: (cell) => ({ topicFeatures: itemsOf(cell, /[;|\n]/).map(featureOf) }),
  enabled: (cell) => ({ enabled: booleanNamed(cell) ?? cell }),
  subscription: (cell) => {
    const members = parseJson(cell, 'It');
    if (isJsonObject(members)) return members;
    throw invalid('', 'must be a JSON object');
  },
};

const LONGEST_REMEMBERED = 1000;
const inputs = new LRUCache<string, SubscriptionInput>({ max: 1000 });

/** Checking a cell's form is slow, and does not depend on the topic. */
function inputOf(field: Field, cell: string): SubscriptionInput {
  const key = `${field} ${cell}`;
  const input = inputs.get(key) ?? readInput(SubscriptionInput, { ...MEMBERS[field]?.(cell), topic: 'any' });
  if (field !== 'subscription' && cell.length <= LONGEST_REMEMBERED) inputs.set(key, input);
  return input;
}

/** Reads the subscription of a sheet's row, and names each fault by its heading. */
export class SubscriptionCells {
  /** A list repeats a few cells many times. */
  private readonly known = new LRUCache<string, { stated?: StatedTerms; faults: string[] }>({ max: 1000 });

  constructor(
    private readonly reader: SubscriptionReader,
    private readonly headingOf: (field: Field) => string,
  ) {}

  read(topicName: string, cells: Cells, faults: Faults): StatedTerms | undefined {
    const topic = faults.attempt(this.headingOf('topic'), () => this.reader.topic(topicName, ''));
    const areas = this.areasOf(cells, faults);
    if (!topic) return undefined;

    const stated: StatedTerms = { topic, terms: {}, areaReader: undefined };
    for (const field of TERM_FIELDS) {
      const cell = cells[field];
      if (!cell) continue;
      const part = this.partOf(topic, field, cell, faults);
      Object.assign(stated.terms, part?.terms);
      stated.areaReader ??= part?.areaReader;
    }
    if (areas.length === 0) return stated;

    const heading = this.headingOf(cells.geometry ? 'geometry' : cells.geocode ? 'geocode' : 'latitude');
    const read = faults.attempt(heading, () => this.reader.areas(topic, areas, ''));
    if (!read) return stated;
    stated.terms.areas = [...read.areas, ...(stated.terms.areas ?? [])];
    stated.areaReader = read.areaReader;
    return stated;
  }

  private partOf(topic: Topic, field: Field, cell: string, faults: Faults): StatedTerms | undefined {
    const key = `${topic.id} ${field} ${cell}`;
    let part = this.known.get(key);
    if (!part) {
      const own = new Faults();
      const stated = own.attempt(this.headingOf(field), () => {
        return { topic, ...this.reader.readGiven(topic, inputOf(field, cell), '') };
      });
      this.known.set(key, (part = { stated, faults: own.all }));
    }
    for (const fault of part.faults) faults.add('', fault);
    return part.stated;
  }

  private areasOf(cells: Cells, faults: Faults): AreaInput[] {
    const { geocodeType: type, geocode, latitude, longitude, geometry } = cells;
    const checked = (field: Field, areas: () => JsonObject[]): AreaInput[] =>
      faults.attempt(this.headingOf(field), () => readInput(Restrictions, { areas: areas() }).areas) ?? [];
    const areas: AreaInput[] = [];
    if (geocode && !type) faults.add(this.headingOf('geocodeType'), 'is required with a geocode');
    else if (geocode)
      areas.push(
        ...checked('geocode', () =>
          itemsOf(geocode, /[;,|\n]/).map((value) => ({ geocode: { type, value } })),
        ),
      );
    if (latitude ?? longitude) {
      const [y, x] = (['latitude', 'longitude'] as const).map((axis) =>
        faults.attempt(this.headingOf(axis), () => degreesOf(cells[axis], AXES[axis])),
      );
      if (x !== undefined && y !== undefined)
        areas.push({ geometry: { type: 'Point', coordinates: [x, y] } });
    }
    if (geometry)
      areas.push(
        ...checked('geometry', () => [
          { geometry: geometry.startsWith('{') ? parseJson(geometry, 'It') : geometry },
        ]),
      );
    // Without an area the person would get the alerts of everywhere.
    if (type && areas.length === 0 && faults.all.length === 0)
      faults.add(this.headingOf('geocode'), 'is required with a geocodeType');
    return areas;
  }
}
