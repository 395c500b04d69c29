import { CsvError, Options, parse } from 'csv-parse';
import { Readable } from 'node:stream';
import { invalid, Problem, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import {
  ADDRESS_COLUMNS,
  Cells,
  Column,
  columnHeaded,
  COLUMNS,
  consumerOfCells,
  headingKey,
  REQUIRED_COLUMNS,
} from './csv-columns';
import { withCellLimit } from './csv-cell-limit';
import type { ImportFile, RawRow } from './import-file';

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_ROWS = 30;
const IGNORED = Symbol('ignored');

/** Undefined stands for a column with no heading. */
type Header = (Column | typeof IGNORED | undefined)[];

function knownHeadings(cells: string[]): number {
  return cells.filter((cell) => columnHeaded(cell.replaceAll('"', ''))).length;
}

/** The delimiter that splits some line into the most known headings. Titles and `sep=` lines have none. */
function delimiterOf(head: string): string {
  const lines = head.split(/\r\n?|\n/, MOST_TITLE_ROWS);
  const scores = DELIMITERS.map((one) => Math.max(...lines.map((line) => knownHeadings(line.split(one)))));
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

async function* recordsOf(text: AsyncIterable<string>, delimiter: string): AsyncGenerator<string[]> {
  const options: Options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: LIMITS.largeBodyBytes,
  };
  try {
    for await (const record of Readable.from(withCellLimit(text, delimiter)).compose(parse(options)))
      yield (record as string[]).map((cell) => cell.trim());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Problem('malformed-body', `The CSV cannot be read: ${error.message.slice(0, 200)}.`);
  }
}

function readHeader(headings: string[], ignored: string[]): Header {
  const header = headings.map((heading) => {
    if (!heading) return undefined;
    if (ignored.some((name) => headingKey(name) === headingKey(heading))) return IGNORED;
    const column = columnHeaded(heading);
    if (column) return column;
    // A misspelt "expression" that was passed over would subscribe people to everything.
    throw invalid(
      'header',
      `the column ${quote(heading)} is not known. Name it in ignoreColumns, or use one of ${COLUMNS.join(', ')}`,
    );
  });
  const twice = COLUMNS.find((column) => header.indexOf(column) !== header.lastIndexOf(column));
  if (twice) throw invalid('header', `two columns mean ${twice}`);
  const missing = REQUIRED_COLUMNS.filter((column) => !header.includes(column));
  if (missing.length > 0) throw invalid('header', `these columns are missing: ${missing.join(', ')}`);
  return header;
}

function rawRow(row: number, record: string[], header: Header): RawRow {
  const cells: Cells = {};
  let fault: string | undefined;
  record.forEach((cell, index) => {
    const column = header[index];
    if (!cell || column === IGNORED) return;
    if (cell.includes('\0')) fault = `cell ${index + 1} contains a NUL character`;
    else if (column) cells[column] = cell.toWellFormed();
    else fault = `cell ${index + 1} is under no heading. Quote cells that hold the delimiter`;
  });
  return { row, username: cells.username ?? cells.email ?? '', data: cells, fault };
}

/** Reads up to the header at once, so that a file that has none is refused before any work. */
export async function csvFile(
  head: string,
  text: AsyncIterable<string>,
  ignored: string[],
): Promise<ImportFile> {
  const records = recordsOf(text, delimiterOf(head));
  // A spreadsheet does not show the `sep=` line as a row.
  let row = /^"?sep=/i.test(head) ? -1 : 0;
  let headings: string[] = [];
  while (knownHeadings(headings) < 2) {
    const next = await records.next();
    if (next.done || ++row > MOST_TITLE_ROWS) {
      throw invalid(
        'header',
        `no row has the headings ${REQUIRED_COLUMNS.join(', ')}. Send CSV, a JSON array or NDJSON`,
      );
    }
    headings = next.value;
  }
  const header = readHeader(headings, ignored);

  async function* rows(): AsyncGenerator<RawRow> {
    for await (const record of records) {
      row++;
      if (record.some(Boolean) && String(record) !== String(headings)) yield rawRow(row, record, header);
    }
  }
  return {
    rows: rows(),
    addressTypes: ADDRESS_COLUMNS.filter(([column]) => header.includes(column)).map(([, type]) => type),
    joinsRows: true,
    consumerOf: (cells, first) => consumerOfCells(cells as Cells, first as Cells),
  };
}
