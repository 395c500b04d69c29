import { UnknownCodePage } from '../../platform/text/encoding';
import type { SpooledFile } from '../../platform/text/spooled-file';
import { SpooledText } from '../../platform/text/spooled-text';
import { guessCodePage } from './code-page';
import type { ColumnChoices } from './column-choices';
import { csvRows } from './csv-parser';
import { headingScore } from './heading-row';
import { refuseMisreadNames } from './misread-names';
import { looksLikeEmail, RowBatches, Source, TOP_ROWS, topOf } from './table';

const DELIMITERS = [',', ';', '\t', '|'];
const SEPARATOR_LINE = /^"?sep=([^"\r\n])/i;

/** The delimiter that splits some line into the most known headings, or else into the most cells. */
function delimiterOf(head: string, choices: ColumnChoices): string {
  const lines = head.replaceAll('"', '').split(/[\r\n]+/, TOP_ROWS);
  const titles = lines.filter((line) => !line.split(/[\s,;|]/).some(looksLikeEmail));
  const candidates = DELIMITERS.map((delimiter) => ({
    delimiter,
    known: Math.max(0, ...titles.map((line) => headingScore(line.split(delimiter), choices))),
    cells: Math.max(...(titles.some(Boolean) ? titles : lines).map((line) => line.split(delimiter).length)),
  }));
  return candidates.sort((a, b) => b.known - a.known || b.cells - a.cells)[0].delimiter;
}

async function* rowsOf(text: SpooledText, choices: ColumnChoices): RowBatches {
  const head = await text.head();
  // A spreadsheet does not show the `sep=` line as a row.
  yield* csvRows(text.chunks(), delimiterOf(head, choices), SEPARATOR_LINE.test(head) ? 0 : 1);
}

async function textOf(
  file: SpooledFile,
  choices: ColumnChoices,
  country: string | undefined,
  warnings: string[],
): Promise<SpooledText> {
  try {
    return await file.text();
  } catch (error) {
    if (!(error instanceof UnknownCodePage)) throw error;
    const decoded = (encoding: string): SpooledText => new SpooledText(() => file.bytes(), encoding);
    const guess = await guessCodePage((encoding) => rowsOf(decoded(encoding), choices), choices, country);
    if (!guess) throw error;
    if (guess.restsOnDefault) {
      warnings.push(
        `The file is not UTF-8, and was read as ${guess.name}, going by the default country. Check the accents of a name.`,
      );
    }
    return decoded(guess.name);
  }
}

export async function csvSource(
  file: SpooledFile,
  choices: ColumnChoices,
  country: string | undefined,
  warnings: string[],
): Promise<Source> {
  const text = await textOf(file, choices, country, warnings);
  const isGuessed = text.encoding.startsWith('windows-') && text.encoding !== file.charset;
  if (isGuessed) await refuseMisreadNames(() => rowsOf(text, choices), choices);
  const top = await topOf(rowsOf(text, choices));
  return {
    top: top.filter(({ row }) => row > 0),
    read: () => rowsOf(text, choices),
    delimiter: delimiterOf(await text.head(), choices),
  };
}
