/** One text for each town, in one string. Each begins with a line break, and `starts` has one entry more than there are towns. */
export interface TextColumn {
  text: string;
  starts: Uint32Array;
}

/** All towns, largest first, as columns. Objects would take ten times the memory. */
export interface TownTable {
  ids: Uint32Array;
  populations: Uint32Array;
  /** Longitude and latitude in turn. */
  positions: Float32Array;
  /** Name, country and region, with tabs between. */
  labels: TextColumn;
  /** The names as `foldWords` gives them, each after a tab. */
  spellings: TextColumn;
  /** The data of a Flatbush of the positions. */
  index: ArrayBuffer;
}

export function columnOf(texts: string[]): TextColumn {
  const starts = new Uint32Array(texts.length + 1);
  for (const [row, text] of texts.entries()) starts[row + 1] = starts[row] + text.length + 1;
  return { text: `\n${texts.join('\n')}`, starts };
}

export function textAt({ text, starts }: TextColumn, row: number): string {
  return text.slice(starts[row] + 1, starts[row + 1]);
}

/** The rows that hold `part`, in order. */
export function* rowsWith({ text, starts }: TextColumn, part: string): Generator<number> {
  for (let row = 0, at = text.indexOf(part); at >= 0; at = text.indexOf(part, starts[row + 1])) {
    while (starts[row + 1] <= at) row++;
    yield row;
  }
}
