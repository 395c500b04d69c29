import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { codeOf, messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';

const CHUNK_BYTES = 256 * 1024;

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Stops as soon as there is more than `mostBytes`. */
export async function readGzip(packed: Buffer, mostBytes: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(packed, { maxOutputLength: mostBytes, chunkSize: CHUNK_BYTES });
  } catch (error) {
    throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
      ? new Problem('too-large', `Gzip data may unpack to at most ${mostBytes} bytes.`)
      : new Problem('malformed-body', `The gzip data is damaged or incomplete: ${messageOf(error)}.`);
  }
}
