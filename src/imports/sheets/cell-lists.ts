import { looksLikeEmail } from './table';

/** What people write for "has none". */
const PLACEHOLDER =
  /^(?:[-–—_.?/*]+|0|x+|#?n[/.]?[ad]\.?|#nv|#není_k_dispozici|null|nan|none|no|unknown|no (?:e-?mail|phone|tiene(?: correo| e-?mail| m[oó]vil)?)|ninguno|sin (?:datos|correo|e-?mail|tel[eé]fono|m[oó]vil)|keine?(?: e-?mail| handy)?|k\.\s?a\.|unbekannt|nem[aá](?: e-?mail| mobil)?|nen[ií])$/i;
/** Those that cannot be a name, a group or a code, as `NA`, `No` and `0` can. */
const PLAIN_PLACEHOLDER = /^(?:[-–—?]+|#?n\/[ad]|#nv|#není_k_dispozici|NULL)$/i;
const LONGEST_PLACEHOLDER = 20;

/** Google's own lists, which every contact is in. */
const GOOGLE_LIST = /^\* ?(?:my ?contacts|starred(?: in android)?)$/i;
const GOOGLE_SEPARATOR = ':::';
const QUOTED_OR_BARE = /\s*"((?:[^"]|"")*)"\s*(?=[;,|\r\n]|$)|[^;,|\r\n]+/g;
const NAMED_ADDRESS = /^(.*)<([^<>]*)>$/;

export function isPlaceholder(cell: string): boolean {
  return cell.length <= LONGEST_PLACEHOLDER && cell !== 'Null' && PLAIN_PLACEHOLDER.test(cell);
}

function addressesAmong(items: string[]): string[] {
  return items.map((item) => item.trim()).filter((item) => item && !PLACEHOLDER.test(item));
}

export function groupsIn(cell: string): string[] {
  const isGroup = (item: string): boolean => item !== '' && !isPlaceholder(item) && !GOOGLE_LIST.test(item);
  if (!/[;,|\r\n":]/.test(cell)) return isGroup(cell) ? [cell] : [];
  if (cell.includes(GOOGLE_SEPARATOR) && !cell.includes('"')) {
    const labels = cell.split(GOOGLE_SEPARATOR).map((label) => label.replace(/\s+/g, ' ').trim());
    return labels.filter(isGroup).map((label) => label.replace(/^\* /, ''));
  }
  return [...cell.matchAll(QUOTED_OR_BARE)].flatMap(([bare, quoted]: (string | undefined)[]) => {
    if (quoted !== undefined)
      return (
        quoted
          .replaceAll('""', '"')
          .replace(/[\r\n]+/g, ' ')
          .trim() || []
      );
    return bare && isGroup(bare.trim()) ? bare.trim() : [];
  });
}

/** The name in a cell such as `"Ruiz, Ana" <ana@example.org>`. */
export function nameBesideEmail(cell: string): string | undefined {
  const name = NAMED_ADDRESS.exec(cell)?.[1].trim();
  return name && !name.includes('@') ? name.replace(/^"(.*)"$/, '$1') : undefined;
}

function withoutName(item: string): string[] {
  const words = item.split(/\s+(?:\/\s+)?/);
  const addresses = words.every(looksLikeEmail) ? words : [item];
  return addresses.map((one) => (/^[^<>]*<([^<>]*)>$/.exec(one)?.[1] ?? one).replace(/^\s*mailto:/i, ''));
}

/** A bar may stand before an address's `@`, so it separates only after a whole address or a placeholder. */
function splitAtBars(text: string): string[] {
  const items: string[] = [];
  let isOpen = false;
  for (const piece of text.split('|')) {
    const item: string = isOpen ? `${items.pop()}|${piece}` : piece;
    items.push(item);
    isOpen = /[^\s,]$/.test(item) && !item.includes('@') && !PLACEHOLDER.test(item.trim());
  }
  return items;
}

export function emailsIn(cell: string): string[] {
  if (cell.includes('@') && !/[\s;,|<:]/.test(cell)) return [cell];
  const items = cell
    .split(/[;\r\n]|:::/)
    .flatMap(splitAtBars)
    .flatMap((part) => {
      const pieces = part.split(',').map((piece) => piece.trim());
      // In `Ruiz, Ana <ana@example.org>`, the comma is the name's.
      return pieces.filter((piece, index) => piece.includes('@') || !pieces.at(index + 1)?.endsWith('>'));
    });
  return addressesAmong(items.flatMap(withoutName));
}

/** Splits only where every part is long enough for a number: `0151/2345678` and `6,12E+08` are one each. */
function splitNumbers(text: string, separator: RegExp, fewestDigits: number): string[] {
  const parts = addressesAmong(text.split(separator));
  const isNumber = (part: string): boolean =>
    !/e/i.test(part.slice(-5)) && part.replace(/\D/g, '').length >= fewestDigits;
  return parts.every(isNumber) && !/^\d+,0+$/.test(text) ? parts : [text];
}

export function phonesIn(cell: string): string[] {
  if (/^\+?[1-9][\d ]+$/.test(cell)) return [cell];
  // `'0612…` and `="0612…"` are how people keep a spreadsheet from making a number of it.
  return addressesAmong(cell.replace(/^="(.*)"$/, '$1').split(/[;|\r\n]|:::/))
    .flatMap((item) => splitNumbers(item, /,/, 7))
    .flatMap((item) => splitNumbers(item, /\/| - /, 9))
    .map((item) => item.replace(/^'/, ''));
}
