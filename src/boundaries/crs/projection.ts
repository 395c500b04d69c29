import { createRequire } from 'node:module';
import type Proj4 from 'proj4';
import { boxesOverlap } from '../../matching/geometry/box';
import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { invalid } from '../../platform/errors/problem';
import type { Datum } from './datums';

/** What proj4 makes of a definition. */
export type Projection = InstanceType<typeof Proj4.Proj> & {
  projName: string;
  a: number;
  b: number;
  x0: number;
  long0: number;
  units?: string;
  from_greenwich?: number;
  datum_params?: (string | number)[] | null;
};

let library: typeof Proj4 | undefined;

/** Loaded on first use, and without a pause, since an area is read in one go. */
function proj4(): typeof Proj4 {
  return (library ??= createRequire(__filename)('proj4') as typeof Proj4);
}

export function parseProjection(definition: string): Projection {
  return new (proj4().Proj)(definition) as Projection;
}

/** A tenth of a millimetre. */
const rounded = (degrees: number): number => Math.round(degrees * 1e9) / 1e9;

/** Krovak is also written as positive westings and southings, in either order. A southing is always the larger. */
function krovakEastNorth(x: number, y: number): number[] {
  return x > 0 && y > 0 ? [-Math.min(x, y), -Math.max(x, y)] : [x, y];
}

function shifter(
  ellipsoid: string,
  { shift, regions = [] }: Omit<Datum, 'names'>,
): (point: number[]) => number[] {
  if (!shift) return (point) => point;
  const converterFor = (parameters: string): Proj4.Converter =>
    proj4()(`${ellipsoid} +towgs84=${parameters}`, 'WGS84');
  const general = converterFor(shift);
  const regional = regions.map(([box, parameters]) => ({ box, converter: converterFor(parameters) }));
  return ([x, y]) =>
    (regional.find(({ box }) => boxesOverlap(box, [x, y, x, y]))?.converter ?? general).forward([x, y]);
}

/** Undoes the projection, and then shifts the datum by the parameters that fit where the point lies. */
export function toDegreesFrom(name: string, projection: Projection, datum: Omit<Datum, 'names'>): ToDegrees {
  const ellipsoid = `+proj=longlat +a=${projection.a} +b=${projection.b}`;
  const unshifted = parseProjection(ellipsoid);
  projection.datum = unshifted.datum;
  const unproject = proj4()(projection, unshifted);
  const isAbout = (meridian: number): boolean =>
    projection.projName === 'longlat' || Math.round((projection.long0 * 180) / Math.PI) === meridian;
  const regions = datum.regions?.filter(([, , meridian]) => meridian === undefined || isAbout(meridian));
  const shift = shifter(ellipsoid, { ...datum, regions });
  const isKrovak = /krovak/i.test(projection.projName);
  const hasDistantOrigin = isKrovak || projection.x0 >= 100_000;
  const sign = projection.axis === 'wsu' && !isKrovak ? -1 : 1;

  return (x, y, path) => {
    if (hasDistantOrigin && Math.abs(x) <= 180 && Math.abs(y) <= 90)
      throw invalid(path, `[${x}, ${y}] looks like degrees (EPSG:4326), but is said to be in ${name}`);
    const isFinite = Number.isFinite(x) && Number.isFinite(y);
    const point = isFinite ? unproject.forward(isKrovak ? krovakEastNorth(x, y) : [sign * x, sign * y]) : [];
    if (!(Math.abs(point[0]) <= 180.001 && Math.abs(point[1]) <= 90))
      throw invalid(path, `[${x}, ${y}] is not a place in ${name}`);
    return shift(point).map(rounded);
  };
}
