import { setTimeout as delay } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { messageOf } from '../../../platform/errors/caught';
import type { SmppLink } from './smpp-link';

const SHORTEST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;
const GOODBYE_MS = 1000;

/** Stays bound to a message centre, also while there is nothing to send, since receipts come when they like. */
export class SmppClient {
  private readonly logger = new Logger('smpp');
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  private wanted = new AbortController();
  private latest?: SmppLink;
  private lastBindAt = 0;
  private binding: Promise<SmppLink>;

  constructor(private readonly open: () => SmppLink) {
    this.binding = this.bind();
    this.running = this.stayBound();
  }

  /** Without a link, it brings the next bind forward and settles as that does. */
  async link(): Promise<SmppLink> {
    this.wanted.abort();
    const link = await this.binding;
    if (link.isOpen) return link;
    // `stayBound` began to wait for this first, so it has replaced `binding` by then.
    await link.closed;
    this.wanted.abort();
    return this.binding;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.wanted.abort();
    const link = this.latest;
    if (link) {
      const unbound = Promise.allSettled([link.request('unbind')]);
      await Promise.race([unbound, delay(GOODBYE_MS, undefined, { ref: false })]);
      link.close(new Error('The service is stopping.'));
    }
    await this.running;
  }

  private async stayBound(): Promise<void> {
    for (let failures = 0; ;) {
      const cause = await this.binding.then(
        (link) => {
          failures = 0;
          this.logger.log('Bound to the message centre');
          return link.closed;
        },
        (error: unknown) => {
          failures++;
          return error;
        },
      );
      if (this.isStopping()) return;
      this.logger.warn(`Not bound to the message centre: ${messageOf(cause)}`);
      this.binding = this.pauseAfter(failures).then(() => this.bind());
    }
  }

  private async bind(): Promise<SmppLink> {
    if (this.isStopping()) throw new Error('The service is stopping.');
    this.lastBindAt = performance.now();
    const link = (this.latest = this.open());
    await link.bind();
    return link;
  }

  /** Centres lock out a client that logs in again and again. A waiting message cuts all but the shortest pause. */
  private async pauseAfter(failures: number): Promise<void> {
    this.wanted = new AbortController();
    const leastMs = Math.max(this.lastBindAt + SHORTEST_PAUSE_MS - performance.now(), 0);
    const idleMs = failures && Math.min(SHORTEST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS);
    await Promise.allSettled([
      delay(leastMs, undefined, { signal: this.stopping.signal }),
      delay(idleMs, undefined, { signal: this.wanted.signal }),
    ]);
  }

  private isStopping(): boolean {
    return this.stopping.signal.aborted;
  }
}
