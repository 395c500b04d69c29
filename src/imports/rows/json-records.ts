import { Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { assertStorable, parseJson, parsingJson } from '../../platform/text/json';
import { PIECE_LENGTH } from '../../platform/text/json-outline';
import { streamJson } from '../../platform/text/json-stream';
import type { SpooledFile } from '../../platform/text/spooled-file';
import { inSlices } from '../../platform/time/steps';

/** An item of an array, or a line of NDJSON. */
export interface JsonRecord {
  row: number;
  /** Throws what is wrong with it. */
  value(): unknown;
}

async function* itemsOf(text: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  for await (const { key, value } of streamJson(text, ['$.*'])) {
    const checked = (): unknown => {
      assertStorable(value);
      return value;
    };
    yield { row: Number(key) + 1, value: checked };
  }
}

async function* linesOf(text: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = '';
  for await (const chunk of text) {
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > LIMITS.largeBodyBytes)
      throw new Problem('too-large', `A line is longer than ${LIMITS.largeBodyBytes} bytes.`);
    yield* lines;
  }
  yield unfinished;
}

async function longLine(row: number, line: string): Promise<JsonRecord> {
  const [parsed] = await Promise.allSettled([inSlices(parsingJson(line, 'The line'))]);
  const value = (): unknown => {
    if (parsed.status === 'rejected') throw parsed.reason;
    return parsed.value;
  };
  return { row, value };
}

async function* recordLinesOf(text: AsyncIterable<string>): AsyncGenerator<JsonRecord> {
  let row = 0;
  for await (const line of linesOf(text)) {
    row++;
    if (line.length > PIECE_LENGTH && line.trim()) yield await longLine(row, line);
    else if (line.trim()) yield { row, value: () => parseJson(line, 'The line') };
  }
}

/** The records of a JSON array or of NDJSON, if that is what the file begins like. */
export async function jsonRecords(file: SpooledFile): Promise<AsyncIterable<JsonRecord> | undefined> {
  // The brackets look the same in every encoding, once the byte-order mark and the zeros of wide ones are gone.
  const head = (await file.head())
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  if (!head.trim()) throw new Problem('malformed-body', 'The file is empty.');
  if (/^\s*\{\s*\n/.test(head)) {
    throw new Problem(
      'malformed-body',
      'This is one JSON object over several lines. Send an array of consumers, or one consumer to a line.',
    );
  }
  // A spreadsheet's title may begin with a bracket too.
  const isArray = /^\s*\[\s*([{[\]"\d]|null|$)/.test(head);
  if (!isArray && !/^\s*\{/.test(head)) return undefined;
  const text = (await file.text()).chunks();
  return isArray ? itemsOf(text) : recordLinesOf(text);
}
