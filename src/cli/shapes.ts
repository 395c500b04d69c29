import { text } from 'node:stream/consumers';
import { TocsinError } from '../client/client';
import type { AliasImportView, CodeSetImportView, CodeSetQuery } from '../geocodes/geocode.dto';
import { Connection, type ConnectionOptions } from './connection';
import { EXIT, type ExitCode } from './failure';
import { assertCharsetName, openInput } from './input-file';
import { count, type Output } from './output';
import { transfer } from './transfer';

/** The options that are query parameters of the same name. */
const PARAMETERS = ['codeProperty', 'codeFormat', 'nameProperty', 'crs', 'layer', 'add'] as const;

export interface ShapesOptions extends ConnectionOptions, Pick<CodeSetQuery, (typeof PARAMETERS)[number]> {
  charset?: string;
}

async function upload<T>(route: string, path: string, options: ShapesOptions, output: Output): Promise<T> {
  const { charset } = options;
  assertCharsetName(charset);
  const connection = new Connection(options, output);
  const url = new URL(`${connection.url}/admin/geocodes/${route}`);
  for (const name of PARAMETERS)
    for (const value of [options[name] ?? []].flat()) url.searchParams.append(name, String(value));
  const Authorization = `Bearer ${connection.adminToken()}`;
  const { stream, size } = await openInput(path);
  const headers = {
    Authorization,
    // The server tells the format by the content.
    'Content-Type': `text/plain${charset ? `; charset=${charset}` : ''}`,
    ...(size !== undefined && { 'Content-Length': size }),
  };
  const response = await transfer(url, { method: 'PUT', headers }, (request, fail) => {
    stream.on('error', fail).pipe(request);
  });
  const body = await text(response);
  if (response.statusCode !== 200 || !/json/.test(response.headers['content-type'] ?? ''))
    throw TocsinError.ofAnswer(url, response.statusCode ?? 0, body);
  return JSON.parse(body) as T;
}

export async function importShapes(
  type: string,
  path: string,
  options: ShapesOptions,
  output: Output,
): Promise<ExitCode> {
  const result = await upload<CodeSetImportView>(encodeURIComponent(type), path, options, output);
  const { codes, skipped, countries, warnings } = result;
  output.warn(warnings);
  output.result(
    result,
    `${result.type}: ${count(codes)} stored, ${count(skipped)} skipped. Countries: ${countries.join(', ') || 'none'}`,
  );
  return skipped > 0 ? EXIT.partial : EXIT.done;
}

export async function importAliases(
  type: string,
  path: string,
  options: ShapesOptions,
  output: Output,
): Promise<ExitCode> {
  const result = await upload<AliasImportView>(`${encodeURIComponent(type)}/aliases`, path, options, output);
  output.warn(result.warnings);
  output.result(
    result,
    `Aliases of ${result.type}: ${count(result.aliases)} stored, ${count(result.withShapes)} with a shape`,
  );
  return EXIT.done;
}
