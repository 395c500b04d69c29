import type { Position } from 'geojson';
import { pointOn } from '../../boundaries/geometry/rings';
import { Effort } from '../../matching/effort';
import { Box, boxAround } from '../../matching/geometry/box';
import { Shape } from '../../matching/geometry/shape';

function sizeOf([west, south, east, north]: Box): number {
  return (east - west) * (north - south);
}

/** An island that fills the hole has the same box, and is not around it. */
function isAround(outer: Box, inner: Box): boolean {
  const covers = outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
  return covers && sizeOf(outer) > sizeOf(inner);
}

/**
 * Puts each hole into the smallest ring around it, so that an island in a hole stays whole. `strays` counts the holes
 * that lie in no ring, or that `effort` did not suffice for.
 */
export function withHoles(
  rings: Position[][],
  holes: Position[][],
  effort: Effort,
): { polygons: Position[][][]; strays: number } {
  const polygons = rings.map((ring) => [ring]);
  if (holes.length === 0) return { polygons, strays: 0 };
  const shells = polygons
    .map((polygon) => ({ polygon, shape: new Shape({ type: 'Polygon', coordinates: [polygon[0]] }) }))
    .sort((a, b) => sizeOf(a.shape.box) - sizeOf(b.shape.box));
  let strays = 0;
  for (const hole of holes) {
    const box = boxAround(hole);
    const inside = boxAround([pointOn({ type: 'Polygon', coordinates: [hole] })]);
    const shell = effort.spend(shells.length)
      ? shells.find(({ shape }) => isAround(shape.box, box) && shape.locate(inside, effort) === 'inside')
      : undefined;
    if (shell) shell.polygon.push(hole);
    else strays++;
  }
  return { polygons, strays };
}
