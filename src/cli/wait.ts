import type { Accepted, People, Progress, TocsinClient } from '../client/client';
import { EXIT, type ExitCode, Failure, failureOf } from './failure';
import { count, type Output, tally } from './output';

interface WaitOptions {
  url: string;
  timeoutMs?: number;
  /** What to call `progress.matched`. */
  matchedLabel: string;
}

const NOTHING_YET: Progress = {
  done: false,
  matched: 0,
  people: { total: 0, reached: 0, waiting: 0, unreached: 0 },
  states: {},
};

function headcount({ total, reached, waiting, unreached }: People): string {
  return [
    `${count(reached)} of ${count(total)} reached`,
    ...(waiting > 0 ? [`${count(waiting)} waiting`] : []),
    ...(unreached > 0 ? [`${count(unreached)} not reached`] : []),
  ].join(', ');
}

/** The bar fills only when everyone has been found and reached. */
function drawBar({ done, people }: Progress, output: Output): void {
  if (people.total === 0) output.progress(0, 'waiting for the audience');
  else output.progress(Math.min(people.reached / people.total, done ? 1 : 0.99), headcount(people));
}

/** Resolves to the last progress seen, in which people still wait if the time ran out. */
async function watch(
  client: TocsinClient,
  id: string,
  output: Output,
  timeoutMs?: number,
): Promise<Progress> {
  const signal = timeoutMs === undefined ? undefined : AbortSignal.timeout(timeoutMs);
  let last = NOTHING_YET;
  const onProgress = (progress: Progress): void => {
    if (progress.error && progress.error !== last.error) output.warn([progress.error]);
    last = progress;
    drawBar(progress, output);
  };
  try {
    return await client.waitForEveryone(id, { signal, onProgress });
  } catch (error) {
    if (signal?.aborted) return last;
    throw error;
  }
}

/** A Tocsin with no mail server that previewed every message is being tried out, and did all it was set up to do. */
async function isTrial(client: TocsinClient, { states }: Progress): Promise<boolean> {
  if (Object.keys(states).join() !== 'previewed') return false;
  const { channelTypeDescriptors } = await client.request<{
    channelTypeDescriptors: { type: string; hasProvider: boolean }[];
  }>('GET', '/capabilities');
  return !channelTypeDescriptors.some(({ type, hasProvider }) => type === 'EMAIL' && hasProvider);
}

async function exitCodeOf(client: TocsinClient, progress: Progress): Promise<ExitCode> {
  const { done, people, states } = progress;
  if (!done || people.waiting > 0) return EXIT.timeout;
  if (states.failed || states.expired) return EXIT.partial;
  return people.unreached === 0 || (await isTrial(client, progress)) ? EXIT.done : EXIT.partial;
}

function unreachedNote({ total, unreached }: People, id: string, url: string): string {
  const some = unreached === 1 ? '1 person was' : `${count(unreached)} people were`;
  const list = `${url}/admin/notifications/${id}/people?outcome=unreached`;
  return [
    `${unreached === total ? 'Nobody was' : `${some} not`} reached. See who and why at ${url}/console/#/alerts/${id} or with:`,
    `  curl -H "Authorization: Bearer $ADMIN_TOKEN" -H 'Accept: text/csv' '${list}'`,
  ].join('\n');
}

function showOutcome(
  accepted: Accepted,
  progress: Progress,
  { url, matchedLabel }: WaitOptions,
  output: Output,
): void {
  const { matched, people, states } = progress;
  const lines = [
    accepted.id,
    `${matchedLabel}: ${count(matched)}`,
    `Deliveries: ${tally(states) || 'none'}`,
    `People: ${headcount(people)}`,
  ];
  output.result({ ...accepted, progress }, lines.join('\n'));
  if (states.previewed) output.note('A previewed message reached nobody, since its channel has no provider.');
  if (people.unreached > 0) output.note(unreachedNote(people, accepted.id, url));
}

/** Waits until each person is reached or cannot be, and says how it went. */
export async function waitForPeople(
  client: TocsinClient,
  accepted: Accepted,
  output: Output,
  options: WaitOptions,
): Promise<ExitCode> {
  const { id } = accepted;
  try {
    const progress = await watch(client, id, output, options.timeoutMs);
    const exitCode = await exitCodeOf(client, progress);
    showOutcome(accepted, progress, options, output);
    if (exitCode === EXIT.timeout) output.note('The time to wait ran out. Tocsin goes on sending.');
    return exitCode;
  } catch (error) {
    const failure = failureOf(error);
    if (!failure) throw error;
    const message = `${id} was accepted, so do not send it again. Its progress is not known: ${failure.message}`;
    throw new Failure(failure.exitCode, failure.code, message, { ...failure.facts, id });
  }
}
