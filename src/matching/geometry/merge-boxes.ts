import { Box, boxAroundBoxes, boxesOverlap } from './box';

const MOST_BOXES = 256;
const MOST_BOXES_SORTED = 20_000;

function slicesOf(boxes: readonly Box[], count: number): Box[][] {
  const size = Math.ceil(boxes.length / count);
  return Array.from({ length: Math.ceil(boxes.length / size) }, (_, index) =>
    boxes.slice(index * size, (index + 1) * size),
  );
}

/** Neighbours in a sweep from west to east are joined, a band of latitude at a time. */
function coarsened(boxes: readonly Box[]): Box[] {
  const side = Math.sqrt(MOST_BOXES);
  // Boxes that follow each other are mostly parts of one shape.
  const fewer = slicesOf(boxes, MOST_BOXES_SORTED).map(boxAroundBoxes);
  return slicesOf(
    fewer.sort((a, b) => a[1] - b[1]),
    side,
  )
    .flatMap((band) =>
      slicesOf(
        band.sort((a, b) => a[0] - b[0]),
        side,
      ),
    )
    .map(boxAroundBoxes);
}

/** A few boxes that cover the given ones and do not overlap, so that a search looks at no place twice. */
export function mergeBoxes(boxes: readonly Box[]): Box[] {
  let merged: Box[] = [];
  for (let box of boxes.length > MOST_BOXES ? coarsened(boxes) : boxes) {
    for (;;) {
      const grown = box;
      const touching = merged.filter((other) => boxesOverlap(other, grown));
      if (touching.length === 0) break;
      merged = merged.filter((other) => !touching.includes(other));
      box = boxAroundBoxes([grown, ...touching]);
    }
    merged.push(box);
  }
  return merged;
}
