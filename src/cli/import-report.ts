import type { ChangeView, ImportView, PersonChangesView } from '../imports/import.dto';
import { LIMITS } from '../platform/limits';
import { count, table } from './output';

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ');
}

export function columnsInWords(columns: ImportView['columns']): string[] {
  const rows = Object.entries(columns).map(([heading, field]) => [
    `  ${oneLine(heading)}`,
    field ?? '(not used)',
  ]);
  return rows.length > 0 ? ['The columns were read as:', table(rows)] : [];
}

function changeInWords({ field, topic, from, to, kept }: ChangeView, isNew: boolean): string {
  const [before, after] = [from, to].map((value) => (value === null ? '(none)' : oneLine(value)));
  const label = topic ? `${field} (${topic})` : field;
  if (kept) return `  ${label}: stays ${before} by their own choice; the file says ${after}`;
  return `  ${label}: ${isNew && from === null ? after : `${before} -> ${after}`}`;
}

function personInWords({ row, username, action, changes }: PersonChangesView): string[] {
  return [
    `${action} ${oneLine(username)}${row === undefined ? '' : ` (row ${row})`}`,
    ...changes.map((change) => changeInWords(change, action === 'create')),
  ];
}

/** What a dry run would do to each person, as far as the server lists them. */
export function changesInWords({ changes = [], created, updated, unchanged, removed }: ImportView): string[] {
  const listed = changes.filter(({ action }) => action !== 'keep').length;
  const isCut = changes.length >= LIMITS.importChanges && created + updated - unchanged + removed > listed;
  return [
    ...changes.flatMap(personInWords),
    ...(isCut ? [`Only the first ${count(changes.length)} are listed.`] : []),
  ];
}

export function existingInWords({ updated, unchanged, kept }: ImportView): string[] {
  if (updated === 0) return [];
  return [
    `Of ${count(updated)} updated: ${count(unchanged)} unchanged, ${count(kept)} kept their own changes or opt-outs.`,
  ];
}
