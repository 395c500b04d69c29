import type { GeoJsonObject, Geometry, Position } from 'geojson';
import type { Area } from '../api/shapes.js';

const EARTH_RADIUS_KM = 6371;
const CIRCLE_CORNERS = 48;
const RADIANS = Math.PI / 180;

/** Keeps about a tenth of a metre, and brings a longitude back onto the globe. */
export function positionAt(longitude: number, latitude: number): Position {
  const wrapped = longitude - 360 * Math.round(longitude / 360);
  return [Number(wrapped.toFixed(6)), Number(latitude.toFixed(6))];
}

export function polygonOf(corners: Position[]): Geometry {
  return { type: 'Polygon', coordinates: [[...corners, corners[0]]] };
}

export function circleAround([longitude, latitude]: Position, radiusKm: number): Geometry {
  const [arc, from] = [radiusKm / EARTH_RADIUS_KM, latitude * RADIANS];
  const corners = Array.from({ length: CIRCLE_CORNERS }, (_, index) => {
    const bearing = (-2 * Math.PI * index) / CIRCLE_CORNERS;
    const to = Math.asin(Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(bearing));
    const east = Math.atan2(
      Math.sin(bearing) * Math.sin(arc) * Math.cos(from),
      Math.cos(arc) - Math.sin(from) * Math.sin(to),
    );
    return positionAt(longitude + east / RADIANS, to / RADIANS);
  });
  return polygonOf(corners);
}

/** The server reads an edge of more than 180° as crossing the antimeridian. Leaflet would draw it round the globe. */
function unwrapLine(line: Position[]): Position[] {
  let shift = 0;
  const unwrapped = line.map(([longitude, latitude], index) => {
    const [previous] = line[Math.max(index - 1, 0)];
    const isAlongSeam = Math.abs(longitude) === 180 && Math.abs(previous) === 180;
    if (!isAlongSeam && Math.abs(longitude - previous) > 180) shift -= 360 * Math.sign(longitude - previous);
    return [longitude + shift, latitude];
  });
  const turns = Math.round(
    unwrapped.reduce((sum, [longitude]) => sum + longitude, 0) / line.length / 360.001,
  );
  return unwrapped.map(([longitude, latitude]) => [longitude - 360 * turns, latitude]);
}

/** Applies `change` to each line and ring in any GeoJSON. */
export function withLines<T>(geoJson: T, change: (line: Position[]) => Position[]): T {
  const visit = (node: unknown): unknown => {
    if (typeof node !== 'object' || node === null) return node;
    if (!Array.isArray(node))
      return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, visit(value)]));
    const isLine = Array.isArray(node[0]) && typeof node[0][0] === 'number';
    return isLine ? change(node as Position[]) : node.map(visit);
  };
  return visit(geoJson) as T;
}

export function drawable<T>(geoJson: T): T {
  return withLines(geoJson, unwrapLine);
}

type Geocode = NonNullable<Area['geocode']>;

const outlines = new Map<string, GeoJsonObject>();

/** Lets maps draw a named place that stands for a code. */
export function rememberOutline({ type, value }: Geocode, outline: GeoJsonObject): void {
  outlines.set(`${type}:${value}`, outline);
}

export function outlineOf({ geometry, geocode }: Area): GeoJsonObject | undefined {
  return geometry ?? (geocode && outlines.get(`${geocode.type}:${geocode.value}`));
}
