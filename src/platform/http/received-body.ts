import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { Problem } from '../errors/problem';
import { LIMITS } from '../limits';
import { openScratchFile } from '../text/scratch-file';

/** A body that has arrived whole. A large one waits for its turn on disk, so that many of them cost no memory. */
export class ReceivedBody {
  size = 0;
  private readonly chunks: Buffer[] = [];
  private readonly hash = createHash('sha256');
  private file?: FileHandle;
  private isDiscarded = false;

  static async from(chunks: AsyncIterable<Buffer>): Promise<ReceivedBody> {
    const body = new ReceivedBody();
    try {
      for await (const chunk of chunks) await body.add(chunk);
    } catch (error) {
      await body.discard();
      throw error;
    }
    return body;
  }

  get isOnDisk(): boolean {
    return this.file !== undefined;
  }

  /** In hex. */
  get sha256(): string {
    return this.hash.copy().digest('hex');
  }

  async bytes(): Promise<Buffer> {
    if (!this.file) return Buffer.concat(this.chunks);
    if (this.isDiscarded)
      throw new Problem('malformed-body', 'The connection closed before the body was read.');
    const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(this.size), 0, this.size, 0);
    if (bytesRead < this.size) throw new Error('A body on disk is shorter than what was written.');
    return buffer;
  }

  async discard(): Promise<void> {
    this.isDiscarded = true;
    await this.file?.close();
  }

  private async add(chunk: Buffer): Promise<void> {
    this.size += chunk.length;
    this.hash.update(chunk);
    this.chunks.push(chunk);
    if (this.size <= LIMITS.bodyBytes) return;
    this.file ??= await openScratchFile();
    await this.file.appendFile(Buffer.concat(this.chunks.splice(0)));
  }
}
