import { isLandline } from '../../channel-types/phones';
import type { GeocodesRepository } from '../../geocodes/geocodes.repository';
import { COUNTRY_TYPE } from '../../geocodes/geocodes.repository';
import { CodeKey, keyOf } from '../../matching/codes';
import type { Shape } from '../../matching/geometry/shape';
import { Session } from '../../platform/database/session';
import { quote } from '../../platform/errors/problem';
import type { Decision } from '../merging/decide';
import { namesAgree } from '../merging/names';
import { fieldName } from './change-view';

export interface RowWarning {
  kind: string;
  row: number;
  text: string;
}

type Person = NonNullable<Decision['person']>;
type Found = Omit<RowWarning, 'row'> & { row?: number };

/** In degrees. The built-in borders are coarse, and people farm up to the coast and across a border. */
const NEAR = 0.2;

function isNear(country: Shape, x: number, y: number): boolean {
  // A point well inside is answered from the shape's grid, which the wider box is too large for.
  if (country.locate([x, y, x, y]) === 'inside') return true;
  return country.locate([x - NEAR, y - NEAR, x + NEAR, y + NEAR]) !== 'outside';
}

function countryOf({ plan }: Person): string {
  return (plan.consumer ?? plan.stored.consumer).country;
}

function hasOtherTopics({ plan, rows }: Person): boolean {
  const isTouched = (topicId: string, id: string): boolean =>
    rows.listed.subscriptions.some(({ topic }) => topic.id === topicId) ||
    plan.changed.some((changed) => changed.id === id) ||
    plan.withdrawnIds.includes(id);
  return plan.stored.subscriptions.some(({ id, topicId, enabled }) => enabled && !isTouched(topicId, id));
}

function* aboutChanges({ plan, isNew }: Person): Generator<Found> {
  const { username, name } = plan.stored.consumer;
  const newName = plan.consumer?.name;
  if (name && newName && !namesAgree(name, newName))
    yield {
      kind: 'renamed',
      text: `${quote(username)} was ${quote(name)} and becomes ${quote(newName)}. If that is someone else, they need a username of their own`,
    };
  if (!plan.changes.some(({ kept }) => kept)) return;
  const who = quote(username);
  const fields = new Set<string>();
  for (const { field, from, kept, barredAddress } of plan.changes) {
    if (!kept) continue;
    if (barredAddress)
      yield {
        kind: 'barred',
        text: `${who} was not given ${barredAddress}, since someone has opted out at that address`,
      };
    else if (isNew)
      yield {
        kind: 'inherited',
        text: `${who} is not subscribed, since someone has unsubscribed at their address`,
      };
    else if (field === 'subscription' && from === 'unsubscribed')
      yield { kind: 'left', text: `${who} has unsubscribed, and stays so` };
    else fields.add(fieldName(field));
  }
  if (fields.size > 0)
    yield { kind: 'kept', text: `${who} keeps their own choice of: ${[...fields].join(', ')}` };
}

/** Finds what was accepted but may leave someone untold, or tell the wrong person. */
export class RowWarnings {
  private readonly countries = new Map<string, Shape | undefined>();

  constructor(
    private readonly geocodes: GeocodesRepository,
    private readonly hasAreaColumns: boolean,
  ) {}

  async of(decisions: Decision[], session: Session): Promise<RowWarning[]> {
    const people = decisions.flatMap(({ person }) => person ?? []);
    const readers = people.flatMap(({ rows }) => rows.areaReaders);
    const codes = new Set(readers.flatMap(({ areaReader }) => areaReader.bareCodes.map(({ key }) => key)));
    const shaped = await this.geocodes.boxesOf([...codes], session);
    await this.loadCountries(
      people.filter(({ rows }) => rows.areaReaders.length > 0),
      session,
    );

    const warnings: RowWarning[] = [];
    for (const decision of decisions)
      for (const { kind, text, row = decision.group.rows[0].row } of this.about(decision, shaped))
        warnings.push({ kind, row, text });
    return warnings;
  }

  private async loadCountries(people: Person[], session: Session): Promise<void> {
    for (const country of new Set(people.map(countryOf))) {
      const key = keyOf({ type: COUNTRY_TYPE, value: country });
      if (key && !this.countries.has(country))
        this.countries.set(country, (await this.geocodes.shapesOf([key], session)).get(key)?.shape);
    }
  }

  private *about({ group, errors, person }: Decision, shaped: Map<CodeKey, unknown>): Generator<Found> {
    if (!person) {
      const text = 'someone with this address has erased their account, so the row was left out';
      if (errors.length === 0) yield { kind: 'erased', text };
      return;
    }
    const { plan, rows, alias } = person;
    const { username } = plan.stored.consumer;
    if (alias)
      yield {
        kind: 'alias',
        text: `${quote(group.label)} is taken to be ${quote(username)}, since they have an address in common`,
      };
    for (const { row, profile } of rows.otherNames)
      yield {
        kind: 'name',
        row,
        text: `${quote(profile.name)} is taken to be the person of row ${group.rows[0].row}. Give two people a username each`,
      };
    if (plan.consumer?.name ?? plan.changes.some(({ kept }) => kept)) yield* aboutChanges(person);
    if (group.rows.some(({ status = 'active' }) => status !== 'active') && hasOtherTopics(person))
      yield {
        kind: 'other topics',
        text: `${quote(username)} is marked as having left, and still subscribes to other topics`,
      };
    for (const { type, value } of plan.addresses ?? [])
      if (type === 'SMS' && isLandline(value))
        yield { kind: 'landline', text: `${value} looks like a landline, which gets no SMS` };
    for (const { row, areaReader } of rows.areaReaders)
      for (const text of areaReader.warnings(shaped)) yield { kind: 'area', row, text };
    yield* this.aboutPlaces(person);
  }

  private *aboutPlaces(person: Person): Generator<Found> {
    const code = countryOf(person);
    const country = this.countries.get(code);
    const { added, changed, stored } = person.plan;
    for (const { topic, terms } of person.rows.listed.subscriptions) {
      const after = [...added, ...changed, ...stored.subscriptions].find(
        ({ topicId }) => topicId === topic.id,
      );
      if (this.hasAreaColumns && after?.enabled && !after.hasAreas)
        yield { kind: 'everywhere', text: 'this person has no area, and so gets alerts from everywhere' };
      for (const { geometry } of terms.areas ?? []) {
        if (!country || geometry?.type !== 'Point') continue;
        const [x, y] = geometry.coordinates;
        if (isNear(country, x, y)) continue;
        const hint = isNear(country, y, x) ? '. Latitude and longitude look swapped' : '';
        yield {
          kind: 'abroad',
          text: `the point at latitude ${y}, longitude ${x} is outside this person's country (${code})${hint}`,
        };
      }
    }
  }
}
