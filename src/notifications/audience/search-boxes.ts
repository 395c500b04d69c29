import { Effort } from '../../matching/effort';
import type { Box } from '../../matching/geometry/box';
import { mergeBoxes } from '../../matching/geometry/merge-boxes';
import { trimBox } from '../../matching/geometry/trim-box';
import { AlertPlaces, SHAPE_NEEDED } from '../../matching/places';

const MOST_CELLS_A_SIDE = 32;
/** About ten kilometres. Finer cells would spare too few candidates to pay for their own searches. */
const SMALLEST_CELL_DEGREES = 0.1;
/** Trimming only saves work, so it may not cost much itself. */
const STEPS = 2_000_000;

/** Boxes that hug the alert's shapes, so that a ragged storm does not fetch everyone in its corners. */
export function searchBoxesOf(places: AlertPlaces): Box[] {
  const boxes = mergeBoxes(places.searchBoxes);
  const effort = new Effort(STEPS);
  const isWanted = (box: Box): boolean => {
    if (effort.isSpent) return true;
    const touched = places.touching({ hasGeometry: true, box }, effort);
    return touched === SHAPE_NEEDED || touched.length > 0;
  };
  return boxes.flatMap((box) => {
    const span = Math.min(box[2] - box[0], box[3] - box[1]);
    const side = Math.floor(
      Math.min(span / SMALLEST_CELL_DEGREES, MOST_CELLS_A_SIDE / Math.sqrt(boxes.length)),
    );
    return side > 2 ? trimBox(box, side, isWanted) : [box];
  });
}
