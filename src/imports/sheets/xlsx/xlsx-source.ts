import { quote } from '../../../platform/errors/problem';
import type { SpooledFile } from '../../../platform/text/spooled-file';
import type { ColumnChoices } from '../column-choices';
import { headingRowOf, holdsAddress, impliedHeadingRow } from '../heading-row';
import { RowBatches, Source, TableRow, topOf } from '../table';
import { openWorkbook, Worksheet } from './workbook';
import { Appearance, worksheetRows } from './worksheet';

interface Survey {
  sheet: Worksheet;
  top: TableRow[];
  headingRow?: TableRow;
  holdsPeople: boolean;
}

/** The first sheet that has headings and people under them, or else the nearest thing to it. */
function listAmong(surveys: Survey[]): Survey | undefined {
  const visible = surveys.filter(({ sheet, top }) => !sheet.isHidden && top.length > 0);
  const headed = visible.filter(({ headingRow }) => headingRow);
  return (
    headed.find(({ top }) => top.some(holdsAddress)) ??
    headed.find(({ holdsPeople }) => holdsPeople) ??
    visible.find(({ top }) => impliedHeadingRow(top)) ??
    headed.at(0) ??
    visible.find(({ holdsPeople }) => holdsPeople) ??
    visible.at(0)
  );
}

function warningsOf({ hiddenRows, firstHiddenRow, merged }: Appearance, headingRow = 0): string[] {
  const warnings: string[] = [];
  if (firstHiddenRow)
    warnings.push(
      `Rows that are hidden or filtered out were read too: ${hiddenRows}, from row ${firstHiddenRow} on.`,
    );
  if (merged && merged.lastRow > headingRow + 1)
    warnings.push(
      `Cells are merged over several rows, such as ${merged.range}. Only the first row has their value.`,
    );
  return warnings;
}

export async function xlsxSource(
  file: SpooledFile,
  choices: ColumnChoices,
  warnings: string[],
): Promise<Source> {
  const workbook = await openWorkbook(file);
  let list: Survey | undefined;
  const peopled: Worksheet[] = [];
  for (const sheet of workbook.sheets) {
    const top = await topOf(worksheetRows(workbook, sheet));
    const headingRow = headingRowOf(top, choices);
    const holdsPeople = top.some(holdsAddress) || (headingRow !== undefined && headingRow !== top.at(-1));
    if (holdsPeople) peopled.push(sheet);
    list = listAmong([...(list ? [list] : []), { sheet, top, headingRow, holdsPeople }]);
  }
  const chosen = list;
  const others = peopled.filter((sheet) => sheet !== chosen?.sheet).map(({ name }) => quote(name));
  if (chosen && others.length > 0) {
    warnings.push(
      `Only the sheet ${quote(chosen.sheet.name)} was read. These seem to hold people too: ${others.join(', ')}.`,
    );
  }

  async function* read(): RowBatches {
    if (!chosen) return;
    const appearance: Appearance = { hiddenRows: 0 };
    yield* worksheetRows(workbook, chosen.sheet, appearance);
    warnings.push(...warningsOf(appearance, chosen.headingRow?.row));
  }
  return { top: chosen?.top ?? [], read };
}
