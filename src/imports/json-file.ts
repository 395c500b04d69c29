import { CONTACT_TYPES } from '../channel-types/channel-types';
import { Problem } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { assertStorable, isJsonObject, parseJson, parsingJson } from '../platform/text/json';
import { streamJson } from '../platform/text/json-stream';
import { PIECE_LENGTH } from '../platform/text/json-outline';
import { inSlices } from '../platform/time/steps';
import { faultIn, ImportFile, RawRow } from './import-file';

function rawRow(row: number, read: () => unknown): RawRow {
  try {
    const data = read();
    const members = isJsonObject(data) ? Object.entries(data) : [];
    const username = members.find(([name]) => name.toLowerCase() === 'username')?.[1];
    return { row, data, username: typeof username === 'string' ? username.trim() : '' };
  } catch (error) {
    return { row, username: '', fault: faultIn(error) };
  }
}

async function* arrayRows(text: AsyncIterable<string>): AsyncGenerator<RawRow> {
  for await (const { key, value } of streamJson(text, ['$.*'])) {
    yield rawRow(Number(key) + 1, () => {
      assertStorable(value);
      return value;
    });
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

function longLineRow(row: number, line: string): Promise<RawRow> {
  return inSlices(parsingJson(line, 'The line')).then(
    (data) => rawRow(row, () => data),
    (error: unknown) => ({ row, username: '', fault: faultIn(error) }),
  );
}

async function* lineRows(text: AsyncIterable<string>): AsyncGenerator<RawRow> {
  let row = 0;
  for await (const line of linesOf(text)) {
    row++;
    if (line.length > PIECE_LENGTH && line.trim()) yield await longLineRow(row, line);
    else if (line.trim()) yield rawRow(row, () => parseJson(line, 'The line'));
  }
}

/** A JSON array or NDJSON, if that is what the text begins like. */
export function jsonFile(head: string, text: AsyncIterable<string>): ImportFile | undefined {
  if (/^\s*\{\s*\n/.test(head)) {
    throw new Problem(
      'malformed-body',
      'This is one JSON object over several lines. Send an array of consumers, or one consumer to a line.',
    );
  }
  // A spreadsheet's title may begin with a bracket too.
  const isArray = /^\s*\[\s*([{[\]"\d]|null|$)/.test(head);
  if (!isArray && !/^\s*\{/.test(head)) return undefined;
  return {
    rows: isArray ? arrayRows(text) : lineRows(text),
    addressTypes: CONTACT_TYPES,
    joinsRows: false,
    consumerOf: (data) => data,
  };
}
