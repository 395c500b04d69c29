import type { ZipEntry } from '../../../platform/archive/zip';
import { readWholePart } from './xml-part';

export type NumberFormat = (value: number) => string;

/** The digits that a spreadsheet keeps. Any further ones are the noise of binary fractions. */
const PRECISION = 15;
const DAY_MS = 86_400_000;
const LAST_DAY = 2_958_465;
const BUILT_IN_DATES = new Set(['14', '15', '16', '17', '22']);
const PLAIN = new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: PRECISION });

/** Never with an exponent, and never rounded to the decimals that the cell shows: a coordinate needs them all. */
export function plainNumber(value: number): string {
  const shortest = String(value);
  return shortest.length <= PRECISION && !shortest.includes('e') ? shortest : PLAIN.format(value);
}

function dateFormat(countsFrom1904: boolean): NumberFormat {
  const dayZero = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return (days) =>
    days >= 1 && days <= LAST_DAY
      ? new Date(dayZero + days * DAY_MS).toISOString().slice(0, 10)
      : plainNumber(days);
}

/** A format such as `00000` or `+34 000 000 000` shows digits that the number lacks, and that a code or phone needs. */
function paddingFormat(code: string): NumberFormat | undefined {
  const [, prefix, places] = /^(\+(?:[1-9]\d{0,2}(?= ))?|0(?=[ #]*#)|)([0# ()-]+)$/.exec(code) ?? [];
  if (!places) return undefined;
  const width = places.includes('#') ? 0 : places.replace(/[^0]/g, '').length;
  return (value) =>
    Number.isInteger(value) && value > 0
      ? prefix + plainNumber(value).padStart(width, '0')
      : plainNumber(value);
}

function formatOf(id: string, code: string | undefined, date: NumberFormat): NumberFormat {
  if (code === undefined) return BUILT_IN_DATES.has(id) ? date : plainNumber;
  const [first] = code
    .slice(0, 255)
    .replace(/\[[^\]]*\]/g, '')
    .split(';');
  if (/[dy]/i.test(first.replace(/"[^"]*"|\\./g, ''))) return date;
  return paddingFormat(first.replace(/["\\]/g, '')) ?? plainNumber;
}

/** How each cell style, by its number, shows a number. */
export async function readNumberFormats(
  styles: ZipEntry | undefined,
  countsFrom1904: boolean,
): Promise<NumberFormat[]> {
  const date = dateFormat(countsFrom1904);
  const codes = new Map<string, string | undefined>();
  const formats: NumberFormat[] = [];
  let isCellStyle = false;
  if (!styles) return formats;
  await readWholePart(styles, {
    open: (name, { numFmtId = '0', formatCode }) => {
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      else if (name === 'cellXfs') isCellStyle = true;
      else if (name === 'xf' && isCellStyle) formats.push(formatOf(numFmtId, codes.get(numFmtId), date));
    },
    close: (name) => {
      if (name === 'cellXfs') isCellStyle = false;
    },
  });
  return formats;
}
