import type { Geometry, Position } from 'geojson';
import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { invalid, quote } from '../../platform/errors/problem';
import { systemByName } from '../crs/named-system';
import { DEEPEST_NESTING, SimpleFeature, toGeoJson, TYPES, VertexBudget } from './simple-features';

const TAG = `(${TYPES.join('|')})\\s*(?:(?:ZM|Z|M)\\s*)?(?=\\(|EMPTY)`;
const NUMBER = '[-+]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[-+]?\\d+)?';

/** Finds where a geometry begins. */
export const WKT_START = new RegExp(
  `\\b(?:SRID=\\d+\\s*;\\s*)?${TAG}(?:EMPTY|[(\\s]+(?:[-+.\\d]|[A-Z]{5,}\\s*[ZM]*\\s*\\(|$))`,
  'i',
);

const token = (pattern: string): RegExp => new RegExp(`\\s*${pattern}`, 'iy');
const TOKENS = {
  srid: token('SRID=(-?\\d+)\\s*;'),
  tag: token(TAG),
  empty: token('EMPTY'),
  open: token('\\('),
  close: token('\\)'),
  comma: token(','),
  position: token(`(${NUMBER})\\s+(${NUMBER})(?:\\s+(?:${NUMBER}|NaN)){0,2}`),
  end: token('(?:;\\s*)?$'),
};

/** What a part is when it has no tag of its own. Any other is a line. */
const UNTAGGED: Partial<Record<SimpleFeature['type'], SimpleFeature['type']>> = {
  MULTIPOLYGON: 'POLYGON',
  MULTISURFACE: 'POLYGON',
  POLYHEDRALSURFACE: 'POLYGON',
  TIN: 'POLYGON',
};

/** Reads WKT, or PostGIS's EWKT, which names its system. Heights and measures are dropped. */
export function readWkt(
  text: string,
  budget: VertexBudget,
  path: string,
): { geometry: Geometry; system?: ToDegrees } {
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };
  const fail = (expected: string): never => {
    const rest = text
      .slice(offset, offset + 30)
      .trim()
      .toWellFormed();
    throw invalid(
      path,
      `is not valid WKT: expected ${expected} at character ${offset + 1}, not ${rest ? quote(rest) : 'the end'}`,
    );
  };
  const position = (): Position | undefined => {
    const match = take(TOKENS.position);
    return match ? [Number(match[1]), Number(match[2])] : undefined;
  };

  const feature = (untagged: SimpleFeature['type'] | undefined, depth: number): SimpleFeature => {
    if (depth > DEEPEST_NESTING) fail('fewer brackets');
    const tag = take(TOKENS.tag)?.[1].toUpperCase() as SimpleFeature['type'] | undefined;
    const type = tag ?? untagged ?? fail('a type such as POLYGON or POINT');
    const read: SimpleFeature = { type, positions: [], parts: [] };
    if (take(TOKENS.empty)) return read;
    if (!take(TOKENS.open)) fail('a bracket, or two numbers with a space between them');
    do {
      budget.spend(1, path);
      const next = read.parts.length === 0 ? position() : undefined;
      if (next) read.positions.push(next);
      else if (read.positions.length > 0) fail('two numbers with a space between them');
      else
        read.parts.push(
          feature(type === 'GEOMETRYCOLLECTION' ? undefined : (UNTAGGED[type] ?? 'LINESTRING'), depth + 1),
        );
    } while (take(TOKENS.comma));
    if (!take(TOKENS.close)) fail('a comma or a closing bracket');
    return read;
  };

  const srid = Number(take(TOKENS.srid)?.[1]);
  const geometry = toGeoJson(feature(undefined, 0), budget, path);
  if (!take(TOKENS.end)) fail('the end');
  return { geometry, system: srid > 0 ? systemByName(`SRID=${srid}`, path) : undefined };
}
