import type { Geometry } from 'geojson';
import { CodeKey, Geocode, setOf } from '../../matching/codes';
import { Effort } from '../../matching/effort';
import { finestShapes, Shaped } from '../../matching/finest-shapes';
import type { Area } from '../../matching/places';
import { invalid, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { CapArea, CapInfo } from '../document/cap-alert';
import { readHole } from '../document/read-shapes';
import { geocodesIn, isDrawn, isHole, outlinesItsBlock, usableKeyOf, usesFireZones } from './area-codes';
import { CIRCLE_VERTICES, outlineOf } from './circle';
import { withHoles } from './holes';
import { asLine } from './wording';

/** The distinct codes. A national bulletin repeats the same few hundred in each of its blocks. */
export function codeKeysOf(infos: CapInfo[]): CodeKey[] {
  const keys = new Set<CodeKey>();
  let count = 0;
  for (const info of infos) {
    const hasFireZones = usesFireZones(info);
    for (const pair of info.areas.flatMap(({ geocodes }) => geocodes)) {
      const geocodes = geocodesIn(pair, hasFireZones);
      for (const key of geocodes.map(usableKeyOf)) if (key) keys.add(key);
      count += geocodes.length;
      if (keys.size > LIMITS.notificationAreas || geocodes.length > LIMITS.notificationAreas)
        throw invalid('info', `may hold at most ${LIMITS.notificationAreas} different geocodes`);
      if (count > LIMITS.alertGeocodes)
        throw invalid('info', `may hold at most ${LIMITS.alertGeocodes} geocodes, counting repeated ones`);
    }
  }
  return [...keys];
}

function verticesOf({ polygons, circles, geocodes }: CapArea): number {
  const inHoles = geocodes
    .filter(isHole)
    .map(({ value }) => value.split(',', LIMITS.vertices + 2).length - 1);
  return [...polygons.map((ring) => ring.length), ...inHoles].reduce(
    (sum, vertices) => sum + vertices,
    circles.length * CIRCLE_VERTICES,
  );
}

/** What an area takes from the block that it is in. */
interface Context {
  group?: number;
  hasFireZones: boolean;
  /** Its own geometry or a sibling's says where it is. */
  isOutlined: boolean;
  /** It has only a name, which may be that of a sibling's geometry. */
  isCaption: boolean;
}

function contextsOf(info: CapInfo): [CapArea, Context][] {
  const { areas } = info;
  const hasFireZones = usesFireZones(info);
  const outline = areas.findIndex(outlinesItsBlock);
  const hasDrawing = areas.some(isDrawn);
  return areas.map((area, index) => {
    const isShared = outline >= 0 && (outlinesItsBlock(area) || !isDrawn(area));
    const context = {
      group: isShared ? outline : area.geocodes.length > 0 ? index : undefined,
      hasFireZones,
      isOutlined: isShared || isDrawn(area),
      isCaption: hasDrawing && area.geocodes.length === 0,
    };
    return [area, context];
  });
}

/**
 * Turns the areas of one alert, which have many codes each, into the core's, which have one. Those that come of one
 * area share a `group`, so that matching can choose the finest shape that is at hand by then.
 */
export class AreaMapper {
  private readonly contexts: Map<CapArea, Context>;
  private readonly shapelessTypes = new Set<string>();
  private readonly effort = new Effort(LIMITS.areaSteps);

  constructor(
    infos: CapInfo[],
    private readonly shaped: Shaped,
    private readonly warnings: string[],
  ) {
    const areas = infos.flatMap((info) => info.areas);
    if (areas.length > LIMITS.notificationAreas)
      throw invalid('info', `may hold at most ${LIMITS.notificationAreas} areas`);
    let vertices = 0;
    if (areas.some((area) => (vertices += verticesOf(area)) > LIMITS.vertices))
      throw invalid('info', `is past the limit of ${LIMITS.vertices} vertices`);
    this.contexts = new Map(infos.flatMap(contextsOf));
  }

  /** Whether some area has neither a geometry nor any code with a shape, so that it reaches nobody by a point. */
  get unplaced(): boolean {
    return [...this.contexts].some(([{ geocodes }, { isOutlined, isCaption, hasFireZones }]) => {
      if (isOutlined || isCaption) return false;
      const codes = geocodes.flatMap((pair) => geocodesIn(pair, hasFireZones));
      const keys = codes.flatMap((geocode) => usableKeyOf(geocode) ?? []);
      return finestShapes(keys, this.shaped).outlined.size === 0;
    });
  }

  /** `area` is one of those of the blocks that the mapper was made with. */
  map(area: CapArea, path: string): Area[] {
    const context = this.contexts.get(area);
    if (!context) throw new Error(`${path} is not in the blocks of this mapper.`);
    const { group, hasFireZones, isOutlined } = context;
    const name = asLine(area.areaDesc) || undefined;
    const geometry = this.geometryOf(area, path);
    const codes = this.codesOf(area, hasFireZones, path);
    if (!isOutlined) this.warnOfShapeless(codes, path);
    const coded = [...codes.values()].map((geocode) => ({ name, geocode, group }));
    return geometry || coded.length === 0 ? [{ name, geometry, group }, ...coded] : coded;
  }

  private geometryOf(area: CapArea, path: string): Geometry | undefined {
    const warn = (detail: string): number => this.warnings.push(`${path}.geocode: a hole ${detail}`);
    const holes = area.geocodes.filter(isHole).flatMap(({ value }) => readHole(value, warn));
    const { polygons, strays } = withHoles(area.polygons, holes, this.effort);
    if (strays > 0) warn("was left out, as it was not found to lie within one of the area's polygons");
    const geometries = [
      ...polygons.map((coordinates): Geometry => ({ type: 'Polygon', coordinates })),
      ...area.circles.map(outlineOf),
    ];
    return geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries.at(0);
  }

  private codesOf(area: CapArea, hasFireZones: boolean, path: string): Map<CodeKey, Geocode> {
    const codes = new Map<CodeKey, Geocode>();
    for (const geocode of area.geocodes.flatMap((pair) => geocodesIn(pair, hasFireZones))) {
      const key = usableKeyOf(geocode);
      if (key) codes.set(key, geocode);
      else
        this.warnings.push(
          `${path}.geocode: ${quote(geocode.value)} is not a usable code of ${quote(geocode.type)}, and was left out`,
        );
    }
    return codes;
  }

  /** Counties that all have shapes make up for zones that have none. */
  private warnOfShapeless(codes: Map<CodeKey, Geocode>, path: string): void {
    if (codes.size === 0)
      this.warnings.push(`${path}: has no polygon, circle or geocode, so it matches nobody's areas`);
    const shapeless = [...codes].filter(([key]) => !this.shaped.has(key));
    const lacking = new Set(shapeless.map(([key]) => setOf(key)));
    if ([...codes.keys()].some((key) => !lacking.has(setOf(key)))) return;
    for (const [, { type }] of shapeless) {
      if (this.shapelessTypes.has(type)) continue;
      this.shapelessTypes.add(type);
      this.warnings.push(
        `${path}.geocode: ${type} codes with no registered shape match only codes of their own kind`,
      );
    }
  }
}
