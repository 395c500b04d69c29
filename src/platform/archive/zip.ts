import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import { type Entry, fromBufferPromise, fromFdPromise, getFileNameLowLevel, type ZipFile } from 'yauzl';
import { messageOf } from '../errors/caught';
import { Problem, quote } from '../errors/problem';
import { LIMITS } from '../limits';
import { SpooledFile } from '../text/spooled-file';

const STORED = 0;
const CHUNK_BYTES = 64 * 1024;
/** What macOS adds beside the files that were meant. */
export const FINDER_FILE = /(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

export interface ZipEntry {
  /** With its folders, as in `xl/workbook.xml`. */
  name: string;
  /** Unpacked. Reading fails before it gives more than this. */
  size: number;
  bytes(): AsyncGenerator<Buffer>;
  read(): Promise<Buffer>;
}

export function isZip(head: Buffer): boolean {
  return /^504b(0304|0506)/.test(head.subarray(0, 4).toString('hex'));
}

/** A fault of the disk is ours, and any other is the archive's. */
function damaged(error: unknown): unknown {
  if (error instanceof Problem || (error instanceof Error && 'syscall' in error)) return error;
  const cause = messageOf(error).replace(/\.$/, '').slice(0, 200);
  return new Problem('malformed-body', `The zip archive is damaged or incomplete: ${cause}.`);
}

function openDirectory(source: SpooledFile | Buffer): Promise<ZipFile> {
  const options = { autoClose: false, decodeStrings: false };
  if (Buffer.isBuffer(source)) return fromBufferPromise(source, options);
  // yauzl closes a descriptor only when told to, so the file stays its owner's to close.
  return fromFdPromise(source.descriptor, options);
}

async function* unpack(
  source: SpooledFile | Buffer,
  directory: ZipFile,
  entry: Entry,
  name: string,
): AsyncGenerator<Buffer> {
  try {
    const { fileDataStart: start } = await directory.readLocalFileHeaderPromise(entry, { minimal: true });
    const end = start + entry.compressedSize;
    const packed = Readable.from(
      Buffer.isBuffer(source) ? [source.subarray(start, end)] : source.bytes(start, end),
      { objectMode: false },
    );
    // An error of either stream reaches the loop below.
    const unpacked =
      entry.compressionMethod === STORED
        ? packed
        : pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => undefined);
    let size = 0;
    let checksum = 0;
    for await (const chunk of unpacked as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > entry.uncompressedSize) throw new Error(`${quote(name)} is larger than it says`);
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (size < entry.uncompressedSize || checksum !== entry.crc32)
      throw new Error(`${quote(name)} does not match its checksum`);
  } catch (error) {
    throw damaged(error);
  }
}

function assertReadable(entry: Entry, name: string): void {
  if (entry.canDecodeFileData()) return;
  throw new Problem(
    'unsupported-media-type',
    entry.isEncrypted()
      ? `${quote(name)} in the zip archive is encrypted. Save it without a password.`
      : `${quote(name)} in the zip archive is packed by method ${entry.compressionMethod}. Pack it with Deflate.`,
  );
}

async function collect(bytes: AsyncIterable<Buffer>, size: number): Promise<Buffer> {
  const whole = Buffer.alloc(size);
  let filled = 0;
  for await (const chunk of bytes) filled += chunk.copy(whole, filled);
  return whole;
}

/** The files of a zip archive, without its folders. Nothing is unpacked until an entry is read. */
export async function readZip(
  source: SpooledFile | Buffer,
  mostBytes: number = LIMITS.unpackedBytes,
  mostFiles: number = LIMITS.archiveEntries,
): Promise<ZipEntry[]> {
  try {
    const directory = await openDirectory(source);
    if (directory.entryCount > mostFiles)
      throw new Problem('too-large', `A zip archive may hold at most ${mostFiles} files.`);
    const entries: ZipEntry[] = [];
    let total = 0;
    for await (const entry of directory.eachEntry()) {
      const { generalPurposeBitFlag, fileNameRaw, extraFields, uncompressedSize: size } = entry;
      const name = getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
      if (name.endsWith('/') || FINDER_FILE.test(name)) continue;
      assertReadable(entry, name);
      total += size;
      if (total > mostBytes)
        throw new Problem('too-large', `A zip archive may unpack to at most ${mostBytes} bytes.`);
      const bytes = (): AsyncGenerator<Buffer> => unpack(source, directory, entry, name);
      entries.push({ name, size, bytes, read: () => collect(bytes(), size) });
    }
    return entries;
  } catch (error) {
    throw damaged(error);
  }
}
