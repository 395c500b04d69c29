import { Problem } from '../errors/problem';
import { atOnce, Steps } from '../time/steps';
import { Outline, outlineOf, Piece, PIECE_LENGTH } from './json-outline';
import { JsonTally } from './json-tally';
import { StorableCheck } from './storable';

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function assertStorable(value: unknown, root = ''): void {
  new StorableCheck(root).value(value);
}

/** Parses one piece in the given brackets, with `[]` in place of its long item. Errors count from the text's start. */
function parsePiece(text: string, { start, end, inner }: Piece, open = '', close = ''): unknown {
  const head = open + text.slice(start, inner?.open ?? end);
  try {
    return JSON.parse(inner ? `${head}[]${text.slice(inner.close + 1, end)}${close}` : head + close);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const inText = (at: number): number =>
      inner && at > head.length ? inner.close + at - head.length - 1 : start + at - open.length;
    throw new SyntaxError(error.message.replace(/(?<=at position )\d+/, (at) => String(inText(Number(at)))));
  }
}

function* build(text: string, { open, close, pieces }: Outline, check: StorableCheck): Steps<unknown> {
  const whole: unknown[] | JsonObject = text[open] === '[' ? [] : {};
  for (const piece of pieces) {
    const part = parsePiece(text, piece, text[open], text[close]) as unknown[] | JsonObject;
    const names = Array.isArray(part) ? [] : Object.keys(part);
    const values = Array.isArray(part) ? part : Object.values(part);
    if (values.length === 0 && pieces.length > 1)
      throw new SyntaxError(`Expected a value in JSON at position ${piece.end}`);
    for (let index = 0; index < values.length; index++) {
      const key = Array.isArray(whole) ? whole.length : names[index];
      check.enter(key);
      const value = piece.inner ? yield* build(text, piece.inner, check) : values[index];
      if (!piece.inner) check.value(value);
      check.leave();
      if (Array.isArray(whole)) whole.push(value);
      // Plain assignment would take "__proto__" for the prototype.
      else Object.defineProperty(whole, key, { value, enumerable: true, writable: true, configurable: true });
    }
    yield;
  }
  return whole;
}

/** Gives what JSON.parse gives. A long text is counted against the limits first, and then parsed piece by piece. */
export function* parsingJson(text: string, what = 'The body'): Steps<unknown> {
  try {
    const inner = text.length > PIECE_LENGTH ? yield* outlineOf(text, new JsonTally(what)) : undefined;
    const value = parsePiece(text, { start: 0, end: text.length, inner });
    if (inner) return yield* build(text, inner, new StorableCheck());
    assertStorable(value);
    return value;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // V8 quotes the text around the fault, which may be a secret.
    const cause = error.message.replace(/, (\.\.\.)?".*$/s, '');
    throw new Problem('malformed-body', `${what} is not valid JSON: ${cause}.`);
  }
}

export function parseJson(text: string, what?: string): unknown {
  return atOnce(parsingJson(text, what));
}

/** How many values there are in it, itself included. Counting stops soon after `most`. */
export function countValues(value: unknown, most: number): number {
  let count = 1;
  if (typeof value !== 'object' || value === null) return count;
  for (const child of Array.isArray(value) ? value : Object.values(value)) {
    if (count > most) break;
    count += countValues(child, most - count);
  }
  return count;
}
