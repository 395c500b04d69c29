import { isZip } from '../../platform/archive/zip';
import { LIMITS } from '../../platform/limits';
import { unguarded } from '../../platform/text/csv';
import type { SpooledFile } from '../../platform/text/spooled-file';
import { ColumnChoices } from './column-choices';
import { Column, layoutOf } from './columns';
import { csvSource } from './csv-source';
import type { Role } from './dictionary';
import type { Field, SheetRow } from './fields';
import { headingRowOf, holdsAddress, impliedHeadingRow, noHeadingRow } from './heading-row';
import { RowReader } from './row-reader';
import { StrayQuoteCheck } from './stray-quotes';
import type { Source, TableRow } from './table';
import { UnreadCells } from './unread-cells';
import { countryNamed } from './values';
import { otherFormat } from './xlsx/workbook';
import { xlsxSource } from './xlsx/xlsx-source';

export type { SheetRow };

export interface SheetOptions {
  ignoreColumns: string[];
  /** Each is `HEADING:FIELD`. */
  mapping: string[];
  /** Of the people whose row names none. It helps to tell a code page. */
  country?: string;
}

export interface Sheet {
  /** What each heading was taken for. */
  columns: Record<string, string | null>;
  /** Grows as the rows are read, and is complete after the last. */
  warnings: string[];
  /** The file's own heading for a field, or the field's name if it has none. */
  headingOf(field: Field): string;
  /** In batches, for speed. */
  rows: AsyncIterable<SheetRow[]>;
}

const COMPOUND_FILE = 'd0cf11e0';

/** The field that a part is read into. */
const WHOLES: Partial<Record<Role, Field>> = {
  ...{ firstName: 'name', middleName: 'name', lastName: 'name' },
  ...{ unsubscribed: 'status', subscribed: 'status', active: 'status' },
  phone: 'sms',
};

function shownRole({ role }: Column): string {
  return WHOLES[role] === 'name' ? role : (WHOLES[role] ?? role);
}

/** A long list that was made for print repeats its titles and headings on each page. */
function repeatsOneOf(rows: TableRow[], { cells }: TableRow): boolean {
  return rows.some(
    (known) =>
      known.cells.every((cell, index) => cell === (cells[index] ?? '')) && cells.length <= known.cells.length,
  );
}

async function* rowsOf(
  source: Source,
  headingRow: TableRow,
  columns: Column[],
  unread: UnreadCells,
): AsyncGenerator<SheetRow[]> {
  const { delimiter, top } = source;
  const reader = new RowReader(columns, delimiter ? unguarded : (cell) => cell);
  const quotes = delimiter ? new StrayQuoteCheck(delimiter, headingRow, columns) : undefined;
  const above = top.filter((one) => one.row <= headingRow.row && !holdsAddress(one));
  for await (const batch of source.read()) {
    const rows: SheetRow[] = [];
    for (const one of batch) {
      quotes?.check(one);
      if (one.row <= headingRow.row || repeatsOneOf(above, one) || unread.skipsAsTotal(one)) continue;
      const fault = unread.check(one);
      const row = reader.read(one.row, one.cells);
      if (fault) (row.faults ??= []).push(fault);
      rows.push(row);
    }
    if (rows.length > 0) yield rows;
  }
  unread.report();
}

async function sourceOf(
  file: SpooledFile,
  choices: ColumnChoices,
  country: string | undefined,
  warnings: string[],
): Promise<Source> {
  const head = await file.head();
  if (isZip(head)) return xlsxSource(file, choices, warnings);
  if (head.subarray(0, 4).toString('hex') === COMPOUND_FILE)
    throw otherFormat('an old workbook (.xls), or one that is locked with a password');
  return csvSource(file, choices, country && countryNamed(country), warnings);
}

/** Reads up to the headings at once, so that a file that cannot be understood is refused before any work. */
export async function openSheet(file: SpooledFile, options: SheetOptions): Promise<Sheet> {
  const choices = new ColumnChoices(options.ignoreColumns, options.mapping);
  const warnings: string[] = [];
  const source = await sourceOf(file, choices, options.country, warnings);
  const headingRow = headingRowOf(source.top, choices) ?? impliedHeadingRow(source.top);
  if (!headingRow) throw noHeadingRow(source.top);
  const headings = headingRow.cells.map((cell) => cell.slice(0, LIMITS.nameLength).toWellFormed());
  const layout = layoutOf(headings, choices);
  const { columns } = layout;
  warnings.push(...layout.warnings);
  for (const { row } of source.top.filter((one) => one.row < headingRow.row && holdsAddress(one)))
    warnings.push(`Row ${row} is above the headings, and was ignored.`);

  const byIndex = new Map(columns.map((column) => [column.index, shownRole(column)]));
  const shown = headings.map((heading, index) => [heading, byIndex.get(index) ?? null] as const);
  const unread = new UnreadCells(headings, layout.otherPhones, !!source.delimiter, warnings);
  return {
    columns: Object.fromEntries(shown.filter(([heading]) => heading)),
    warnings,
    headingOf: (field) => columns.find(({ role }) => (WHOLES[role] ?? role) === field)?.heading ?? field,
    rows: rowsOf(source, headingRow, columns, unread),
  };
}
