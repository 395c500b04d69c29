import { Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { RowBatches, TableRow } from './table';

const QUOTE = 0x22;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const TAB = 0x09;

/** `closed` follows a quote inside quotes, which ends them unless another quote comes next. */
type Place = 'start' | 'bare' | 'quoted' | 'closed';

export function strayQuote(line: number, effect: string): Problem {
  return new Problem(
    'malformed-body',
    `The CSV cannot be read: a quote that opens a cell on line ${line} ${effect}. Remove the quote, or close it.`,
  );
}

/**
 * RFC 4180, with any line ending, spaces around quotes, and quotes inside a cell taken as text. Unlike csv-parse it
 * bounds the number of cells, and tells a stray quote that runs over lines from one that is only text.
 */
class CsvParser {
  private rows: TableRow[] = [];
  private cells: string[] = [];
  private cell = '';
  private place: Place = 'start';
  private previous = 0;
  private length = 0;
  private line = 1;
  private rowLine = 1;
  private quoteLine = 1;

  constructor(
    private readonly delimiter: number,
    private row: number,
  ) {}

  /** Gives the rows that end in this piece of the text. */
  push(text: string): TableRow[] {
    for (let index = 0; index < text.length;) {
      if (this.place === 'bare') index = this.readBare(text, index);
      else if (this.place === 'quoted') index = this.readQuoted(text, index);
      else if (this.place === 'start') index = this.readStart(text, index);
      else index = this.readClosed(text, index);
    }
    if (text) this.previous = text.charCodeAt(text.length - 1);
    this.checkLength(this.length + this.cell.length);
    const { rows } = this;
    this.rows = [];
    return rows;
  }

  end(): TableRow[] {
    if (this.place === 'quoted') throw strayQuote(this.quoteLine, 'is never closed');
    this.endCell(LF);
    return this.rows;
  }

  private before(text: string, index: number): number {
    return index > 0 ? text.charCodeAt(index - 1) : this.previous;
  }

  private isBlank(code: number): boolean {
    return (code === SPACE || code === TAB) && code !== this.delimiter;
  }

  private endsCell(code: number): boolean {
    return code === this.delimiter || code === LF || code === CR;
  }

  private readStart(text: string, index: number): number {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      this.place = 'quoted';
      this.quoteLine = this.line;
    } else if (!this.isBlank(code) && !(code === LF && this.before(text, index) === CR)) {
      this.place = 'bare';
      return index;
    }
    return index + 1;
  }

  private readBare(text: string, start: number): number {
    let index = start;
    while (index < text.length && !this.endsCell(text.charCodeAt(index))) index++;
    this.cell += text.slice(start, index);
    if (index < text.length) this.endCell(text.charCodeAt(index));
    return index + 1;
  }

  private readQuoted(text: string, start: number): number {
    let index = start;
    for (let code; index < text.length && (code = text.charCodeAt(index)) !== QUOTE; index++)
      if (code === CR || (code === LF && this.before(text, index) !== CR)) this.line++;
    this.cell += text.slice(start, index);
    if (index < text.length) this.place = 'closed';
    return index + 1;
  }

  private readClosed(text: string, index: number): number {
    const code = text.charCodeAt(index);
    const isNext = this.before(text, index) === QUOTE;
    if (this.endsCell(code)) this.endCell(code);
    else if (code === QUOTE && isNext) {
      this.cell += '"';
      this.place = 'quoted';
    } else if (!this.isBlank(code)) {
      if (this.line > this.quoteLine) throw strayQuote(this.quoteLine, `runs on to line ${this.line}`);
      this.cell = `"${this.cell}"${isNext ? '' : ' '}`;
      this.place = 'bare';
      return index;
    }
    return index + 1;
  }

  private endCell(code: number): void {
    const cell = this.cell.trim();
    if (this.cells.push(cell) > LIMITS.importCells)
      throw new Problem('too-large', `A row may have at most ${LIMITS.importCells} cells (importCells).`);
    this.length += cell.length;
    this.cell = '';
    this.place = 'start';
    if (code !== this.delimiter) this.endRow();
  }

  private endRow(): void {
    const { row, cells, rowLine } = this;
    this.checkLength(this.length);
    if (this.length > 0) this.rows.push({ row, cells, line: this.line > rowLine ? rowLine : undefined });
    this.row++;
    this.rowLine = ++this.line;
    this.cells = [];
    this.length = 0;
  }

  private checkLength(length: number): void {
    if (length <= LIMITS.largeBodyBytes) return;
    throw new Problem(
      'too-large',
      `The row on line ${this.rowLine} is longer than ${LIMITS.largeBodyBytes} characters (largeBodyBytes). ` +
        'Look there for a quote that is not closed.',
    );
  }
}

export async function* csvRows(text: AsyncIterable<string>, delimiter: string, firstRow = 1): RowBatches {
  const parser = new CsvParser(delimiter.charCodeAt(0), firstRow);
  for await (const piece of text) yield parser.push(piece);
  yield parser.end();
}
