import { Injectable } from '@nestjs/common';
import type { Geometry } from 'geojson';
import { InlineGeometryReader } from '../boundaries/inline-geometry';
import { outlineOf } from '../cap/intake/circle';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import { readType } from '../geocodes/code-set-name';
import { countryOf } from '../matching/codes';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found, invalid, notFound, Problem, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { Page } from '../platform/http/answers';
import { towns } from '../towns/towns';
import { PLACE_LIMITS } from './limits';
import type {
  CodeSetPlacesInput,
  CodeSetPlacesView,
  PlaceInput,
  PlaceQuery,
  PlaceSummary,
  PlaceView,
  TownQuery,
  TownView,
} from './place.dto';
import { Place, PlacesRepository, ShapedPlace } from './places.repository';

/** Whom a read is for. */
export type Viewer = 'public' | 'operator';

function summaryOf({ id, name, isPublic, codeKey, codeType }: Place): PlaceSummary {
  const geocode =
    codeKey && codeType ? { type: codeType, value: codeKey.slice(codeKey.indexOf(':') + 1) } : undefined;
  return { id, name, public: isPublic, geocode };
}

function viewOf(place: ShapedPlace): PlaceView {
  const summary = summaryOf(place);
  const [{ name, geocode }, geometry] = [summary, place.geometry ?? undefined];
  return Object.assign(
    summary,
    geocode ? { area: { name, geocode }, outline: geometry } : { area: { name, geometry } },
  );
}

/** Empty if the input says nothing of a shape. */
async function shapeIn({
  geometry,
  townId,
  radiusKm,
}: PlaceInput): Promise<{ geometry?: Geometry; town?: string }> {
  if (townId === undefined) {
    if (radiusKm !== undefined) throw invalid('townId', 'is required with radiusKm');
    return {
      geometry: geometry === undefined ? undefined : new InlineGeometryReader().read(geometry, 'geometry'),
    };
  }
  if (geometry !== undefined) throw invalid('geometry', 'cannot be given with townId');
  if (radiusKm === undefined) throw invalid('radiusKm', 'is required with townId');
  const town = (await towns()).byId(townId);
  if (!town) throw invalid('townId', 'must be the id of a town that /towns gave');
  return { geometry: outlineOf({ centre: [town.longitude, town.latitude], radiusKm }), town: town.name };
}

@Injectable()
export class PlacesService {
  constructor(
    private readonly database: Database,
    private readonly places: PlacesRepository,
    private readonly defaults: ConsumerDefaults,
  ) {}

  async searchTowns({ q, country }: TownQuery): Promise<TownView[]> {
    const home = country === undefined ? this.defaults.country : countryOf(country);
    if (country && !home)
      throw invalid('country', `must be an ISO 3166-1 code such as ES, not ${quote(country)}`);
    const gazetteer = await towns();
    return gazetteer
      .search(q, PLACE_LIMITS.townsFound, home)
      .map((town) => ({ ...town, landmark: gazetteer.landmarkOf(town) }));
  }

  /** Whether a public place or a town is called so. The pages add a radius to a town's name. */
  async isPublicName(name: string): Promise<boolean> {
    const town = name.replace(/ \([\d.,]+ km\)$/, '');
    const isAmong = (found: { name: string }[], wanted: string): boolean =>
      found.some((one) => one.name === wanted);
    return (
      isAmong(await this.places.list({ q: name }, true, LIMITS.pageSize), name) ||
      isAmong((await towns()).search(town, LIMITS.pageSize), town)
    );
  }

  async list(query: PlaceQuery, viewer: Viewer): Promise<Page<PlaceSummary>> {
    return Page.of(await this.places.list(query, viewer === 'public', query.size + 1), query).map(summaryOf);
  }

  async get(id: string, viewer: Viewer): Promise<PlaceView> {
    const place = await this.places.find(id);
    if (!place || (viewer === 'public' && !place.isPublic)) throw notFound('place');
    return viewOf(place);
  }

  async create(input: PlaceInput): Promise<PlaceView> {
    const { geometry, town } = await shapeIn(input);
    const name = input.name ?? town;
    if (!geometry) throw invalid('geometry', 'is required, unless townId and radiusKm are given');
    if (!name) throw invalid('name', 'is required');
    return this.database.transaction(async (transaction) => {
      const id = await this.places.insert(transaction, name, input.public ?? true, geometry);
      await this.assertWithinLimit(transaction);
      return viewOf(found(await this.places.find(id, transaction), 'place'));
    });
  }

  async update(id: string, input: PlaceInput): Promise<PlaceView> {
    await this.places.update(id, input.name, input.public, (await shapeIn(input)).geometry);
    return this.get(id, 'operator');
  }

  async delete(id: string): Promise<void> {
    if (!(await this.places.delete(id))) throw notFound('place');
  }

  addCodeSet(input: CodeSetPlacesInput): Promise<CodeSetPlacesView> {
    const type = readType(input.type);
    return this.database.transaction(async (transaction) => {
      const codes = await this.places.namedCodesOf(transaction, type, PLACE_LIMITS.places + 1);
      if (codes.length === 0)
        throw invalid(
          'type',
          `must be an imported code set whose shapes have names, not ${quote(input.type)}`,
        );
      await this.places.saveCodes(transaction, codes, input.public ?? false);
      await this.assertWithinLimit(transaction);
      return { places: codes.length };
    });
  }

  deleteCodeSet(type: string): Promise<void> {
    return this.places.deleteCodesOf(readType(type));
  }

  private async assertWithinLimit(transaction: Transaction): Promise<void> {
    if ((await this.places.count(transaction)) > PLACE_LIMITS.places)
      throw new Problem('conflict', `There may be at most ${PLACE_LIMITS.places} named places.`);
  }
}
