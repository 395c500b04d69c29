import type { Geometry, Position } from 'geojson';
import type { ZipEntry } from '../../platform/archive/zip';
import { invalid } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { polygonsOf } from '../geometry/rings';
import { ByteReader, damaged } from './byte-reader';
import { featureBudget } from './source';

// The layout is that of the ESRI Shapefile Technical Description of 1998.

export const SHP_CODE = 9994;
const HEADER_BYTES = 100;
const [NULL_SHAPE, POINT, POLYLINE, POLYGON, MULTIPOINT] = [0, 1, 3, 5, 8];
const FIRST_3D_TYPE = 31;

function geometryOf(record: Buffer, path: string): Geometry | null {
  const need = (bytes: number): void => {
    if (bytes > record.length) throw invalid(path, 'has a geometry that is cut short');
  };
  const wholeAt = (offset: number): number => {
    need(offset + 4);
    return record.readUInt32LE(offset);
  };
  const positionsAt = (offset: number, length: number): Position[] => {
    need(offset + 16 * length);
    featureBudget().spend(length, path);
    return Array.from({ length }, (_, index) => [
      record.readDoubleLE(offset + 16 * index),
      record.readDoubleLE(offset + 16 * index + 8),
    ]);
  };
  const parts = (): Position[][] => {
    const length = wholeAt(36);
    const positions = positionsAt(44 + 4 * length, wholeAt(40));
    featureBudget().spend(length, path);
    const starts = Array.from({ length }, (_, index) => wholeAt(44 + 4 * index));
    if (starts.some((start, index) => start < starts[index - 1]))
      throw invalid(path, 'has its parts out of order');
    return starts
      .map((start, index) => positions.slice(start, starts[index + 1]))
      .filter((part) => part.length > 0);
  };

  const type = record.length === 0 ? NULL_SHAPE : wholeAt(0);
  // Heights add 10 to the type, and measures 20. Both come after the positions.
  switch (type < FIRST_3D_TYPE ? type % 10 : type) {
    case NULL_SHAPE:
      return null;
    case POINT:
      return { type: 'Point', coordinates: positionsAt(4, 1)[0] };
    case MULTIPOINT:
      return { type: 'MultiPoint', coordinates: positionsAt(40, wholeAt(36)) };
    case POLYLINE:
      return { type: 'MultiLineString', coordinates: parts() };
    case POLYGON: {
      const coordinates = polygonsOf(parts());
      return coordinates.length === 1
        ? { type: 'Polygon', coordinates: coordinates[0] }
        : { type: 'MultiPolygon', coordinates };
    }
    default:
      throw invalid(path, `has the shape type ${type}, which is not a point, a line or a polygon`);
  }
}

/** Where each record begins. An editor that rewrites a shape leaves unused bytes, which only the index skips. */
async function offsetsIn(shx: ZipEntry): Promise<Uint32Array> {
  const index = await shx.read();
  if (index.length < HEADER_BYTES || index.length < 2 * index.readUInt32BE(24))
    throw damaged(shx.name, 'it is cut short');
  const length = Math.floor((index.length - HEADER_BYTES) / 8);
  return Uint32Array.from({ length }, (_, record) => 2 * index.readUInt32BE(HEADER_BYTES + 8 * record));
}

/** The geometries of a .shp, one at a time. */
export async function* readShp(
  shp: ZipEntry,
  shx: ZipEntry | undefined,
): AsyncGenerator<{ path: string; geometry: Geometry | null }> {
  const reader = new ByteReader(shp);
  const header = await reader.take(HEADER_BYTES);
  if (header.readInt32BE(0) !== SHP_CODE) throw damaged(shp.name, 'it does not begin as a Shapefile does');
  const offsets = shx && shx.size <= 4 * LIMITS.largeBodyBytes ? await offsetsIn(shx) : undefined;
  const end = 2 * header.readUInt32BE(24);

  for (let [record, offset] = [0, HEADER_BYTES]; offsets ? record < offsets.length : offset < end; record++) {
    const start = offsets?.[record] ?? offset;
    if (start < offset || start - offset > LIMITS.largeBodyBytes)
      throw damaged(shp.name, 'its records are out of order, so export the layer again');
    const length = 2 * (await reader.take(start - offset + 8)).readUInt32BE(start - offset + 4);
    const path = `${shp.name}, feature ${record + 1}`;
    if (length > LIMITS.largeBodyBytes) throw invalid(path, `is larger than ${LIMITS.largeBodyBytes} bytes`);
    yield { path, geometry: geometryOf(await reader.take(length), path) };
    offset = start + 8 + length;
  }
  await reader.finish();
}
