const FIRST_PROBE_MS = 1000;
const LONGEST_PROBE_MS = 30_000;
/** A relay may still count a connection for so long after it has closed. */
const LATE_COUNT_MS = 2000;
const WAITS_FOR_LATE_COUNT_MS = [50, 100, 200, 400];
/** Now and then a new connection lets a relay's load balancer choose again. */
const MOST_MAILS = 1000;
/** What may have been chance is forgotten after so long. To learn it again costs no mail anything. */
const MEMORY_MS = 60_000;

/** What one relay has shown that it allows. It reads no words, only which connections worked. */
export class LearnedLimits {
  connections: number;
  messageBytes?: number;
  private probeAt = 0;
  private probeWaitMs = FIRST_PROBE_MS;
  private closedAt = -Infinity;
  private lateCounts = 0;
  private openAt = 0;
  private mails = { seen: 0, most: MOST_MAILS, until: 0 };
  private lockStepUntil = 0;

  constructor(
    private readonly mostConnections: number,
    private readonly now = (): number => performance.now(),
  ) {
    this.connections = mostConnections;
  }

  get mailsPerConnection(): number {
    return this.now() < this.mails.until ? this.mails.most : MOST_MAILS;
  }

  get mayPipeline(): boolean {
    return this.now() >= this.lockStepUntil;
  }

  /** Whether to open one beside `count` others. Now and then that is one more than the relay allowed. */
  mayOpen(count: number): boolean {
    if (count >= this.mostConnections || this.now() < this.openAt) return false;
    return count < this.connections || (count === this.connections && this.now() >= this.probeAt);
  }

  /** A new connection carried a mail, and `count` now work. */
  noteWorking(count: number): void {
    this.lateCounts = 0;
    if (count <= this.connections) return;
    this.connections = count;
    this.probeWaitMs = FIRST_PROBE_MS;
  }

  /** One that had worked is closed. */
  noteClosed(): void {
    this.closedAt = this.now();
  }

  /** Whether a refusal beside `others` may be due to one that has just closed. If so, opening waits a moment. */
  excusesRefusal(others: number): boolean {
    const waitMs = WAITS_FOR_LATE_COUNT_MS.at(this.lateCounts);
    if (!waitMs || others >= this.connections || this.now() - this.closedAt > LATE_COUNT_MS) return false;
    // Refusals that come together are one try.
    if (this.now() >= this.openAt) this.lateCounts++;
    this.openAt = this.now() + waitMs;
    return true;
  }

  /** A connection was refused beside `others`, some of which work. */
  noteRefused(others: number): void {
    if (this.excusesRefusal(others)) return;
    if (others >= this.connections && this.now() >= this.probeAt)
      this.probeWaitMs = Math.min(2 * this.probeWaitMs, LONGEST_PROBE_MS);
    this.connections = Math.min(this.connections, others);
    this.probeAt = this.now() + this.probeWaitMs;
  }

  /** A connection would take no more after `count` mails. The same count twice running is taken for a limit. */
  noteFull(count: number): void {
    if (count === this.mails.seen) this.mails = { seen: count, most: count, until: this.now() + MEMORY_MS };
    this.mails.seen = count;
  }

  noteOutOfStep(): void {
    this.lockStepUntil = this.now() + MEMORY_MS;
  }
}
