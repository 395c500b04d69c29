const QUIET_MS = 10_000;

/** Keeps a lasting fault from flooding the log, which may be on the very disk that is full. */
export class RepeatFilter {
  private last?: { message: string; at: number };

  /** False for the message that it last let through, for the next ten seconds. */
  isNews(message: string): boolean {
    if (this.last?.message === message && performance.now() - this.last.at < QUIET_MS) return false;
    this.last = { message, at: performance.now() };
    return true;
  }
}
