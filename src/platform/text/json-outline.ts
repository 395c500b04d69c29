import type { Steps } from '../time/steps';
import type { JsonTally } from './json-tally';

/** JSON.parse takes up to 20 ms for this many characters. */
export const PIECE_LENGTH = 64 * 1024;

const [QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",\\[]{}');

/** Whole items of a list or members of an object, between two commas. With `inner`, it is one long item. */
export interface Piece {
  start: number;
  end: number;
  inner?: Outline;
}

/** A list or object that is too long to parse in one go. `open` and `close` are where its brackets stand. */
export interface Outline {
  open: number;
  close: number;
  pieces: Piece[];
}

interface Level {
  open: number;
  items: number;
  itemStart: number;
  pieceStart: number;
  pieces?: Piece[];
  inner?: Outline;
}

function levelAt(open: number): Level {
  return { open, items: 0, itemStart: open + 1, pieceStart: open + 1, pieces: undefined, inner: undefined };
}

function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at;
    if (code === BACKSLASH) at++;
  }
  throw new SyntaxError(`Unterminated string in JSON at position ${start}`);
}

/** Follows only brackets, commas and quotes. The rest of the syntax is checked when the pieces are parsed. */
class Outliner {
  readonly top = levelAt(-1);
  readonly levels = [this.top];

  constructor(
    private readonly text: string,
    private readonly tally: JsonTally,
  ) {}

  /** Gives the position to go on from. */
  scan(from: number): number {
    const { text } = this;
    const until = Math.min(from + PIECE_LENGTH, text.length);
    let at = from;
    for (; at < until; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = endOfString(text, at);
      else if (code === COMMA) this.endItem(at, false);
      else if (code === OPEN_LIST || code === OPEN_OBJECT) this.open(at, code);
      else if (code === CLOSE_LIST || code === CLOSE_OBJECT) this.close(at);
    }
    return at;
  }

  private get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  private open(at: number, bracket: number): void {
    if (this.level.inner) this.unexpected(at);
    if (bracket === OPEN_OBJECT) this.tally.addObject();
    this.tally.checkDepth(this.levels.length);
    this.levels.push(levelAt(at));
  }

  private close(at: number): void {
    this.endItem(at, true);
    const { open, pieces } = this.level;
    this.levels.pop();
    if (pieces) this.level.inner = { open, close: at, pieces };
  }

  private endItem(at: number, isLast: boolean): void {
    const { level } = this;
    if (level === this.top) this.unexpected(at);
    const { open, itemStart, pieceStart, inner } = level;
    if (at > itemStart) this.tally.addValue();
    if (this.text.charCodeAt(open) === OPEN_OBJECT) this.tally.checkMembers(++level.items);
    level.itemStart = at + 1;
    if (!inner && at - pieceStart < PIECE_LENGTH && !(isLast && level.pieces)) return;

    level.pieces ??= [];
    if (inner && itemStart > pieceStart) level.pieces.push({ start: pieceStart, end: itemStart - 1 });
    level.pieces.push({ start: inner ? itemStart : pieceStart, end: at, inner });
    level.pieceStart = at + 1;
    level.inner = undefined;
  }

  private unexpected(at: number): never {
    throw new SyntaxError(`Unexpected token '${this.text[at]}' in JSON at position ${at}`);
  }
}

/** Counts a JSON text against the limits, and finds where it can be cut. Undefined if it needs no cutting. */
export function* outlineOf(text: string, tally: JsonTally): Steps<Outline | undefined> {
  const outliner = new Outliner(text, tally);
  for (let at = 0; at < text.length; at = outliner.scan(at)) yield;
  if (outliner.levels.length > 1) throw new SyntaxError('Unexpected end of JSON input');
  return outliner.top.inner;
}
