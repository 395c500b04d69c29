import type { FileHandle } from 'node:fs/promises';
import { getDecoder } from 'iconv-lite';
import { Problem } from '../errors/problem';
import { EncodingDetector } from './encoding';
import { openScratchFile } from './scratch-file';

const CHUNK_BYTES = 64 * 1024;
const ZIP_OR_OLE = /^(504b0304|d0cf11e0|1f8b08)/;

/** An upload kept on disk, because its encoding is known only once the last byte is seen. */
export class SpooledText {
  private constructor(
    private readonly file: FileHandle,
    private readonly encoding: string,
  ) {}

  static async using<T>(
    bytes: AsyncIterable<Buffer>,
    charset: string | undefined,
    work: (text: SpooledText) => Promise<T>,
  ): Promise<T> {
    const file = await openScratchFile();
    try {
      const detector = new EncodingDetector();
      let isFirst = true;
      for await (const chunk of bytes) {
        if (isFirst && ZIP_OR_OLE.test(chunk.subarray(0, 4).toString('hex'))) {
          throw new Problem(
            'unsupported-media-type',
            'This is a workbook or an archive. Export it as text first.',
          );
        }
        isFirst = false;
        detector.push(chunk);
        await file.appendFile(chunk);
      }
      return await work(new SpooledText(file, detector.result(charset)));
    } finally {
      await file.close();
    }
  }

  async *chunks(): AsyncGenerator<string> {
    const decoder = getDecoder(this.encoding);
    const buffer = Buffer.alloc(CHUNK_BYTES);
    for (let position = 0; ;) {
      const { bytesRead } = await this.file.read(buffer, 0, CHUNK_BYTES, position);
      if (bytesRead === 0) break;
      position += bytesRead;
      yield decoder.write(buffer.subarray(0, bytesRead));
    }
    const rest = decoder.end();
    if (rest) yield rest;
  }

  /** The beginning of the text, enough to tell its format. */
  async head(): Promise<string> {
    const first = await this.chunks().next();
    return first.done ? '' : first.value;
  }
}
