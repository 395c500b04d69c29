import type { Geometry } from 'geojson';
import { CodeKey, Geocode, HIERARCHY_TYPES, keyOf } from '../../matching/codes';
import type { Area } from '../../matching/places';
import { invalid, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { CapArea, CapInfo } from '../document/cap-alert';
import { CIRCLE_VERTICES, outlineOf } from './circle';
import { asLine } from './wording';

/** The US National Weather Service has put lists of these into one value. */
const LISTED_TYPES = ['FIPS6', 'SAME', 'UGC'];
/** By the number of dots in the code. */
const HASC_LEVELS = ['ISO2', 'HASC1', 'HASC2'];

function geocodesOf({ geocodes }: Pick<CapArea, 'geocodes'>): Geocode[] {
  return geocodes.flatMap(({ valueName, value }) => {
    const type = valueName.toUpperCase();
    if (type === 'HASC')
      return { type: HASC_LEVELS.at(value.split('.', HASC_LEVELS.length + 1).length - 1) ?? 'HASC2', value };
    return (LISTED_TYPES.includes(type) ? value.split(/\s+/, LIMITS.notificationAreas + 1) : [value]).map(
      (value) => ({ type, value }),
    );
  });
}

function usableKeyOf(geocode: Geocode): CodeKey | undefined {
  return Math.max(geocode.type.length, geocode.value.length) <= LIMITS.nameLength
    ? keyOf(geocode)
    : undefined;
}

export function codeKeysOf(infos: CapInfo[]): CodeKey[] {
  const geocodes: Geocode[] = [];
  for (const pair of infos.flatMap(({ areas }) => areas).flatMap((area) => area.geocodes)) {
    if (geocodes.push(...geocodesOf({ geocodes: [pair] })) > LIMITS.notificationAreas)
      throw invalid('info', `may hold at most ${LIMITS.notificationAreas} areas and geocodes in all`);
  }
  return [...new Set(geocodes.flatMap((geocode) => usableKeyOf(geocode) ?? []))];
}

function verticesOf({ polygons, circles }: CapArea): number {
  return polygons.reduce((sum, ring) => sum + ring.length, circles.length * CIRCLE_VERTICES);
}

function geometryOf({ polygons, circles }: CapArea): Geometry | undefined {
  const geometries = [
    ...polygons.map((ring): Geometry => ({ type: 'Polygon', coordinates: [ring] })),
    ...circles.map(outlineOf),
  ];
  return geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries.at(0);
}

/** Turns the areas of one alert, which have many codes each, into the core's, which have one. */
export class AreaMapper {
  private spareVertices: number;
  private readonly shapelessTypes = new Set<string>();

  constructor(
    infos: CapInfo[],
    private readonly shaped: { has(key: CodeKey): boolean },
    private readonly warnings: string[],
  ) {
    const areas = infos.flatMap((info) => info.areas);
    this.spareVertices = areas.reduce<number>((spare, area) => spare - verticesOf(area), LIMITS.vertices);
    if (this.spareVertices < 0) throw invalid('info', `is past the limit of ${LIMITS.vertices} vertices`);
    if (areas.length > LIMITS.notificationAreas)
      throw invalid('info', `may hold at most ${LIMITS.notificationAreas} areas and geocodes in all`);
  }

  map(area: CapArea, path: string): Area[] {
    const name = asLine(area.areaDesc) || undefined;
    const geometry = geometryOf(area);
    const codes = this.codesOf(area, path);
    if (!geometry) {
      if (codes.size === 0)
        this.warnings.push(`${path}: has no polygon, circle or geocode, so it matches nobody's areas`);
      for (const [key, { type }] of codes) if (!this.shaped.has(key)) this.warnOfShapeless(type, path);
      return codes.size === 0 ? [{ name }] : [...codes.values()].map((geocode) => ({ name, geocode }));
    }

    // A code that stands for a shape would widen the polygon, unless the polygon is beside it.
    const widening = new Set(
      [...codes]
        .filter(([key, { type }]) => this.shaped.has(key) || HIERARCHY_TYPES.includes(type))
        .map(([key]) => key),
    );
    const copied = Math.max(widening.size - 1, 0) * verticesOf(area);
    if (copied <= this.spareVertices) this.spareVertices -= copied;
    else {
      widening.clear();
      this.warnings.push(
        `${path}: is too detailed to be narrowed, so its geocodes count with their whole shapes`,
      );
    }
    const coded = [...codes].map(([key, geocode]) => ({
      name,
      geocode,
      geometry: widening.has(key) ? geometry : undefined,
    }));
    return widening.size > 0 ? coded : [{ name, geometry }, ...coded];
  }

  private codesOf(area: CapArea, path: string): Map<CodeKey, Geocode> {
    const codes = new Map<CodeKey, Geocode>();
    for (const geocode of geocodesOf(area)) {
      const key = usableKeyOf(geocode);
      if (key) codes.set(key, geocode);
      else
        this.warnings.push(
          `${path}.geocode: ${quote(geocode.value)} is not a usable code of ${quote(geocode.type)}, and was left out`,
        );
    }
    return codes;
  }

  private warnOfShapeless(type: string, path: string): void {
    if (this.shapelessTypes.has(type)) return;
    this.shapelessTypes.add(type);
    this.warnings.push(
      `${path}.geocode: ${type} codes with no registered shape match only codes of their own kind`,
    );
  }
}
