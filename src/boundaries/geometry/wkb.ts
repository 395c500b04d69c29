import type { Geometry, Position } from 'geojson';
import { invalid } from '../../platform/errors/problem';
import { DEEPEST_NESTING, SimpleFeature, toGeoJson, TYPES, VertexBudget } from './simple-features';

/** Before ISO added thousands to the type for heights and measures, these bits said so. */
const [HAS_Z, HAS_M] = [0x80000000, 0x40000000];

/** Reads well-known binary. Heights and measures are dropped. */
export function readWkb(bytes: Uint8Array, budget: VertexBudget, path: string): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  const advance = (length: number): number => {
    if (offset + length > bytes.length) throw invalid(path, 'has a geometry that is cut short');
    return (offset += length) - length;
  };

  const feature = (depth: number): SimpleFeature => {
    const isLittleEndian = view.getUint8(advance(1)) === 1;
    const code = view.getUint32(advance(4), isLittleEndian);
    const isoCode = code & ~(HAS_Z | HAS_M);
    const type = TYPES.at(isoCode % 1000);
    if (!type || isoCode >= 4000 || depth > DEEPEST_NESTING)
      throw invalid(path, `has a geometry of the unknown type ${code}`);
    const dimensions =
      [2, 3, 3, 4][Math.floor(isoCode / 1000)] + [HAS_Z, HAS_M].filter((flag) => code & flag).length;

    const list = <T>(read: () => T): T[] => {
      const length = view.getUint32(advance(4), isLittleEndian);
      budget.spend(length, path);
      return Array.from({ length }, read);
    };
    const position = (): Position => {
      const at = advance(8 * dimensions);
      return [view.getFloat64(at, isLittleEndian), view.getFloat64(at + 8, isLittleEndian)];
    };
    const ring = (): SimpleFeature => ({ type: 'LINESTRING', positions: list(position), parts: [] });

    // An empty point is written as one that is not a number.
    if (type === 'POINT')
      return { type, positions: [position()].filter(([x]) => !Number.isNaN(x)), parts: [] };
    if (type === 'LINESTRING' || type === 'CIRCULARSTRING') return { ...ring(), type };
    const hasRings = type === 'POLYGON' || type === 'TRIANGLE';
    return { type, positions: [], parts: list(hasRings ? ring : () => feature(depth + 1)) };
  };
  return toGeoJson(feature(0), budget, path);
}
