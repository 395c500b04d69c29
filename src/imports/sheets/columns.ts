import { FieldError, Problem, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { ColumnChoices } from './column-choices';
import type { Role } from './dictionary';
import type { HeadingError } from './heading-row';
import { mayRecordOptOut, meaningsOf, nearMissOf, numberIn } from './headings';

export interface Column {
  index: number;
  heading: string;
  role: Role;
  isChosen: boolean;
  isFallback: boolean;
}

export interface Layout {
  /** Those that are read. */
  columns: Column[];
  /** Phone columns that are not read, because the file has a mobile column. */
  otherPhones: Column[];
  warnings: string[];
}

/** A row has one value for each of the other roles. */
const GATHERED = new Set<Role>([
  ...([
    'middleName',
    'lastName',
    'groups',
    'email',
    'sms',
    'phone',
    'phoneLabel',
    'phoneCountry',
    'fax',
  ] as const),
  ...(['status', 'unsubscribed', 'subscribed', 'active'] as const),
]);

function named(headings: string[]): string {
  return headings.map(quote).join(', ');
}

/** Why an unknown heading is not safe to ignore. A misspelt `expression` would subscribe people to everything. */
function doubtAbout(heading: string): string | undefined {
  const ignoring = 'or name it in ignoreColumns';
  if (mayRecordOptOut(heading)) {
    return (
      `the column ${quote(heading)} may record who wants no messages. If yes there means "send", map it with ` +
      `${quote(`column=${heading}:subscribed`)}. If it means "stop", map it to unsubscribed, ${ignoring}`
    );
  }
  const near = nearMissOf(heading);
  if (!near) return undefined;
  return (
    `the column ${quote(heading)} is not known, and is close to ${quote(near.word)}. ` +
    `Correct it, map it with ${quote(`column=${heading}:${near.role}`)}, ${ignoring}`
  );
}

/** Of the columns for one value: those that the caller mapped, or else the plainest. */
function isOutranked(column: Column, columns: Column[]): boolean {
  const rankOf = ({ isChosen, isFallback }: Column): number => (isChosen ? 2 : Number(!isFallback));
  return (
    !GATHERED.has(column.role) &&
    columns.some((one) => one.role === column.role && rankOf(one) > rankOf(column))
  );
}

function clashesIn(columns: Column[]): HeadingError[] {
  const hasGeometry = columns.some(({ role }) => role === 'geometry');
  const single = columns.filter(({ role, isFallback }) => !GATHERED.has(role) && !isFallback);
  const rivals = new Map<string, Column[]>();
  for (const column of single) {
    // Numbered coordinates are further points, which are handed on as the geometry.
    const isPoint = !hasGeometry && (column.role === 'latitude' || column.role === 'longitude');
    const key = `${column.role} ${(isPoint && numberIn(column.heading)) || ''}`;
    rivals.set(key, [...(rivals.get(key) ?? []), column]);
  }
  return [...rivals.values()]
    .filter((same) => same.length > 1)
    .map((same) => {
      const headings = same.map(({ heading }) => heading);
      const detail = `two columns mean ${same[0].role}: ${named(headings)}. Name one in ignoreColumns`;
      return { path: 'header', detail, headings };
    });
}

/** Says what each heading means, or names all that stand in the way. */
export function layoutOf(headings: string[], choices: ColumnChoices): Layout {
  if (headings.findLastIndex(Boolean) >= LIMITS.importColumns)
    throw new Problem(
      'too-large',
      `A file may have at most ${LIMITS.importColumns} columns (importColumns).`,
    );
  const known: Column[] = [];
  const unknown: string[] = [];
  meaningsOf(headings.slice(0, LIMITS.importColumns)).forEach((meaning, index) => {
    const heading = headings[index];
    const choice = choices.of(heading);
    if (!heading || choice === 'ignore') return;
    const role = choice ?? meaning?.role;
    if (role)
      known.push({ index, heading, role, isChosen: !!choice, isFallback: !choice && !!meaning?.isFallback });
    else if (meaning === undefined) unknown.push(heading);
  });

  const hasMobile = known.some(({ role }) => role === 'sms');
  const otherPhones = known.filter(({ role }) => hasMobile && role === 'phone');
  const columns = known.filter((column) => !otherPhones.includes(column) && !isOutranked(column, known));
  const errors: FieldError[] = [
    ...choices
      .missingFrom(headings)
      .map((heading) => ({ path: 'column', detail: `the file has no column ${quote(heading)}` })),
    ...unknown.flatMap((heading): HeadingError[] => {
      const detail = doubtAbout(heading);
      return detail ? [{ path: 'header', detail, headings: [heading] }] : [];
    }),
    ...clashesIn(columns),
  ];
  if (errors.length > 0)
    throw new Problem(
      'invalid-input',
      errors.map(({ path, detail }) => `${path}: ${detail}`).join('; '),
      errors,
    );

  const warnings: string[] = [];
  if (unknown.length > 0)
    warnings.push(
      `These columns are not known, and were ignored: ${named(unknown)}. Map one with column=HEADING:FIELD.`,
    );
  return { columns, warnings, otherPhones };
}
