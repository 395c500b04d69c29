import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { TocsinError } from '../client/client';
import type { ImportView } from '../imports/import.dto';
import { messageOf } from '../platform/errors/caught';
import { LIMITS } from '../platform/limits';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, Failure } from './failure';
import { assertCharsetName, type InputFile, openInput, tooLarge } from './input-file';
import { count, type Output, tally } from './output';
import { mebibytes, transfer } from './transfer';

export interface ImportOptions extends ConnectionOptions {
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
      output.progress(size ? sent / size : 0, `${mebibytes(sent)} uploaded`);
    });
  });
}

async function resultOf(url: URL, response: IncomingMessage, output: Output): Promise<ImportView> {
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
  const advice = 'Part of the file may be saved. Run the same command again to finish.';
  throw new Failure(EXIT.unavailable, 'no-answer', `The import was cut off (${cause}). ${advice}`);
}

export async function importConsumers(
  path: string,
  options: ImportOptions,
  output: Output,
): Promise<ExitCode> {
  const { charset, ignoreColumn = [] } = options;
  assertCharsetName(charset);
  const connection = new Connection(options, output);
  const headers = {
    Authorization: `Bearer ${connection.adminToken()}`,
    Accept: 'application/x-ndjson',
    'Content-Type': `text/plain${charset ? `; charset=${charset}` : ''}`,
  };
  const url = new URL(`${connection.url}/admin/consumers`);
  for (const column of ignoreColumn) url.searchParams.append('ignoreColumns', column);
  const file = await openInput(path);
  if ((file.size ?? 0) > LIMITS.uploadBytes) throw tooLarge(file.name, LIMITS.uploadBytes);

  const result = await resultOf(url, await upload(url, headers, file, output), output);
  const { created, updated, refused, errors, warnings } = result;
  output.warn(warnings);
  for (const { row, detail } of errors) output.note(`Row ${row}: ${detail}`);
  if (refused > errors.length) output.note(`And ${count(refused - errors.length)} more.`);
  output.result(result, tally({ created, updated, refused }));
  if (refused === 0) return EXIT.done;
  return created + updated > 0 ? EXIT.partial : EXIT.failed;
}
