import { isJsonObject } from '../../platform/text/json';

// These take GeoJSON that has not been checked yet, and leave whatever is malformed for the check to name.

function isHollow(coordinates: unknown): boolean {
  return Array.isArray(coordinates) && coordinates.every(isHollow);
}

export function isEmpty(geometry: unknown): boolean {
  if (!isJsonObject(geometry)) return geometry === null;
  const { geometries, coordinates } = geometry;
  return Array.isArray(geometries) ? geometries.every(isEmpty) : isHollow(coordinates);
}

/** Snapping to a grid leaves rings of one or two different positions. */
function isCollapsed(ring: unknown): boolean {
  if (!Array.isArray(ring)) return false;
  const different = new Set<string>();
  return ring.every(
    (position) => Array.isArray(position) && different.add(position.slice(0, 2).join()).size < 3,
  );
}

/** Leaves out the parts and holes that cover nothing, as long as something else remains. */
export function withoutEmptyParts(geometry: unknown): unknown {
  if (!isJsonObject(geometry)) return geometry;
  const { type, coordinates, geometries } = geometry;
  if (Array.isArray(geometries))
    return { ...geometry, geometries: geometries.filter((part) => !isEmpty(part)).map(withoutEmptyParts) };
  if (!Array.isArray(coordinates)) return geometry;

  const withRealHoles = (rings: unknown): unknown =>
    Array.isArray(rings) ? rings.filter((ring, index) => index === 0 || !isCollapsed(ring)) : rings;
  if (type === 'Polygon') return { ...geometry, coordinates: withRealHoles(coordinates) };
  if (type === 'MultiLineString')
    return { ...geometry, coordinates: coordinates.filter((line) => !isHollow(line)) };
  if (type !== 'MultiPolygon') return geometry;
  const real = coordinates.filter((rings) => !Array.isArray(rings) || !rings.every(isCollapsed));
  return real.length > 0 ? { ...geometry, coordinates: real.map(withRealHoles) } : geometry;
}
