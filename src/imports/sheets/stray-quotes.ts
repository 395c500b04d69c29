import type { Column } from './columns';
import { strayQuote } from './csv-parser';
import { identifies } from './heading-row';
import { looksLikeAddress, TableRow } from './table';

const LINE_BREAK = /\r\n?|\n/;
const MOST_LINES_CHECKED = 1000;
const FEWEST_TELLING_COLUMNS = 3;

/**
 * Two stray quotes make one valid cell of all the lines between them, and the people on those lines vanish. Such a
 * cell is told from a note of several lines by this: without its quotes, its lines would be rows of people.
 */
export class StrayQuoteCheck {
  private readonly identifying: number[];

  constructor(
    private readonly delimiter: string,
    private readonly headingRow: TableRow,
    columns: Column[],
  ) {
    this.identifying = columns.filter(({ role }) => identifies(role)).map(({ index }) => index);
  }

  check({ row, cells, line }: TableRow): void {
    if (line === undefined) return;
    let start = line;
    cells.forEach((cell, index) => {
      const lines = cell.split(LINE_BREAK, MOST_LINES_CHECKED);
      if (lines.length > 1 && !this.isListOrJson(cell, index)) {
        const rows = lines.map((text) => text.split(this.delimiter, this.headingRow.cells.length + 1));
        rows[0].unshift(...cells.slice(0, index));
        rows[rows.length - 1].push(...cells.slice(index + 1));
        const [first, ...below] = rows.map((one) => this.isPerson(one));
        const last = below.pop();
        if (below.includes(true) || (last && (first || row === this.headingRow.row)))
          throw strayQuote(start, `takes in the rows below it, down to line ${start + lines.length - 1}`);
      }
      start += lines.length - 1;
    });
  }

  private isListOrJson(cell: string, index: number): boolean {
    if (/^\{[^]*\}$/.test(cell)) return true;
    return (
      this.headingRow.cells.length > 1 && this.identifying.includes(index) && !cell.includes(this.delimiter)
    );
  }

  private isPerson(cells: string[]): boolean {
    if (this.identifying.some((index) => looksLikeAddress(cells.at(index)?.trim() ?? ''))) return true;
    const { length: width } = this.headingRow.cells;
    // In prose, a space follows each comma.
    return (
      width >= FEWEST_TELLING_COLUMNS && cells.length === width && !cells.some((cell) => cell.startsWith(' '))
    );
  }
}
