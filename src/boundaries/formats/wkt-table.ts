import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { invalid, Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { SpooledText } from '../../platform/text/spooled-text';
import { readWkt, WKT_START } from '../geometry/wkt';
import { featureBudget, SourceFeature } from './source';

const DELIMITERS = ['\t', ';', ',', '|'];
const GEOMETRY_HEADING = /wkt|geom|^shape$/i;

interface Row {
  record: string[];
  info: { lines: number };
}

const filled = (cells: string[]): number => cells.filter(Boolean).length;
const isWkt = (cell: string): boolean => WKT_START.exec(cell.slice(0, 200))?.index === 0;

/** The one before the first geometry, or if that begins its line, the commonest in the line above. */
function delimiterIn(head: string): string {
  const before = head.slice(0, head.search(WKT_START)).replace(/"[^"]*"|[" ]/g, '');
  const last = before.slice(-1);
  if (DELIMITERS.includes(last)) return last;
  const above = before.split(/[\r\n]+/).at(-2) ?? '';
  return DELIMITERS.reduce((best, next) =>
    above.split(next).length > above.split(best).length ? next : best,
  );
}

async function* rowsOf(text: SpooledText): AsyncGenerator<Row> {
  const parser = parse({
    delimiter: delimiterIn(await text.head()),
    record_delimiter: ['\r\n', '\n', '\r'],
    max_record_size: LIMITS.largeBodyBytes,
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    info: true,
  });
  try {
    // An error of either stream reaches the loop.
    for await (const row of pipeline(
      Readable.from(text.chunks()),
      parser,
      () => undefined,
    ) as AsyncIterable<Row>)
      if (filled(row.record) > 0) yield row;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Problem(
      'malformed-body',
      `The file is not valid CSV: ${error.message.slice(0, 200).toWellFormed()}.`,
    );
  }
}

/** Titles may stand above the headings, and rows without a geometry below them. */
async function layoutOf(text: SpooledText): Promise<{ headings: Row; column: number }> {
  const above: Row[] = [];
  for await (const row of rowsOf(text)) {
    const columns = [...row.record.keys()].filter((index) => isWkt(row.record[index]));
    if (columns.length === 0) {
      if (above.push(row) > LIMITS.importCells) break;
      continue;
    }
    // A table may hold each outline's centre too.
    const column = columns.find((index) => !/POINT/i.test(row.record[index].slice(0, 30))) ?? columns[0];
    const candidates = above.filter(({ record }) => record[column]);
    const headings =
      candidates.findLast(({ record }) => GEOMETRY_HEADING.test(record[column])) ?? candidates.at(-1);
    if (headings) return { headings, column };
    break;
  }
  throw new Problem('malformed-body', 'The table needs a row of headings, and below it a column of WKT.');
}

/** A CSV with a column of WKT. The other columns are the properties. */
export async function* readWktTable(text: SpooledText): AsyncGenerator<SourceFeature> {
  const { headings, column } = await layoutOf(text);
  for await (const { record, info } of rowsOf(text)) {
    if (info.lines <= headings.info.lines) continue;
    const path = `line ${info.lines}`;
    if (filled(record.slice(headings.record.length)) > 0)
      throw invalid(
        path,
        'has more cells than there are headings; put quotes around a cell that holds the separator',
      );
    const pairs = headings.record.map((heading, index): [string, string] => [heading, record[index]]);
    const properties = Object.fromEntries(pairs.filter(([heading], index) => heading && index !== column));
    const wkt = /^(null|\\N)$/i.test(record[column]) ? '' : record[column];
    yield { path, properties, ...(wkt ? readWkt(wkt, featureBudget(), path) : { geometry: null }) };
  }
}
