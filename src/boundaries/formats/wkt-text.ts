import { invalid } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { SpooledText } from '../../platform/text/spooled-text';
import { readWkt } from '../geometry/wkt';
import { featureBudget, SourceFeature } from './source';

const countOf = (text: string, bracket: string): number => text.length - text.replaceAll(bracket, '').length;

/** Geometries that each begin on a new line, and may run over several. Their ids are 1, 2, 3 and so on. */
export async function* readWktText(text: SpooledText): AsyncGenerator<SourceFeature> {
  let [held, depth, count] = ['', 0, 0];
  const finish = (): SourceFeature => {
    const path = `geometry ${++count}`;
    const wkt = held.trim().replace(/^"(.*)"$/s, '$1');
    held = '';
    return { path, id: count, properties: {}, ...readWkt(wkt, featureBudget(), path) };
  };

  for await (const chunk of text.chunks()) {
    for (const line of chunk.split(/(?<=[\r\n])/)) {
      held += held ? line : line.trimStart();
      depth += countOf(line, '(') - countOf(line, ')');
      if (depth <= 0 && /[\r\n]$/.test(line) && /(\)|EMPTY)[";]?$/i.test(held.trimEnd().slice(-6)))
        yield finish();
    }
    if (held.length > LIMITS.largeBodyBytes)
      throw invalid(`geometry ${count + 1}`, `is larger than ${LIMITS.largeBodyBytes} bytes`);
  }
  if (held.trim()) yield finish();
}
