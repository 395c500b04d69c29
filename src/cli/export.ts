import { randomBytes } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { extname, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { TocsinError } from '../client/client';
import { codeOf, messageOf } from '../platform/errors/caught';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode, Failure, usageFailure } from './failure';
import type { Output } from './output';
import { mebibytes, transfer } from './transfer';

export interface ExportOptions extends ConnectionOptions {
  group?: string;
}

const FORMATS = ['csv', 'xlsx'];

async function* chunksOf(response: IncomingMessage, path: string): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch (error) {
    const message = `The export was cut off (${messageOf(error)}), so ${path} was not written.`;
    throw new Failure(EXIT.unavailable, 'no-answer', message);
  }
}

/** `path` is replaced only by a whole file, since half a list would look like a list. Only its owner may read it. */
async function writeWhole(path: string, write: (file: FileHandle) => Promise<void>): Promise<void> {
  const unwritable = (error: unknown): never => {
    const causes: Partial<Record<string, string>> = {
      ENOENT: 'there is no such folder',
      EISDIR: 'it is a folder',
    };
    const cause = causes[codeOf(error) ?? ''] ?? messageOf(error);
    throw new Failure(EXIT.failed, 'unwritable-file', `Cannot write ${path}: ${cause}.`);
  };
  const partial = `${path}.${randomBytes(4).toString('hex')}.part`;
  const file = await open(partial, 'wx', 0o600).catch(unwritable);
  try {
    await write(file).finally(() => file.close());
    await rename(partial, path).catch(unwritable);
  } finally {
    await rm(partial, { force: true });
  }
}

export async function exportConsumers(
  path: string,
  options: ExportOptions,
  output: Output,
): Promise<ExitCode> {
  const format = extname(path).slice(1).toLowerCase();
  if (!FORMATS.includes(format)) throw usageFailure('The name of the file must end in .csv or .xlsx.');
  const connection = new Connection(options, output);
  const headers = { Authorization: `Bearer ${connection.adminToken()}` };
  const url = new URL(`${connection.url}/admin/consumers/export?format=${format}`);
  if (options.group !== undefined) url.searchParams.set('group', options.group);

  let bytes = 0;
  await writeWhole(path, async (file) => {
    const response = await transfer(url, { headers }, (request) => request.end());
    const { statusCode = 0 } = response;
    if (statusCode !== 200 || !response.headers['content-disposition'])
      throw TocsinError.ofAnswer(url, statusCode, await text(response));
    for await (const chunk of chunksOf(response, path)) {
      await file.appendFile(chunk);
      bytes += chunk.length;
      output.progress(undefined, `${mebibytes(bytes)} received`);
    }
  });
  output.result({ file: resolve(path), bytes }, `Exported to ${path}.`);
  return EXIT.done;
}
