import { messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';
import { TimeSlice } from '../time/time-slice';
import { FINDER_FILE } from './zip';

const BLOCK_BYTES = 512;
const CHUNK_BYTES = 256 * BLOCK_BYTES;
const FILE_TYPES = ['File', 'OldFile', 'ContiguousFile'];

export interface TarEntry {
  name: string;
  size: number;
  read(): Promise<Buffer>;
}

/** An empty archive is nothing but its end mark. */
export function isTar(bytes: Buffer): boolean {
  return (
    bytes.toString('latin1', 257, 262) === 'ustar' ||
    bytes.subarray(0, 2 * BLOCK_BYTES).equals(Buffer.alloc(2 * BLOCK_BYTES))
  );
}

function damaged(cause: string): Problem {
  return new Problem('malformed-body', `The tar archive is damaged or incomplete: ${cause.slice(0, 200)}.`);
}

/** The files of an uncompressed tar archive, without its folders and links. Nothing is written to disk. */
export async function readTar(archive: Buffer, mostFiles: number): Promise<TarEntry[]> {
  const { Parser } = await import('tar');
  const entries: TarEntry[] = [];
  const seen: { headers: number; endMark: boolean; fault?: Problem } = { headers: 0, endMark: false };
  const parser = new Parser({
    strict: true,
    zstd: false,
    onReadEntry: (entry) => {
      const chunks: Buffer[] = [];
      entry.on('data', (chunk) => chunks.push(chunk));
      if (++seen.headers > mostFiles)
        seen.fault ??= new Problem('too-large', `A tar archive may hold at most ${mostFiles} files.`);
      if (FILE_TYPES.includes(entry.type) && !FINDER_FILE.test(entry.path))
        entries.push({
          name: entry.path,
          size: entry.size,
          read: () => Promise.resolve(Buffer.concat(chunks)),
        });
    },
  });
  parser.on('error', (error) => (seen.fault ??= damaged(messageOf(error))));
  parser.on('nullBlock', () => (seen.endMark = true));

  const slice = new TimeSlice();
  for (let at = 0; at < archive.length && !seen.fault; at += CHUNK_BYTES) {
    parser.write(archive.subarray(at, at + CHUNK_BYTES));
    if (slice.isSpent) await slice.next();
  }
  if (seen.fault) throw seen.fault;
  // An archive that is cut between two files would pass for a smaller one.
  if (!seen.endMark) throw damaged('its end is missing');
  return entries;
}
