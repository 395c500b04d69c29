const STALLED_AFTER_MS = 3000;

/** Tells from the table alone that the row whose turn it is gets no job, whatever the queue says. */
export class StallWatch {
  private first?: { id: string; since: number; jobsStarted: number };

  /** Call at each sweep with the first ready row, if there is one. */
  isStalled(id: string | undefined, runner: { hasRoom: boolean; started: number }): boolean {
    if (id === undefined || id !== this.first?.id) {
      this.first =
        id === undefined ? undefined : { id, since: performance.now(), jobsStarted: runner.started };
      return false;
    }
    // Behind slow jobs, a row only waits its turn.
    const wasPassedOver = runner.hasRoom || runner.started > this.first.jobsStarted;
    return wasPassedOver && performance.now() - this.first.since > STALLED_AFTER_MS;
  }
}
