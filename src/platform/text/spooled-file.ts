import { read } from 'node:fs';
import { promisify } from 'node:util';
import { Problem } from '../errors/problem';
import { EncodingDetector } from './encoding';
import { openScratchFile } from './scratch-file';
import { SpooledText } from './spooled-text';

const CHUNK_BYTES = 64 * 1024;
const ZIP_OR_OLE = /^(504b0304|d0cf11e0|1f8b08)/;

const readAt = promisify(read);

export type LentFile = Pick<SpooledFile, 'descriptor' | 'size' | 'charset'>;

/** Bytes kept on disk, so that they can be read more than once and in any order without filling the memory. */
export class SpooledFile {
  private constructor(
    /** For a library that reads the file by itself. It must neither write to it nor close it. */
    readonly descriptor: number,
    readonly size: number,
    /** What the sender declared, if anything. */
    readonly charset: string | undefined,
  ) {}

  /** The file is gone once `work` is done. */
  static async using<T>(
    bytes: AsyncIterable<Buffer>,
    charset: string | undefined,
    work: (file: SpooledFile) => Promise<T>,
  ): Promise<T> {
    const file = await openScratchFile();
    try {
      let size = 0;
      for await (const chunk of bytes) {
        size += chunk.length;
        await file.appendFile(chunk);
      }
      return await work(new SpooledFile(file.fd, size, charset));
    } finally {
      await file.close();
    }
  }

  /** The same file, in another thread or with another charset. It is there until the lender's `work` is done. */
  static borrow({ descriptor, size, charset }: LentFile): SpooledFile {
    return new SpooledFile(descriptor, size, charset);
  }

  lend(): LentFile {
    return { descriptor: this.descriptor, size: this.size, charset: this.charset };
  }

  /** The beginning of the file, enough to tell its format. */
  head(): Promise<Buffer> {
    return this.slice(0, CHUNK_BYTES);
  }

  /** Shorter than asked for only where the file ends. */
  async slice(start: number, end: number): Promise<Buffer> {
    const length = Math.min(end, this.size) - start;
    if (length <= 0) return Buffer.alloc(0);
    const { buffer, bytesRead } = await readAt(this.descriptor, Buffer.allocUnsafe(length), 0, length, start);
    if (bytesRead < length) throw new Error('A file on disk is shorter than what was written.');
    return buffer;
  }

  async *bytes(start = 0, end = this.size): AsyncGenerator<Buffer> {
    for (let position = start; position < Math.min(end, this.size); position += CHUNK_BYTES)
      yield await this.slice(position, Math.min(position + CHUNK_BYTES, end));
  }

  /** Reads the file through once, because its encoding is known only when the last byte is seen. */
  async text(): Promise<SpooledText> {
    if (ZIP_OR_OLE.test((await this.slice(0, 4)).toString('hex'))) {
      throw new Problem(
        'unsupported-media-type',
        'This is a workbook or an archive. Export it as text first.',
      );
    }
    const detector = new EncodingDetector();
    for await (const chunk of this.bytes()) detector.push(chunk);
    return new SpooledText(() => this.bytes(), detector.result(this.charset));
  }
}
