/** A row of a CSV file or a worksheet that is not empty. Its cells are trimmed. */
export interface TableRow {
  /** As a spreadsheet shows it. */
  row: number;
  cells: string[];
  /** The line of the file on which it begins, if it is a CSV row that takes several lines. */
  line?: number;
}

export type RowBatches = AsyncGenerator<TableRow[]>;

/** Stands in a cell whose formula no spreadsheet has worked out. */
export const UNCALCULATED = '#CALC!';

/** How many rows from the top are searched for the headings. */
export const TOP_ROWS = 40;

/** The first rows, and no more of the file is read. */
export async function topOf(batches: RowBatches): Promise<TableRow[]> {
  const top: TableRow[] = [];
  for await (const batch of batches) {
    top.push(...batch.slice(0, TOP_ROWS - top.length));
    if (top.length === TOP_ROWS) break;
  }
  return top;
}

const EMAIL = /[^\s@]@[^\s@.]+\.[^\s@]/;
const PHONE = /^'?\+?\(?\d(?:[ ().-]{0,2}\d){8,14}$/;
const LONGEST_ADDRESS_CELL = 1000;

export function looksLikeEmail(cell: string): boolean {
  return cell.length <= LONGEST_ADDRESS_CELL && EMAIL.test(cell);
}

/** For telling rows of people from titles and headings. Whether it is a valid address is for others to say. */
export function looksLikeAddress(cell: string): boolean {
  return looksLikeEmail(cell) || PHONE.test(cell);
}

/** The table of an uploaded file, whatever its format. */
export interface Source {
  /** Its first rows. */
  top: TableRow[];
  /** All its rows, from the first. */
  read(): RowBatches;
  /** Only a CSV has one. */
  delimiter?: string;
}
