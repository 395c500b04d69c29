import { boxFromColumns } from '../../geocodes/box-columns';
import { LARGEST_OUTLINE_BYTES, storedShape } from '../../geocodes/stored-shape';
import type { Shape } from '../../matching/geometry/shape';
import { Slots } from '../../platform/queue/slots';
import { atOnce, inSlices } from '../../platform/time/steps';
import type { CandidateArea, CandidatesRepository } from './candidates.repository';

const OUTLINES_AT_A_TIME = 200;
/** About 2,000 vertices. */
const SMALL_BYTES = 50_000;
/** Larger than any built-in country. */
const HUGE_BYTES = 2_000_000;

/** Shared by all searches of the process, since each such outline takes up to 100 MB while it is read. */
const hugeOutlines = new Slots(1);

export interface Outline {
  area: CandidateArea;
  isSmall: boolean;
  shape(): Shape | Promise<Shape>;
}

/** Fetches small outlines many at a time. A larger one is fetched by itself, and only if its shape is asked for. */
export async function* outlinesOf(
  areas: CandidateArea[],
  candidates: CandidatesRepository,
): AsyncGenerator<Outline> {
  for (let start = 0; start < areas.length; start += OUTLINES_AT_A_TIME) {
    const some = areas.slice(start, start + OUTLINES_AT_A_TIME);
    for (const [index, { json, bytes }] of (await candidates.outlinesOf(some, SMALL_BYTES)).entries()) {
      const area = some[index];
      const box = boxFromColumns(area);
      if (!box) throw new Error('An area without a box has no outline.');
      const load = async (): Promise<Shape> => {
        const [whole] = await candidates.outlinesOf([area], LARGEST_OUTLINE_BYTES);
        return inSlices(storedShape(whole.json, box));
      };
      const shape = (): Shape | Promise<Shape> => {
        if (json !== null) return atOnce(storedShape(json, box));
        return bytes > HUGE_BYTES ? hugeOutlines.run(load) : load();
      };
      yield { area, isSmall: json !== null, shape };
    }
  }
}
