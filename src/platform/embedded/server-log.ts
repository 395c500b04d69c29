import { appendFileSync, renameSync, statSync } from 'node:fs';
import { messageOf } from '../errors/caught';

export const MOST_LOG_BYTES = 5 * 2 ** 20;
const MOST_UNWRITTEN_CHARACTERS = 64_000;

/** A private server's log file. Each start adds to it. When it is full it becomes NAME.1, in place of the last. */
export class ServerLog {
  private unwritten = '';
  private isFailing = false;

  constructor(private readonly file: string) {}

  /** On a full disk the newest lines are kept, and written with the first that fit again. */
  add(text: string): void {
    this.unwritten += text;
    try {
      const size = statSync(this.file, { throwIfNoEntry: false })?.size ?? 0;
      if (size >= MOST_LOG_BYTES) renameSync(this.file, `${this.file}.1`);
      appendFileSync(this.file, this.unwritten, { mode: 0o600 });
      this.unwritten = '';
      this.isFailing = false;
    } catch (error) {
      if (!this.isFailing) this.unwritten += `This log could not be written: ${messageOf(error)}\n`;
      this.unwritten = this.unwritten.slice(-MOST_UNWRITTEN_CHARACTERS);
      this.isFailing = true;
    }
  }
}
