import { Injectable } from '@nestjs/common';
import { LIMITS } from '../limits';
import { Line } from '../queue/line';

/** Most requests are below this, and never wait. */
const SMALL_BYTES = 64 * 1024;

/** Bounds how many bodies are held in parsed form, which takes up to twenty times their size. */
@Injectable()
export class BodyTurns {
  private readonly medium = new Line(3);
  private readonly large = new Line(1);

  isNeededFor(bytes: number): boolean {
    return bytes > SMALL_BYTES;
  }

  run<T>(caller: string, bytes: number, work: () => Promise<T>): Promise<T> {
    if (!this.isNeededFor(bytes)) return work();
    return (bytes > LIMITS.bodyBytes ? this.large : this.medium).run(caller, work);
  }
}
