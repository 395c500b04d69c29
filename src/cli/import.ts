import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { TocsinError } from '../client/client';
import type { ImportQuery, ImportView } from '../imports/import.dto';
import { messageOf } from '../platform/errors/caught';
import { LIMITS } from '../platform/limits';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, Failure, forCommandLine, usageFailure } from './failure';
import { changesInWords, columnsInWords, existingInWords } from './import-report';
import { assertCharsetName, type InputFile, openInput, tooLarge } from './input-file';
import { count, type Output, tally } from './output';
import { mebibytes, transfer } from './transfer';

/** The options that are query parameters of the same name. */
const PARAMETERS = [
  ...(['country', 'language', 'category', 'timeZone', 'topic', 'group', 'column'] as const),
  ...(['dryRun', 'sync', 'force', 'overwrite'] as const),
];

export interface ImportOptions extends ConnectionOptions, Pick<ImportQuery, (typeof PARAMETERS)[number]> {
  ignoreColumn?: string[];
  charset?: string;
}

/** A line of the answer: how many rows have been dealt with, or at last the result. */
type Report = { rows: number; of: number } | ImportView;

function upload(
  url: URL,
  headers: Record<string, string>,
  file: InputFile,
  output: Output,
): Promise<IncomingMessage> {
  const { stream, size } = file;
  const length = size === undefined ? {} : { 'Content-Length': size };
  return transfer(url, { method: 'POST', headers: { ...headers, ...length } }, (request, fail) => {
    request.on('finish', () => output.progress(0, 'uploaded, and being checked'));
    let sent = 0;
    stream.on('error', fail).pipe(request);
    stream.on('data', ({ length: bytes }: Buffer) => {
      sent += bytes;
      output.progress(size ? sent / size : undefined, `${mebibytes(sent)} uploaded`);
    });
  });
}

async function resultOf(
  url: URL,
  response: IncomingMessage,
  { dryRun }: ImportOptions,
  output: Output,
): Promise<ImportView> {
  const { statusCode = 0, headers } = response;
  if (statusCode !== 200 || !/json/.test(headers['content-type'] ?? ''))
    throw TocsinError.ofAnswer(url, statusCode, await text(response));
  let cause = 'the answer ended early';
  try {
    for await (const line of createInterface({ input: response })) {
      const report = JSON.parse(line) as Report;
      if ('created' in report) return report;
      output.progress(report.rows / report.of, `${count(report.rows)} of ${count(report.of)} rows`);
    }
  } catch (error) {
    cause = messageOf(error);
  }
  const advice = dryRun
    ? 'Nothing was saved.'
    : 'Part of the file may be saved. Run the same command again to finish.';
  throw new Failure(EXIT.unavailable, 'no-answer', `The import was cut off (${cause}). ${advice}`);
}

function urlOf(base: string, options: ImportOptions): URL {
  const url = new URL(`${base}/admin/consumers`);
  for (const name of PARAMETERS) {
    for (const value of [options[name] ?? []].flat()) url.searchParams.append(name, String(value));
  }
  for (const heading of options.ignoreColumn ?? []) url.searchParams.append('ignoreColumns', heading);
  return url;
}

function show(result: ImportView, { dryRun, sync }: ImportOptions, output: Output): void {
  const { created, updated, removed, refused, errors, warnings, columns } = result;
  for (const line of columnsInWords(columns)) output.note(line);
  output.warn(warnings.map(forCommandLine));
  for (const { row, detail } of errors) output.note(`Row ${row}: ${forCommandLine(detail)}`);
  if (refused > errors.length) output.note(`And ${count(refused - errors.length)} more.`);
  const counts = tally({ created, updated, ...(sync !== undefined && { removed }), refused });
  const lines = dryRun ? [...changesInWords(result), `Dry run, so nothing was saved: ${counts}`] : [counts];
  output.result(result, lines.join('\n'));
  for (const line of existingInWords(result)) output.note(line);
}

export async function importConsumers(
  path: string,
  options: ImportOptions,
  output: Output,
): Promise<ExitCode> {
  const { charset } = options;
  assertCharsetName(charset);
  if (options.force && options.sync === undefined) throw usageFailure('--force needs --sync.');
  const connection = new Connection(options, output);
  const headers = {
    Authorization: `Bearer ${connection.adminToken()}`,
    Accept: 'application/x-ndjson',
    // The server tells the format by the content, a workbook too.
    'Content-Type': `text/plain${charset ? `; charset=${charset}` : ''}`,
  };
  const url = urlOf(connection.url, options);
  const file = await openInput(path);
  if ((file.size ?? 0) > LIMITS.uploadBytes) throw tooLarge(file.name, LIMITS.uploadBytes);

  const response = await upload(url, headers, file, output);
  const result = await resultOf(url, response, options, output);
  show(result, options, output);
  if (result.refused === 0) return EXIT.done;
  return result.created + result.updated + result.removed > 0 ? EXIT.partial : EXIT.failed;
}
