import { Problem } from '../../../platform/errors/problem';
import { LIMITS } from '../../../platform/limits';
import { RowBatches, TableRow, UNCALCULATED } from '../table';
import { plainNumber } from './number-formats';
import type { Workbook, Worksheet } from './workbook';
import { Attributes, damagedWorkbook, readPart, unescapedText, XmlListener } from './xml-part';

/** What someone who looks at the sheet sees otherwise than it is read. */
export interface Appearance {
  hiddenRows: number;
  firstHiddenRow?: number;
  /** The lowest cells that are merged over several rows, such as `C4:C9`. */
  merged?: { range: string; lastRow: number };
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0, code; (code = reference.charCodeAt(index)) >= 65; index++)
    column = column * 26 + (code & 31);
  return column - 1;
}

class WorksheetReader implements XmlListener {
  readonly rows: TableRow[] = [];
  private row = 0;
  private isHidden = false;
  private cells: string[] = [];
  private length = 0;
  private column = -1;
  private cell: Attributes = {};
  private value = '';
  private hasValue = false;
  private hasFormula = false;
  private isValue = false;
  private isPhonetic = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly appearance: Appearance,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.isValue = name === 'v' || (name === 't' && !this.isPhonetic);
    if (this.isValue) this.hasValue = true;
    else if (name === 'c') this.startCell(attributes);
    else if (name === 'row') this.startRow(attributes);
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'rPh') this.isPhonetic = true;
    else if (name === 'mergeCell') this.noteMerged(attributes.ref ?? '');
  }

  text(text: string): void {
    if (!this.isValue) return;
    this.value += text;
    this.checkLength(this.value.length);
  }

  close(name: string): void {
    this.isValue = false;
    if (name === 'c') this.endCell();
    else if (name === 'row') this.endRow();
    else if (name === 'rPh') this.isPhonetic = false;
  }

  private startRow({ r: number, hidden }: Attributes): void {
    const row = number ? Number(number) : this.row + 1;
    if (!(row > this.row) || row !== (row | 0))
      throw damagedWorkbook(`the rows after row ${this.row} are out of order`);
    this.row = row;
    this.isHidden = hidden === '1' || hidden === 'true';
    this.cells = [];
    this.length = 0;
    this.column = -1;
  }

  private startCell(attributes: Attributes): void {
    this.column = attributes.r ? columnOf(attributes.r) : this.column + 1;
    if (this.column < 0 || this.column >= LIMITS.importCells)
      throw damagedWorkbook(`row ${this.row} has a cell outside the sheet`);
    this.cell = attributes;
    this.value = '';
    this.hasValue = this.hasFormula = false;
  }

  private endCell(): void {
    const text = this.textOfCell().trim();
    if (!text) return;
    while (this.cells.length < this.column) this.cells.push('');
    this.cells[this.column] = text;
    this.checkLength((this.length += text.length));
  }

  private textOfCell(): string {
    const { t: type = 'n', s: style = '0' } = this.cell;
    const { value } = this;
    // Only a formula that gives text can have an empty result.
    if (!value) return this.hasFormula && !(this.hasValue && type === 'str') ? UNCALCULATED : '';
    if (type === 's') return this.workbook.texts.at(Number(value));
    if (type === 'b') return String(value === '1' || value === 'true');
    const number = type === 'n' && value.trim() ? Number(value) : NaN;
    if (!Number.isFinite(number)) return unescapedText(value);
    return (this.workbook.formats.at(Number(style)) ?? plainNumber)(number);
  }

  private endRow(): void {
    if (this.cells.length === 0) return;
    this.rows.push({ row: this.row, cells: this.cells });
    if (!this.isHidden) return;
    this.appearance.hiddenRows++;
    this.appearance.firstHiddenRow ??= this.row;
  }

  private noteMerged(range: string): void {
    const [, firstRow, lastRow] = (/^[A-Z]{1,3}(\d{1,9}):[A-Z]{1,3}(\d{1,9})$/.exec(range) ?? []).map(Number);
    if (lastRow > firstRow && lastRow > (this.appearance.merged?.lastRow ?? 0))
      this.appearance.merged = { range, lastRow };
  }

  private checkLength(length: number): void {
    if (length > LIMITS.largeBodyBytes)
      throw new Problem(
        'too-large',
        `Row ${this.row} is longer than ${LIMITS.largeBodyBytes} characters (largeBodyBytes).`,
      );
  }
}

/** Fills in `appearance` as it goes. */
export function worksheetRows(
  workbook: Workbook,
  { part }: Worksheet,
  appearance: Appearance = { hiddenRows: 0 },
): RowBatches {
  const reader = new WorksheetReader(workbook, appearance);
  return readPart(part, reader, () => reader.rows.splice(0));
}
