import { setTimeout as delay } from 'node:timers/promises';
import type { PresetView, SourceView } from '../cap/sources/source.dto';
import type { TocsinClient } from '../client/client';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, Failure, usageFailure } from './failure';
import { count, type Output, table } from './output';

const SOURCES = '/admin/cap-sources';
const PAGE_SIZE = 1000;
const LOOK_EVERY_MS = 250;
const PATIENCE_MS = 60_000;
const AGES = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

/** As JSON carries it. */
type Source = {
  [Field in keyof SourceView]: Date extends SourceView[Field] ? string | undefined : SourceView[Field];
};

export interface AddOptions extends ConnectionOptions {
  region?: string;
  feed?: string;
  mirror?: string;
  setUrl?: string[];
  header?: string[];
  contact?: string;
  topic?: string;
  /** In milliseconds. */
  interval?: number;
  fullState?: boolean;
  wait: boolean;
}

function pairsOf(option: string, form: string, given: string[] = []): [string, string][] {
  return given.map((text) => {
    const pair = /^([^=\s]+)=(.+)$/.exec(text);
    if (!pair) throw usageFailure(`${option} takes ${form}.`);
    return [pair[1], pair[2]];
  });
}

function bodyOf(what: string, options: AddOptions, connection: Connection): object {
  const { region, feed, mirror, contact, topic, interval, fullState, producer: producerId } = options;
  const isUrl = what.includes('://');
  if (isUrl && feed !== undefined) throw usageFailure('--feed is for a preset.');
  const headers = pairsOf('--header', 'NAME=VARIABLE', options.header).map(([name, variable]) => {
    const value = connection.variable(variable);
    // The message leaves out the variable's name, which may be the secret itself.
    if (value === undefined)
      throw usageFailure(`--header ${name} must name an environment variable that is set.`);
    return [name, value] as const;
  });
  return {
    ...(isUrl ? { url: what } : { preset: what, url: feed }),
    ...{ region, mirror, contact, topic, fullState, producerId },
    urls: Object.fromEntries(pairsOf('--set-url', 'NAME=URL', options.setUrl)),
    headers: Object.fromEntries(headers),
    intervalSeconds: interval && Math.round(interval / 1000),
  };
}

function ago(time: string | undefined): string {
  if (!time) return 'never';
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const age = AGES.find(([, length]) => seconds >= length);
  return age ? new Intl.RelativeTimeFormat('en').format(-Math.floor(seconds / age[1]), age[0]) : 'just now';
}

function healthTable(sources: Source[]): string {
  const rows = sources.map(({ name, health, lastSuccessAt, alertsTaken, unplaced, id }) => [
    name,
    health,
    ago(lastSuccessAt),
    count(alertsTaken),
    count(unplaced),
    id,
  ]);
  const troubles = sources
    .filter(({ health }) => health !== 'ok')
    .map(({ name, explanation }) => `${name}: ${explanation}`);
  return [table([['Source', 'Health', 'Last read', 'Alerts', 'Unplaced', 'Id'], ...rows]), ...troubles].join(
    '\n',
  );
}

function presetTable(presets: PresetView[]): string {
  const regionsOf = ({ regions, needsRegion }: PresetView): string =>
    regions.length === 0
      ? ''
      : `${needsRegion ? 'one' : 'all, or one'} of ${regions.length}, such as ${regions[0].id}`;
  return table([['Preset', 'Agency', 'Region'], ...presets.map((one) => [one.id, one.name, regionsOf(one)])]);
}

async function allSources(admin: TocsinClient, cursor?: string): Promise<Source[]> {
  const page = await admin.request<Source[]>(
    'GET',
    `${SOURCES}?limit=${PAGE_SIZE}${cursor ? `&cursor=${cursor}` : ''}`,
  );
  return page.length < PAGE_SIZE ? page : [...page, ...(await allSources(admin, page.at(-1)?.id))];
}

/** By its id, its URL, its name, or its preset. */
async function findSource(admin: TocsinClient, words: string[]): Promise<Source> {
  const given = words.join(' ');
  const all = await allSources(admin);
  const fitting = (namesOf: (source: Source) => (string | undefined)[]): Source[] =>
    all.filter((source) => namesOf(source).some((name) => name?.toLowerCase() === given.toLowerCase()));
  const named = fitting(({ id, url, name }) => [id, url, name]);
  const found = named.length > 0 ? named : fitting(({ preset }) => [preset]);
  if (found.length === 1) return found[0];
  if (found.length === 0)
    throw new Failure(EXIT.failed, 'not-found', `There is no source ${given}. See "tocsin source list".`);
  throw usageFailure(`${given} fits ${found.length} sources. Give the id of one:\n${healthTable(found)}`);
}

/** Waits for the poll after the one that `before` shows, and tells how it went. */
async function showNextPoll(admin: TocsinClient, before: Source, output: Output): Promise<ExitCode> {
  const deadline = performance.now() + PATIENCE_MS;
  let source = before;
  while (source.lastPolledAt === before.lastPolledAt && performance.now() < deadline) {
    output.progress(undefined, `Reading ${source.name}`);
    await delay(LOOK_EVERY_MS);
    source = await admin.request<Source>('GET', `${SOURCES}/${before.id}`);
  }
  output.result(source, healthTable([source]));
  if (source.lastPolledAt !== before.lastPolledAt) return source.health === 'ok' ? EXIT.done : EXIT.partial;
  output.note(
    'The poll has not finished yet. Check that a worker runs, and look again with "tocsin source list".',
  );
  return EXIT.timeout;
}

export async function addSource(what: string, options: AddOptions, output: Output): Promise<ExitCode> {
  const connection = new Connection(options, output);
  const body = bodyOf(what, options, connection);
  const admin = connection.asAdmin();
  const source = await admin.request<Source>('POST', SOURCES, { body });
  output.note(
    `Added ${source.name}. Subscribers now get its warnings, also those that are already in force.`,
  );
  if (source.termsUrl) output.note(`The agency's terms of use apply: ${source.termsUrl}`);
  output.warn(source.warnings);
  if (options.wait) return showNextPoll(admin, source, output);
  output.result(source, healthTable([source]));
  return EXIT.done;
}

export async function listSources(options: ConnectionOptions, output: Output): Promise<ExitCode> {
  const admin = new Connection(options, output).asAdmin();
  const presets = await admin.request<PresetView[]>('GET', `${SOURCES}/presets`);
  const sources = await allSources(admin);
  const state =
    sources.length > 0
      ? healthTable(sources)
      : 'There is no source yet. Add one with "tocsin source add PRESET".';
  output.warn([...new Set(sources.flatMap(({ warnings }) => warnings))]);
  output.result({ presets, sources }, `${presetTable(presets)}\n\n${state}`);
  return EXIT.done;
}

export async function pollSource(
  words: string[],
  options: ConnectionOptions,
  output: Output,
): Promise<ExitCode> {
  const admin = new Connection(options, output).asAdmin();
  const { id } = await findSource(admin, words);
  return showNextPoll(admin, await admin.request<Source>('POST', `${SOURCES}/${id}/poll`), output);
}

export async function removeSource(
  words: string[],
  options: ConnectionOptions,
  output: Output,
): Promise<ExitCode> {
  const admin = new Connection(options, output).asAdmin();
  const { id, name } = await findSource(admin, words);
  await admin.request('DELETE', `${SOURCES}/${id}`);
  output.result(
    { id, name },
    `Removed ${name}. Its warnings are kept, but get no more updates or all-clears.`,
  );
  return EXIT.done;
}
