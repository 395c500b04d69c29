import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { CodeKey, HIERARCHY_TYPES, keyOf } from '../matching/codes';
import { invalid, Problem, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import type { SpooledFile } from '../platform/text/spooled-file';
import type { SpooledText } from '../platform/text/spooled-text';
import type { CodeAlias } from './code-aliases.repository';
import { readType } from './code-set-name';

const HEADINGS = ['CODE', 'ALIAS_CODE', 'ALIAS_TYPE'];
const DELIMITERS = [',', ';', '\t', '|'];
const LONGEST_ROW = 65_536;
/** A spreadsheet shows a long number so, and saves it so. */
const ROUNDED_NUMBER = /^\d[.,]\d+E\+\d+$/i;

interface Row {
  record: string[];
  info: { lines: number };
}

function headingOf(cell: string): string {
  return cell
    .trim()
    .toUpperCase()
    .replace(/[\s-]+/g, '_');
}

/** The commonest in the line of the headings. */
function delimiterIn(head: string): string {
  const line = head.split(/[\r\n]+/).find((line) => /ALIAS.TYPE/i.test(line)) ?? '';
  return DELIMITERS.reduce((best, next) => (line.split(next).length > line.split(best).length ? next : best));
}

async function* rowsOf(text: SpooledText): AsyncGenerator<Row> {
  const parser = parse({
    delimiter: delimiterIn(await text.head()),
    record_delimiter: ['\r\n', '\n', '\r'],
    max_record_size: LONGEST_ROW,
    relax_column_count: true,
    skip_records_with_empty_values: true,
    trim: true,
    info: true,
  });
  try {
    // An error of either stream reaches the loop.
    yield* pipeline(Readable.from(text.chunks()), parser, () => undefined) as AsyncIterable<Row>;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Problem(
      'malformed-body',
      `The file is not valid CSV: ${error.message.slice(0, 200).toWellFormed()}.`,
    );
  }
}

/** The name of a set that can have aliases, or be one. */
export function readFlatType(given: string, path = 'type'): string {
  const type = readType(given, path);
  if (HIERARCHY_TYPES.includes(type)) throw invalid(path, `${type} is built in, and takes no aliases`);
  return type;
}

function keyIn(type: string, value: string, path: string): CodeKey {
  if (!value) throw invalid(path, 'is empty');
  if (ROUNDED_NUMBER.test(value))
    throw invalid(path, `${quote(value)} was rounded by a spreadsheet; format the column as text`);
  const key = value.length <= LIMITS.nameLength && !/\p{Cc}/u.test(value) && keyOf({ type, value });
  if (!key) throw invalid(path, `${quote(value)} is not a usable code`);
  return key;
}

/** Reads a table of CODE, ALIAS_CODE and ALIAS_TYPE, in which each CODE is one of `targetType`. */
export async function readAliases(file: SpooledFile, targetType: string): Promise<CodeAlias[]> {
  const aliases: CodeAlias[] = [];
  let columns: number[] | undefined;
  for await (const { record, info } of rowsOf(await file.text())) {
    const headings = record.map(headingOf);
    if (HEADINGS.every((heading) => headings.includes(heading))) {
      columns = HEADINGS.map((heading) => headings.indexOf(heading));
    } else if (columns) {
      const [code, alias, aliasType] = columns.map((column) => record.at(column)?.trim() ?? '');
      const at = (heading: string): string => `line ${info.lines}, ${heading}`;
      const target = keyIn(targetType, code, at('CODE'));
      if (!aliasType) throw invalid(at('ALIAS_TYPE'), 'is empty');
      const type = readFlatType(aliasType, at('ALIAS_TYPE'));
      if (aliases.push({ key: keyIn(type, alias, at('ALIAS_CODE')), type, target }) > LIMITS.codeAliases)
        throw new Problem('too-large', `The file may hold at most ${LIMITS.codeAliases} aliases.`);
    }
  }
  if (columns) return aliases;
  throw new Problem('malformed-body', `The file needs a row with the headings ${HEADINGS.join(', ')}.`);
}
