import type { Geometry, Position } from 'geojson';
import { boxAround } from '../../matching/geometry/box';
import { BoxIndex } from '../../matching/geometry/box-index';

/** Twice the area, and positive if the ring runs clockwise. */
function signedArea(ring: Position[]): number {
  return ring.reduce((sum, [x, y], index) => {
    const [nextX, nextY] = ring[(index + 1) % ring.length];
    return sum + (nextX - x) * (nextY + y - 2 * ring[0][1]);
  }, 0);
}

/** Where the ring crosses the level line at `y`. */
function crossings(ring: Position[], y: number): number[] {
  const xs: number[] = [];
  for (let index = 0; index < ring.length; index++) {
    const from = ring[index];
    const to = ring[(index + 1) % ring.length];
    if (from[1] > y !== to[1] > y) xs.push(from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]));
  }
  return xs;
}

/** The middle of the widest stretch of the polygon at half its height. */
function pointInside(rings: Position[][]): Position {
  const [, south, , north] = boxAround(rings[0]);
  const y = (south + north) / 2;
  const xs = rings.flatMap((ring) => crossings(ring, y)).sort((a, b) => a - b);
  let widest = 0;
  for (let index = 2; index < xs.length; index += 2)
    if (xs[index + 1] - xs[index] > xs[widest + 1] - xs[widest]) widest = index;
  return xs.length > 0 ? [(xs[widest] + xs[widest + 1]) / 2, y] : rings[0][0];
}

/** A point of the geometry, and away from its edge if it has an inside. */
export function pointOn(geometry: Geometry): Position {
  switch (geometry.type) {
    case 'Point':
      return geometry.coordinates;
    case 'MultiPoint':
    case 'LineString':
      return geometry.coordinates[0];
    case 'MultiLineString':
      return geometry.coordinates[0][0];
    case 'Polygon':
      return pointInside(geometry.coordinates);
    case 'MultiPolygon':
      return pointInside(geometry.coordinates.reduce((a, b) => (b[0].length > a[0].length ? b : a)));
    case 'GeometryCollection':
      return pointOn(geometry.geometries[0]);
  }
}

/**
 * Sorts a Shapefile's rings into polygons. A ring that runs anticlockwise is a hole in the smallest one around it.
 * Writers get the direction wrong, so one that lies in no other is a polygon too, and is never dropped.
 */
export function polygonsOf(rings: Position[][]): Position[][][] {
  if (rings.length <= 1) return rings.map((ring) => [ring]);
  const measured = rings
    .map((ring) => ({ ring, area: signedArea(ring), box: boxAround(ring) }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const index = new BoxIndex(measured.length, (at) => measured[at].box);
  const polygons = new Map<number, Position[][]>();
  for (const [at, { ring, area, box }] of measured.entries()) {
    const [x, y] = pointInside([ring]);
    const holds = (other: number): boolean => {
      const { ring: outer, box: around } = measured[other];
      const coversBox =
        around[0] <= box[0] && around[1] <= box[1] && around[2] >= box[2] && around[3] >= box[3];
      return coversBox && crossings(outer, y).filter((crossing) => crossing > x).length % 2 === 1;
    };
    const larger = area > 0 ? [] : index.search([x, y, x, y]).filter((other) => other < at);
    const polygon = polygons.get(larger.sort((a, b) => b - a).find(holds) ?? -1);
    if (polygon) polygon.push(ring);
    else polygons.set(at, [ring]);
  }
  return [...polygons.values()];
}
