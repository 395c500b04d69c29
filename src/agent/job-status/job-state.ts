import { createHash } from 'node:crypto';
import { invalid, quote } from '../../platform/errors/problem';
import { Prose, Scalar, Text } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';
import { isJsonObject } from '../../platform/text/json';
import { readKnown } from '../../agent-dialect/agent-values';

const OPTIONAL = { optional: true };
const numberAsText = (value: unknown): unknown => (typeof value === 'number' ? String(value) : value);

/** The members of a job's state that are read. Those that only decorate its message may be of any type. */
export class JobState {
  @Text('Any id of the job.', { example: 'job-1042', tidy: numberAsText })
  uuid!: string;

  @Text('Its status. Mail is sent for Completed and Failed.', { example: 'Completed' })
  status!: string;

  @Text('Whose job it is.', { example: 'grower' })
  user!: string;

  @Text("The message's type; analysis by default.", { ...OPTIONAL, example: 'analysis' })
  type?: string;

  @Prose('Its name.', { ...OPTIONAL, example: 'yield_forecast' })
  name?: string;

  @Prose('A name to show in its place.', { ...OPTIONAL, example: 'Yield forecast' })
  display_name?: string;

  @Prose('Stands for the name if the type is data.', { ...OPTIONAL, example: '' })
  description?: string;

  @Scalar('Whether its user wants mail.', { ...OPTIONAL, example: true })
  notify?: unknown;

  @Scalar('Where that mail goes.', { ...OPTIONAL, example: 'grower@example.org' })
  email?: unknown;

  @Scalar('When it was submitted.', { ...OPTIONAL, example: 1894687200000 })
  submission_date?: unknown;

  @Scalar('When it ended.', { ...OPTIONAL, example: 1894687260000 })
  completion_date?: unknown;

  @Scalar('The folder of its results.', { ...OPTIONAL, example: '/results/1042' })
  output_dir?: unknown;

  @Scalar('The list of its results.', { ...OPTIONAL, example: ['forecast.csv'] })
  output_manifest?: unknown;

  @Scalar('Its workspace.', { ...OPTIONAL, example: '39' })
  workspace_id?: unknown;

  @Scalar('The id of what it ran.', { ...OPTIONAL, example: 'forecast-2' })
  analysis_id?: unknown;

  @Scalar('The name of what it ran.', { ...OPTIONAL, example: 'Forecast' })
  analysis_name?: unknown;
}

export interface Job {
  key: string;
  status: string;
  state: JobState;
}

/**
 * A UUID names the same job in either case, without its dashes and after a "j". Any other id may also be that of
 * another user's job. It is hashed with the username, since the record outlives the user.
 */
function keyOf({ uuid, user }: JobState): string {
  const digits = /^j?([\da-f]{32})$/i.exec(uuid.replaceAll('-', ''));
  return digits ? digits[1].toLowerCase() : createHash('sha256').update(`${user}\n${uuid}`).digest('hex');
}

const WORDING = ['name', 'display_name', 'description'];

/** The OSM calls only once, so odd wording must not cost the news. */
function asWording(value: unknown): string {
  return (typeof value === 'string' ? value : JSON.stringify(value))
    .slice(0, LIMITS.textLength)
    .toWellFormed();
}

/** Undefined for a state with no id or status yet, which the OSM reports like any other. */
export function readJob(document: unknown): Job | undefined {
  const path = isJsonObject(document) && 'state' in document ? 'state' : '';
  const given = isJsonObject(document) && path ? document.state : document;
  if (!isJsonObject(given)) throw invalid(path, `expected a JSON object, not ${quote(given)}`);
  const filled = Object.fromEntries(
    Object.entries(given).filter(
      ([, value]) => value !== null && (typeof value !== 'string' || value.trim()),
    ),
  );
  if (filled.uuid === undefined || filled.status === undefined) return undefined;
  for (const name of WORDING) if (name in filled) filled[name] = asWording(filled[name]);
  const state = readKnown(JobState, filled, path);
  return { key: keyOf(state), status: state.status, state };
}
