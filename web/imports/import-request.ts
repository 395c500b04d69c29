import { type Api, ApiError, type Query, withQuery } from '../api/client.js';
import type { Locale } from '../people/directory.js';

export interface ImportChoices extends Locale {
  topic: string;
  group: string;
  /** The operator's word on what a column holds, by its heading. */
  columns: Record<string, string>;
  isWholeList: boolean;
  listName: string;
}

export interface Change {
  field: string;
  topic?: string;
  from: string | null;
  to: string | null;
  kept?: boolean;
}

export interface PersonChanges {
  row?: number;
  username: string;
  action: 'create' | 'update' | 'keep' | 'remove';
  changes: Change[];
}

export interface Report extends Record<
  'created' | 'updated' | 'unchanged' | 'kept' | 'removed' | 'refused',
  number
> {
  errors: { row: number; detail: string }[];
  warnings: string[];
  columns: Record<string, string | null>;
  changes?: PersonChanges[];
}

/** A dry run's report, or else the columns that the operator must explain first. */
export interface Preview {
  /** What it was made for. */
  choices: ImportChoices;
  report?: Report;
  unclear: string[];
}

function queryOf(choices: ImportChoices): Query {
  const { topic, group, countryCode, languageCode, timeZone, columns, isWholeList, listName } = choices;
  return {
    topic: topic || undefined,
    group: group.trim() || undefined,
    country: countryCode || undefined,
    language: languageCode,
    timeZone,
    column: Object.entries(columns).map(([heading, field]) => `${heading}:${field}`),
    sync: (isWholeList && listName.trim()) || undefined,
  };
}

/** The server runs one import at a time, dry runs too. */
let latest: Promise<unknown> = Promise.resolve();

function send(api: Api, file: Blob, query: Query): Promise<Report> {
  const post = (): Promise<Report> => api.json('POST', withQuery('admin/consumers', query), file);
  const sending = latest.then(post, post);
  latest = sending;
  return sending;
}

export async function previewOf(api: Api, file: Blob, choices: ImportChoices): Promise<Preview> {
  const query = queryOf(choices);
  try {
    // Forced, so that it shows who would be removed, however many they are.
    const report = await send(api, file, { ...query, dryRun: 'true', force: query.sync && 'true' });
    return { choices, report, unclear: [] };
  } catch (error) {
    const unclear = error instanceof ApiError ? error.errors.flatMap(({ headings = [] }) => headings) : [];
    if (unclear.length === 0) throw error;
    return { choices, unclear };
  }
}

/** Removals are forced only if the preview showed some, which the operator has then confirmed. */
export function importFile(api: Api, file: Blob, choices: ImportChoices, previewed: Report): Promise<Report> {
  return send(api, file, { ...queryOf(choices), force: previewed.removed > 0 ? 'true' : undefined });
}
