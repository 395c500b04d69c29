import type { Geometry, Position } from 'geojson';
import { invalid } from '../../platform/errors/problem';
import { arcThrough } from './arc';

/** The types of OGC Simple Features that WKT and WKB share, each at the index of its number in WKB. */
export const TYPES = [
  'GEOMETRY',
  'POINT',
  'LINESTRING',
  'POLYGON',
  'MULTIPOINT',
  'MULTILINESTRING',
  'MULTIPOLYGON',
  'GEOMETRYCOLLECTION',
  'CIRCULARSTRING',
  'COMPOUNDCURVE',
  'CURVEPOLYGON',
  'MULTICURVE',
  'MULTISURFACE',
  'CURVE',
  'SURFACE',
  'POLYHEDRALSURFACE',
  'TIN',
  'TRIANGLE',
] as const;

export const DEEPEST_NESTING = 16;

/** A geometry as WKT and WKB have it: made of positions, or of other geometries. */
export interface SimpleFeature {
  type: (typeof TYPES)[number];
  positions: Position[];
  parts: SimpleFeature[];
}

/** Stops a geometry while it is being read, before it fills the memory. */
export class VertexBudget {
  private spent = 0;

  constructor(
    private readonly most: number,
    private readonly advice = '',
  ) {}

  spend(count: number, path: string): void {
    this.spent += count;
    if (this.spent > this.most)
      throw invalid(path, `is past the limit of ${this.most} vertices${this.advice}`);
  }
}

/** Curves become short straight lines. */
export function toGeoJson(whole: SimpleFeature, budget: VertexBudget, path: string): Geometry {
  const line = ({ type, positions, parts }: SimpleFeature): Position[] => {
    if (type === 'COMPOUNDCURVE') return parts.flatMap(line);
    if (parts.length > 0) throw invalid(path, `has a ${type} with parts where a line belongs`);
    if (type !== 'CIRCULARSTRING' || positions.length === 0) return positions;
    if (positions.length % 2 === 0) throw invalid(path, 'has a CIRCULARSTRING with an even number of points');
    const arcs = [[positions[0]]];
    for (let end = 2; end < positions.length; end += 2) {
      const arc = arcThrough(positions[end - 2], positions[end - 1], positions[end]);
      budget.spend(arc.length, path);
      arcs.push(arc);
    }
    return arcs.flat();
  };
  const partsOf = ({ type, positions, parts }: SimpleFeature): SimpleFeature[] => {
    if (positions.length > 0) throw invalid(path, `has a ${type} that lacks a pair of brackets`);
    return parts;
  };
  const rings = (polygon: SimpleFeature): Position[][] => partsOf(polygon).map(line);

  const convert = (feature: SimpleFeature): Geometry => {
    switch (feature.type) {
      case 'POINT':
        if (line(feature).length > 1) throw invalid(path, 'has a POINT of several positions');
        return { type: 'Point', coordinates: feature.positions.at(0) ?? [] };
      case 'MULTIPOINT':
        return { type: 'MultiPoint', coordinates: [...feature.positions, ...feature.parts.flatMap(line)] };
      case 'LINESTRING':
      case 'CIRCULARSTRING':
      case 'COMPOUNDCURVE':
        return { type: 'LineString', coordinates: line(feature) };
      case 'MULTILINESTRING':
      case 'MULTICURVE':
        return { type: 'MultiLineString', coordinates: rings(feature) };
      case 'POLYGON':
      case 'CURVEPOLYGON':
      case 'TRIANGLE':
        return { type: 'Polygon', coordinates: rings(feature) };
      case 'MULTIPOLYGON':
      case 'MULTISURFACE':
      case 'POLYHEDRALSURFACE':
      case 'TIN':
        return { type: 'MultiPolygon', coordinates: partsOf(feature).map(rings) };
      default:
        return { type: 'GeometryCollection', geometries: partsOf(feature).map(convert) };
    }
  };
  return convert(whole);
}
