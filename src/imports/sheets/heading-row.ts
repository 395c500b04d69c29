import { FieldError, invalidFields, Problem, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { Choice, ColumnChoices } from './column-choices';
import { looksLikeAddress, looksLikeEmail, TableRow } from './table';

/** It names its columns, so that a screen can ask what they hold. */
export interface HeadingError extends FieldError {
  headings: string[];
}

const IDENTIFYING: (Choice | undefined)[] = ['username', 'email', 'sms', 'phone', 'fax'];

export function identifies(role: Choice | undefined): boolean {
  return IDENTIFYING.includes(role);
}

export function holdsAddress({ cells }: TableRow): boolean {
  return cells.some(looksLikeAddress);
}

/** How many of these cells are known headings. None count unless one names people. */
export function headingScore(cells: string[], choices: ColumnChoices): number {
  const roles = cells.slice(0, LIMITS.importColumns).flatMap((cell) => (cell && choices.roleOf(cell)) || []);
  return roles.some(identifies) ? roles.length : 0;
}

/** The row above the first person that has the most known headings. */
export function headingRowOf(top: TableRow[], choices: ColumnChoices): TableRow | undefined {
  let best: TableRow | undefined;
  let bestScore = 0;
  for (const row of top) {
    if (holdsAddress(row)) {
      if (best) break;
      continue;
    }
    const score = headingScore(row.cells, choices);
    if (score > bestScore) [best, bestScore] = [row, score];
  }
  return best;
}

/** The heading that a bare list of addresses, one to a row, goes without. */
export function impliedHeadingRow(top: TableRow[]): TableRow | undefined {
  const isBare = ({ cells }: TableRow): boolean => !cells.slice(1).some(Boolean);
  if (top.length === 0 || !top.every(isBare) || !holdsAddress(top[0])) return undefined;
  const [first] = top[0].cells;
  // Several addresses on a line could be one person's, or several people's.
  if (first.indexOf('@') !== first.lastIndexOf('@')) return undefined;
  return { row: top[0].row - 1, cells: [looksLikeEmail(first) ? 'email' : 'sms'] };
}

export function noHeadingRow(top: TableRow[]): Problem {
  if (top.length === 0) return new Problem('malformed-body', 'The file is empty.');
  const first = top.findIndex(holdsAddress);
  const index = top[first]?.cells.findIndex(looksLikeAddress);
  const heading = first > 0 && top[first - 1].cells[index];
  const field = heading && looksLikeEmail(top[first].cells[index]) ? 'email' : 'sms';
  const advice = heading
    ? `If ${quote(heading)} is one, map it with ${quote(`column=${heading}:${field}`)}`
    : 'Put headings such as name, email and mobile above the people, or send a JSON array or NDJSON';
  const detail = `no row has a heading for a username, an e-mail address or a phone. ${advice}`;
  const error: HeadingError = { path: 'header', detail, headings: heading ? [heading] : [] };
  return invalidFields([error]);
}
