/** By this Excel knows UTF-8. */
export const BYTE_ORDER_MARK = '\ufeff';

/** Where the list separator is a semicolon or a tab, a spreadsheet begins cells inside our quotes too. */
const CELL_START = /(^|[;\t\r\n])/.source;
/** With apostrophes of its own before it, a formula gets one more, so that taking one off is always right. */
const FORMULA_AHEAD = /(?='*[ "\u00a0]*[=+\-@＝＋－＠])/.source;

const FORMULA_START = new RegExp(CELL_START + FORMULA_AHEAD, 'g');
const GUARD = new RegExp(`${CELL_START}'${FORMULA_AHEAD}`, 'g');

/** The text of a CSV cell as it was before `csvLine` guarded it. A workbook's cells have types, and no guard. */
export function unguarded(text: string): string {
  return text.includes("'") ? text.replace(GUARD, '$1') : text;
}

function fieldOf(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const inert = value.replace(FORMULA_START, "$1'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One record of RFC 4180, in which no text can become a formula. */
export function csvLine(values: (string | number)[]): string {
  return `${values.map(fieldOf).join(',')}\r\n`;
}
