/** By this Excel knows UTF-8. */
export const BYTE_ORDER_MARK = '\ufeff';

/** Where the list separator is a semicolon or a tab, a spreadsheet begins cells inside our quotes too. */
const FORMULA_START = /(^|[;\t\r\n])(?=[ "\u00a0]*[=+\-@＝＋－＠])/g;

function fieldOf(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const inert = value.replace(FORMULA_START, "$1'");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One record of RFC 4180, in which no text can become a formula. */
export function csvLine(values: (string | number)[]): string {
  return `${values.map(fieldOf).join(',')}\r\n`;
}
