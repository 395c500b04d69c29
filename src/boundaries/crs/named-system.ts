import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { invalid, quote } from '../../platform/errors/problem';
import { DEGREE_CODES, epsgSystem } from './epsg';
import { parseProjection, toDegreesFrom } from './projection';

const WGS_84 = /(CRS:?84h?|WGS ?84)$/i;
/** As in `25830`, `EPSG:25830`, `urn:ogc:def:crs:EPSG::25830` and `http://www.opengis.net/def/crs/EPSG/0/25830`. */
const CODE = /(?:^|(?:EPSG|ESRI|SRID)(?:[:/][\d.]*[:/]|\.xml#|[:=_ ]*))(\d{4,6})$/i;
/** As in `urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837` and `EPSG:25832+7837`. */
const WITH_HEIGHTS = /(?<=\d)(,crs:.*|\+\d+)$/;

export const AS_DEGREES: ToDegrees = (x, y) => [x, y];

const converters = new Map<number, ToDegrees>(DEGREE_CODES.map((code) => [code, AS_DEGREES]));

export function systemByCode(code: number): ToDegrees | undefined {
  const system = !converters.has(code) && epsgSystem(code);
  if (system) converters.set(code, toDegreesFrom(`EPSG:${code}`, parseProjection(system[0]), system[1]));
  return converters.get(code);
}

export function systemByName(name: string, path: string): ToDegrees {
  const ending = name.slice(-100).trim().replace(WITH_HEIGHTS, '');
  const system = WGS_84.test(ending) ? AS_DEGREES : systemByCode(Number(CODE.exec(ending)?.[1]));
  if (system) return system;
  throw invalid(
    path,
    `is ${quote(name)}, which is not a known EPSG code; convert the coordinates to WGS 84 longitude and latitude ` +
      '(EPSG:4326), or use a Shapefile or GeoPackage, which defines its system',
  );
}

/** Reads the `crs` member that GeoJSON had before RFC 7946. */
export function systemOfMember(crs: unknown, path: string): ToDegrees {
  const { name, code, href } = (crs as { properties?: Record<string, unknown> | null }).properties ?? {};
  const named = typeof crs === 'object' ? (name ?? code ?? href) : crs;
  return systemByName(typeof named === 'string' ? named : quote(named ?? crs), path);
}
