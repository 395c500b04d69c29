import { Problem } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';

/**
 * Passes a CSV text on, and refuses a row with too many cells. The parser bounds only what is in a row's cells, and
 * would build a list of any number of empty ones.
 */
export async function* withCellLimit(text: AsyncIterable<string>, delimiter: string): AsyncGenerator<string> {
  let cells = 1;
  let place: 'start' | 'bare' | 'quoted' | 'unquoted' = 'start';
  for await (const chunk of text) {
    for (let index = 0; index < chunk.length; index++) {
      const character = chunk[index];
      if (place === 'quoted') place = character === '"' ? 'unquoted' : place;
      else if (character === delimiter) {
        place = 'start';
        if (++cells > LIMITS.importCells)
          throw new Problem('too-large', `A row may have at most ${LIMITS.importCells} cells (importCells).`);
      } else if (character === '\n' || character === '\r') {
        place = 'start';
        cells = 1;
      } else if (character === '"' && place !== 'bare') place = 'quoted';
      else if (place !== 'start' || character > ' ') place = 'bare';
    }
    yield chunk;
  }
}
