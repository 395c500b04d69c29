import { Problem, quote } from '../../platform/errors/problem';
import type { Choice, ColumnChoices } from './column-choices';
import { headingRowOf } from './heading-row';
import { RowBatches, topOf } from './table';

const NAMES: (Choice | undefined)[] = ['name', 'firstName', 'middleName', 'lastName'];
const MOST_NAMES_WEIGHED = 200;
/** One odd name among more sound ones than this is a slip of the keyboard. */
const SOUND_PER_MISREAD = 4;

/** What a Windows code page makes of the accents of Mac or DOS text: `Mu–oz`, `Garc’a`, `JosŽ`, `J”rg`. */
const MISREAD = /\p{L}(?![’´·])[^\0-~\p{L}\p{M}]\p{Ll}|\p{L}\p{Ll}’(?!s\b)\p{Ll}|\p{Ll}[ŠŽŸ‚]/u;
const ACCENTED = /(?![a-z])\p{L}/iu;

/** Refuses text that is valid in a Windows code page, but whose names show that it was saved in another. */
export async function refuseMisreadNames(read: () => RowBatches, choices: ColumnChoices): Promise<void> {
  const headings = headingRowOf(await topOf(read()), choices);
  const indexes = headings?.cells.flatMap((cell, index) =>
    NAMES.includes(choices.roleOf(cell)) ? index : [],
  );
  if (!headings || !indexes?.length) return;
  const misread: { row: number; name: string }[] = [];
  let sound = 0;
  for await (const batch of read()) {
    for (const { row, cells } of batch) {
      if (row <= headings.row) continue;
      const name = indexes.map((index) => cells[index]).join(' ');
      if (MISREAD.test(name)) misread.push({ row, name: name.trim() });
      else if (ACCENTED.test(name)) sound++;
    }
    if (misread.length + sound >= MOST_NAMES_WEIGHED) break;
  }
  if (misread.length === 0 || misread.length * SOUND_PER_MISREAD < sound) return;
  throw new Problem(
    'malformed-body',
    `The text is not UTF-8, and in a Windows code page the name on row ${misread[0].row} reads ${quote(misread[0].name)}. ` +
      'Save it as "CSV UTF-8", or name the code page in Content-Type, such as "text/csv; charset=macintosh" or cp850.',
  );
}
