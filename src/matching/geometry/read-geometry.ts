import type { Geometry, Position } from 'geojson';
import { invalid, pathTo, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { crossesAntimeridian, windsRoundGlobeRepeatedly } from './antimeridian';

type Members = Record<string, unknown>;

/** Gives WGS 84 longitude and latitude for a position in some coordinate system, or refuses it. */
export type ToDegrees = (x: number, y: number, path: string) => Position;

const GEOMETRY_TYPES =
  'Point, MultiPoint, LineString, MultiLineString, Polygon, MultiPolygon or GeometryCollection';
/** Reprojection leaves coordinates such as 180.00000000000006. */
const ROUNDING_SLACK = 1e-7;
const MOST_WARNINGS_KEPT = 1000;

function membersOf(value: unknown, path: string): Members {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Members;
  throw invalid(path, `must be a GeoJSON object, not ${quote(value)}`);
}

function listOf<T>(
  value: unknown,
  path: string,
  what: string,
  read: (item: unknown, path: string) => T,
): T[] {
  if (!Array.isArray(value)) throw invalid(path, `must be a list of ${what}, not ${quote(value)}`);
  if (value.length === 0) throw invalid(path, 'is empty, so it could match nothing');
  return value.map((item, index) => read(item, pathTo(path, index)));
}

function outOfRange(longitude: number, latitude: number): string {
  if (Math.abs(longitude) > 360 || Math.abs(latitude) > 360) {
    return `[${longitude}, ${latitude}] looks projected; convert it to WGS 84 longitude and latitude in degrees`;
  }
  return Math.abs(longitude) > 180
    ? `longitude ${longitude} is outside -180 to 180`
    : `latitude ${latitude} is outside -90 to 90; longitude comes first`;
}

/** Reads the GeoJSON of one request, counting its vertices against one limit. */
export class GeometryReader {
  readonly warnings: string[] = [];
  vertices = 0;
  private system?: ToDegrees;

  /** `systemOf` reads a `crs` member. */
  constructor(private readonly systemOf: (crs: unknown, path: string) => ToDegrees) {}

  /** Gives a plain two-dimensional geometry in WGS 84 with closed rings, whatever it came wrapped in. */
  read(value: unknown, path: string, inherited?: ToDegrees): Geometry {
    const members = membersOf(value, path);
    const { crs = null } = members;
    const system = crs === null ? inherited : this.systemOf(crs, pathTo(path, 'crs'));
    if (members.type === 'Feature') {
      if (members.geometry === undefined || members.geometry === null) {
        throw invalid(pathTo(path, 'geometry'), 'is missing, so the feature could match nothing');
      }
      return this.read(members.geometry, pathTo(path, 'geometry'), system);
    }
    if (members.type === 'FeatureCollection') {
      const geometries = listOf(members.features, pathTo(path, 'features'), 'features', (item, at) =>
        this.read(item, at, system),
      );
      return geometries.length === 1 ? geometries[0] : { type: 'GeometryCollection', geometries };
    }
    return this.bare(members, path, system);
  }

  private bare({ type, coordinates, geometries }: Members, path: string, system?: ToDegrees): Geometry {
    this.system = system;
    const at = pathTo(path, 'coordinates');
    switch (type) {
      case 'Point':
        return { type, coordinates: this.position(coordinates, at) };
      case 'MultiPoint':
        return { type, coordinates: listOf(coordinates, at, 'positions', this.position) };
      case 'LineString':
        return { type, coordinates: this.line(coordinates, at) };
      case 'MultiLineString':
        return { type, coordinates: listOf(coordinates, at, 'lines', this.line) };
      case 'Polygon':
        return { type, coordinates: this.polygon(coordinates, at) };
      case 'MultiPolygon':
        return { type, coordinates: listOf(coordinates, at, 'polygons', this.polygon) };
      case 'GeometryCollection':
        return {
          type,
          geometries: listOf(geometries, pathTo(path, 'geometries'), 'geometries', (item, at) =>
            this.read(item, at, system),
          ),
        };
      default:
        throw invalid(
          pathTo(path, 'type'),
          `must be Feature, FeatureCollection, ${GEOMETRY_TYPES}, not ${quote(type)}`,
        );
    }
  }

  private readonly position = (value: unknown, path: string): Position => {
    const [x, y] = Array.isArray(value) ? (value as unknown[]) : [];
    if (typeof x !== 'number' || typeof y !== 'number' || Number.isNaN(x) || Number.isNaN(y)) {
      throw invalid(path, `must be a position of two numbers, [longitude, latitude], not ${quote(value)}`);
    }
    const [longitude, latitude] = this.system?.(x, y, path) ?? [x, y];
    if (Math.abs(longitude) > 180 + ROUNDING_SLACK || Math.abs(latitude) > 90 + ROUNDING_SLACK) {
      throw invalid(path, outOfRange(longitude, latitude));
    }
    if (++this.vertices > LIMITS.vertices)
      throw invalid(path, `is past the limit of ${LIMITS.vertices} vertices`);
    return [Math.max(-180, Math.min(180, longitude)), Math.max(-90, Math.min(90, latitude))];
  };

  private readonly line = (value: unknown, path: string): Position[] => {
    const line = listOf(value, path, 'positions', this.position);
    if (line.length < 2) throw invalid(path, 'is a line, and needs at least two positions');
    return this.checkCrossing(line, path);
  };

  private readonly ring = (value: unknown, path: string): Position[] => {
    const ring = listOf(value, path, 'positions', this.position);
    const isAt = (a: Position, b: Position): boolean => a[0] === b[0] && a[1] === b[1];
    const second = ring.find((position) => !isAt(position, ring[0]));
    if (!second || ring.every((position) => isAt(position, ring[0]) || isAt(position, second))) {
      throw invalid(path, 'is a ring, and needs at least three different positions');
    }
    if (!isAt(ring[0], ring[ring.length - 1])) {
      this.warn(`${path}: the ring was not closed, so its last position was joined to its first`);
      ring.push(ring[0]);
    }
    return this.checkCrossing(ring, path);
  };

  private readonly polygon = (value: unknown, path: string): Position[][] =>
    listOf(value, path, 'rings', this.ring);

  private warn(warning: string): void {
    if (this.warnings.length < MOST_WARNINGS_KEPT) this.warnings.push(warning);
  }

  private checkCrossing(positions: Position[], path: string): Position[] {
    if (!crossesAntimeridian(positions)) return positions;
    if (windsRoundGlobeRepeatedly(positions)) throw invalid(path, 'winds round the globe more than twice');
    this.warn(`${path}: an edge spans more than 180° of longitude, so it is taken to cross the antimeridian`);
    return positions;
  }
}
