import { LIMITS } from '../../platform/limits';

/** Teletype texts are wrapped at under 70 columns. A line that the next word would take past this was full. */
const WRAP = { narrowest: 55, widest: 80 };
const LIST_ITEM = /^(?:[*•-] |\.[A-Z]|\d{1,2}[.)] |\p{Lu}[\p{Lu} ]{2,30}: )/u;
const TABLE_ROW = /\S {3,}\S/;
/** Such as `* WHAT...Heavy snow`, or `- Forecast...The river`. */
const LABEL = /^(?:\* |\.)?([A-Z][A-Z /]{2,30})\.{3}(?=$|[^.].*[a-z])|^(- [A-Z][A-Za-z ]{2,30})\.{3}(?=[^.])/;
const BANNER = /^\.{3}(.*?)\.{0,3}$/;
const LEADING_DOT = /^\.(?=[A-Z])/;
const SEPARATOR = /^(?:&&|\$\$|#{3,})$/;

function continues(line: string, next: string): boolean {
  if (!line || !next || LIST_ITEM.test(next) || TABLE_ROW.test(line) || TABLE_ROW.test(next)) return false;
  const wasFull = line.length + next.split(' ', 1)[0].length > WRAP.narrowest;
  return wasFull && (line.length <= WRAP.widest || /^\p{Ll}/u.test(next));
}

function unwrapped(text: string): string[] {
  const given = text.split(/\r\n?|\n/).map((line) => line.trim());
  const lines: string[] = [];
  given.forEach((line, index) => {
    if (index > 0 && continues(given[index - 1], line)) lines[lines.length - 1] += ` ${line}`;
    else lines.push(line);
  });
  return lines;
}

function tidied(line: string): string {
  if (SEPARATOR.test(line)) return '';
  if (TABLE_ROW.test(line) && !line.includes('\t')) return line;
  return line
    .replace(/\s+/g, ' ')
    .replace(BANNER, '$1')
    .replace(LABEL, (_, capitals?: string, item?: string) =>
      capitals ? `${capitals[0]}${capitals.slice(1).toLowerCase()}: ` : `${item ?? ''}: `,
    )
    .replace(LEADING_DOT, '')
    .trimEnd();
}

/** An agency's text as paragraphs that flow on any screen. No word is changed, but for the case of a label. */
export function proseOf(given: unknown): string | undefined {
  if (typeof given !== 'string') return undefined;
  const most = LIMITS.wordingLength / 4;
  const text = given.length > most ? `${given.slice(0, most - 1)}…` : given;
  const lines = text
    .toWellFormed()
    .split(/<br ?\/?>\n?/i)
    .flatMap(unwrapped);
  const prose = lines.map(tidied).join('\n');
  return prose.replace(/\n{3,}/g, '\n\n').trim() || undefined;
}

export function asOneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** At most `length` characters, cut at a word if there is one. Three dots are in the GSM alphabet. */
export function abridged(text: string, length: number): string {
  const line = asOneLine(text);
  if (line.length <= length) return line;
  return `${line.slice(0, length - 2).replace(/[\s,;]*\s\S*$|[\ud800-\udbff]$/, '')}...`;
}
