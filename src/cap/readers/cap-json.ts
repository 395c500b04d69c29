import { Problem } from '../../platform/errors/problem';
import { isJsonObject, JsonObject } from '../../platform/text/json';
import type { XmlElement } from '../../xml/read-xml';
import { withoutForbidden } from '../../xml/write-xml';
import { CAP_1_2 } from '../document/cap-alert';

// What the JSON formats share. Each maps its own to CAP's names, and leaves all checking to the reader of CAP.

export function objectOf(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** One value counts as a list of one. */
export function listOf(value: unknown): unknown[] {
  return [value ?? []].flat();
}

export function objectsOf(value: unknown): JsonObject[] {
  return listOf(value).filter(isJsonObject);
}

export function scalarOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : '';
}

function elementOf(name: string, value: unknown): XmlElement {
  const content = isJsonObject(value)
    ? Object.entries(value).flatMap(([child, values]) => listOf(values).map((one) => elementOf(child, one)))
    : [withoutForbidden(scalarOf(value))];
  return { namespace: CAP_1_2, name, attributes: {}, content };
}

/** From an object with CAP's names, in which a list stands for a repeated element. */
export function alertElementOf(alert: JsonObject): XmlElement {
  return elementOf('alert', alert);
}

function ringOf(ring: unknown): string {
  return listOf(ring)
    .map((position) => listOf(position).slice(0, 2).map(scalarOf).reverse().join(','))
    .join(' ');
}

/** Each as its rings, in CAP's text. */
function polygonsOf(geometry: unknown): string[][] {
  if (geometry === null || geometry === undefined) return [];
  const { type, coordinates, geometries } = objectOf(geometry);
  if (type === 'GeometryCollection') return listOf(geometries).flatMap(polygonsOf);
  if (type !== 'Polygon' && type !== 'MultiPolygon')
    throw new Problem('malformed-body', 'A shape is neither a Polygon nor a MultiPolygon.');
  return (type === 'Polygon' ? [coordinates] : listOf(coordinates))
    .map((rings) => listOf(rings).map(ringOf))
    .filter(([outline]) => outline);
}

/**
 * Gives an area the polygons of GeoJSON geometries. A polygon with holes becomes an area of its own, since a hole
 * counts for its whole area, and another polygon may lie in it, as a city does in its district.
 */
export function withPolygons(area: JsonObject, geometries: unknown[]): JsonObject[] {
  const polygons = geometries.flatMap(polygonsOf);
  if (polygons.length === 0) return [area];
  const solid = polygons.filter((rings) => rings.length === 1).flat();
  const holed = polygons
    .filter((rings) => rings.length > 1)
    .map(([outline, ...holes]) => ({
      ...area,
      polygon: [outline],
      geocode: [...listOf(area.geocode), ...holes.map((value) => ({ valueName: 'EXCLUDE_POLYGON', value }))],
    }));
  return [...(solid.length > 0 ? [{ ...area, polygon: solid }] : []), ...holed];
}
