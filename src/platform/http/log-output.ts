import { write, writeSync } from 'node:fs';
import { codeOf, messageOf } from '../errors/caught';

const STANDARD_OUTPUT = 1;
const MOST_WAITING_CHARACTERS = 4_000_000;
const RETRY_MS = 100;
const PATIENCE_AT_EXIT_MS = 1000;

/**
 * Standard output for the log. While it cannot be written, lines wait in memory, and past a limit are dropped
 * and counted. Pino's own destination would end the process on a full disk, and then hang in its exit.
 */
export class LogOutput {
  private waiting = '';
  /** Taken from `waiting`, and refused so far. */
  private refused?: Buffer;
  private isBusy = false;
  private dropped = 0;
  private cause = 'it was read too slowly';

  constructor(private readonly onDropped: (lines: number, cause: string) => void) {
    process.once('exit', () => this.flushAtExit());
  }

  write(line: string): void {
    if (this.waiting.length > MOST_WAITING_CHARACTERS) this.dropped++;
    else this.waiting += line;
    if (!this.isBusy) this.writeWaiting();
  }

  private writeWaiting(): void {
    this.isBusy = this.waiting !== '';
    if (!this.isBusy) return;
    const { waiting, dropped } = this;
    this.waiting = '';
    this.dropped = 0;
    this.send(Buffer.from(waiting));
    if (dropped > 0) this.onDropped(dropped, this.cause);
  }

  private send(bytes: Buffer): void {
    this.refused = undefined;
    write(STANDARD_OUTPUT, bytes, (error, written) => {
      if (error) {
        this.cause = messageOf(error);
        this.refused = bytes;
        setTimeout(() => this.send(bytes), RETRY_MS).unref();
      } else if (written < bytes.length) this.send(bytes.subarray(written));
      else this.writeWaiting();
    });
  }

  private flushAtExit(): void {
    const deadline = performance.now() + PATIENCE_AT_EXIT_MS;
    let bytes = Buffer.concat([this.refused ?? Buffer.alloc(0), Buffer.from(this.waiting)]);
    while (bytes.length > 0 && performance.now() < deadline) {
      try {
        bytes = bytes.subarray(writeSync(STANDARD_OUTPUT, bytes));
      } catch (error) {
        // A full pipe may drain. Of any other fault there is nowhere left to tell.
        if (codeOf(error) !== 'EAGAIN') return;
      }
    }
  }
}
