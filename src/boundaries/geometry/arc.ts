import type { Position } from 'geojson';

const TURN = 2 * Math.PI;
/** With a radius of a kilometre, the chords then stray 15 cm from the arc. */
const STEP = TURN / 180;

/** Points along the circular arc through three positions, without the first. */
export function arcThrough(start: Position, middle: Position, end: Position): Position[] {
  const [mx, my, ex, ey] = [middle[0] - start[0], middle[1] - start[1], end[0] - start[0], end[1] - start[1]];
  const [toMiddle, toEnd] = [mx * mx + my * my, ex * ex + ey * ey];
  const cross = mx * ey - my * ex;
  const isCircle = toEnd === 0;
  if (!isCircle && !(Math.abs(cross) > 1e-9 * toEnd)) return [middle, end];

  // The centre, counted from the start.
  const [cx, cy] = isCircle
    ? [mx / 2, my / 2]
    : [(ey * toMiddle - my * toEnd) / (2 * cross), (mx * toEnd - ex * toMiddle) / (2 * cross)];
  const radius = Math.hypot(cx, cy);
  const from = Math.atan2(-cy, -cx);
  const anticlockwise = (Math.atan2(ey - cy, ex - cx) - from + TURN) % TURN;
  const sweep = isCircle ? TURN : cross > 0 ? anticlockwise : anticlockwise - TURN;
  const steps = Math.max(2, Math.ceil(Math.abs(sweep) / STEP));
  const between = Array.from({ length: steps - 1 }, (_, index) => {
    const angle = from + (sweep * (index + 1)) / steps;
    return [start[0] + cx + radius * Math.cos(angle), start[1] + cy + radius * Math.sin(angle)];
  });
  return [...between, end];
}
