import type { Shape } from '../matching/geometry/shape';
import { Gazetteer, kmBetween } from './gazetteer';

/** A town by which a reader can tell where an area is. */
export interface Locality {
  town: string;
  /** The area reaches so far beyond the town that "near" would tell many in it that they are safe. */
  isWide: boolean;
}

const NEAR_KM = 25;
/** Across more than this, no one town says where an area is. */
const WIDEST_KM = 1500;
const TOWNS_TRIED = 200;

/** The largest town in the shape, or else the nearest to a small one. Undefined at sea and in the wild. */
export function localityOf(shape: Shape, gazetteer: Gazetteer): Locality | undefined {
  const [west, south, east, north] = shape.box;
  const across = kmBetween([west, south], [east, north]);
  if (across > WIDEST_KM) return undefined;
  const isWide = across > 2 * NEAR_KM;
  const town =
    gazetteer.largestIn(shape.box, ([x, y]) => shape.locate([x, y, x, y]) !== 'outside', TOWNS_TRIED) ??
    (isWide ? undefined : gazetteer.nearest([(west + east) / 2, (south + north) / 2], NEAR_KM));
  return town && { town: town.name, isWide };
}
