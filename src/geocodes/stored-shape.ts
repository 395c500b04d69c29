import type { Geometry } from 'geojson';
import type { Box } from '../matching/geometry/box';
import { Shape } from '../matching/geometry/shape';
import { Problem } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { parsingJson } from '../platform/text/json';
import { PIECE_LENGTH } from '../platform/text/json-outline';
import type { Steps } from '../platform/time/steps';

/** More than any one request can store. Only a code that many features were joined into can be larger. */
export const LARGEST_OUTLINE_BYTES = 2 * LIMITS.largeBodyBytes;
const STRETCHES_A_SIDE = 8;

/** Its sides are cut into stretches, or a long one would be taken to cross the antimeridian. */
export function shapeOfBox([west, south, east, north]: Box): Shape {
  const between = Array.from(
    { length: STRETCHES_A_SIDE },
    (_, index) => west + ((east - west) * index) / STRETCHES_A_SIDE,
  );
  const xs = [...between, east];
  const ring = [...xs.map((x) => [x, south]), ...xs.toReversed().map((x) => [x, north]), [west, south]];
  return new Shape({ type: 'Polygon', coordinates: [ring] });
}

/** An outline that was too large to load or to parse stands for all of its box, so that nobody in it is missed. */
export function* storedShape(json: string | null, box: Box): Steps<Shape> {
  if (json === null) return shapeOfBox(box);
  if (json.length <= PIECE_LENGTH) return new Shape(JSON.parse(json) as Geometry);
  try {
    return new Shape((yield* parsingJson(json)) as Geometry);
  } catch (error) {
    if (error instanceof Problem) return shapeOfBox(box);
    throw error;
  }
}
