import { quote } from '../../platform/errors/problem';
import { phonesIn } from './cell-lists';
import type { Column } from './columns';
import { TOTAL } from './dictionary';
import { looksLikeEmail, TableRow } from './table';

/** As a spreadsheet heads the column. */
export function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26))
  );
}

/** Watches the cells that no field takes, so that the operator hears of what was left behind. */
export class UnreadCells {
  private readonly unheaded: number[];
  private firstUnheaded?: string;
  private readonly totals: number[] = [];
  private readonly filledPhones = new Set<Column>();

  constructor(
    private readonly headings: string[],
    private readonly otherPhones: Column[],
    private readonly isDelimited: boolean,
    private readonly warnings: string[],
  ) {
    this.unheaded = headings.flatMap((heading, index) => (heading ? [] : index));
  }

  /** A sum of phone numbers can be a stranger's number. */
  skipsAsTotal({ row, cells }: TableRow): boolean {
    const isTotal = TOTAL.test(cells.find(Boolean) ?? '') && !cells.some(looksLikeEmail);
    if (isTotal) this.totals.push(row);
    return isTotal;
  }

  /** Gives the row's fault if it has more cells than there are headings: a delimiter has then shifted them. */
  check({ row, cells }: TableRow): string | undefined {
    for (const column of this.otherPhones) {
      const cell = cells[column.index];
      if (cell && !this.filledPhones.has(column) && phonesIn(cell.slice(0, 100)).length > 0)
        this.filledPhones.add(column);
    }
    const isWider = cells.length > this.headings.length;
    const last = isWider ? cells.findLastIndex(Boolean) : 0;
    const isBeyond = isWider && !this.headings[last];
    if (isBeyond && this.isDelimited)
      return `Column ${columnLetters(last)}: is under no heading. Quote cells that hold the delimiter`;
    const index = isBeyond ? last : this.unheaded.find((one) => cells[one]);
    if (index !== undefined) this.firstUnheaded ??= `${columnLetters(index)}${row}`;
    return undefined;
  }

  report(): void {
    if (this.totals.length > 0)
      this.warnings.push(
        `Rows of totals were ignored: ${this.totals.length}, from row ${this.totals[0]} on.`,
      );
    if (this.firstUnheaded)
      this.warnings.push(`Cells under no heading were ignored, such as ${this.firstUnheaded}.`);
    for (const { heading } of this.filledPhones) {
      this.warnings.push(
        `The numbers under ${quote(heading)} were ignored, since the file has a column of mobiles. ` +
          `To text them too, add ${quote(`column=${heading}:sms`)}.`,
      );
    }
  }
}
