import { Problem, quote } from '../../platform/errors/problem';
import type { ZipEntry } from '../../platform/archive/zip';

export function damaged(name: string, cause: string): Problem {
  return new Problem('malformed-body', `${quote(name)} is damaged: ${cause}.`);
}

/** Hands out the bytes of a packed file in the lengths that its records have. */
export class ByteReader {
  private readonly chunks: AsyncGenerator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly entry: ZipEntry) {
    this.chunks = entry.bytes();
  }

  async take(length: number): Promise<Buffer> {
    const pieces = [this.held];
    for (let size = this.held.length; size < length;) {
      const next = await this.chunks.next();
      if (next.done) throw damaged(this.entry.name, 'it is cut short');
      pieces.push(next.value);
      size += next.value.length;
    }
    const all = pieces.length > 1 ? Buffer.concat(pieces) : this.held;
    this.held = all.subarray(length);
    return all.subarray(0, length);
  }

  /** Reads to the end, where the checksum is compared. */
  async finish(): Promise<void> {
    while (!(await this.chunks.next()).done);
  }
}
