import type { Logger } from '@nestjs/common';
import { RepeatFilter } from '../errors/repeat-filter';
import { messageOf } from '../errors/caught';
import { Slots } from './slots';
import type { Workload } from './workload';

/** Runs one lane's jobs, so many at a time, wherever they came from. */
export class JobRunner {
  /** How many jobs it has been given. */
  started = 0;
  private readonly slots: Slots;
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<unknown>>();
  private readonly detached = new Set<Promise<void>>();
  private readonly failures = new RepeatFilter();

  constructor(
    private readonly workload: Workload,
    private readonly urgent: boolean,
    private readonly logger: Logger,
  ) {
    this.slots = new Slots(workload.concurrency);
  }

  get hasRoom(): boolean {
    return this.running.size < this.workload.concurrency && !this.stopping.signal.aborted;
  }

  /** Never rejects. Resolves to whether the job succeeded. */
  run(ids: string[], via: 'bull' | 'in-process'): Promise<boolean> {
    const { signal: stopping } = this.stopping;
    const job = this.slots
      .run(async () => {
        if (stopping.aborted) return false;
        this.logger.debug({ via, size: ids.length }, 'Running a job');
        await this.workload.process(ids, {
          urgent: this.urgent,
          stopping,
          detach: (work) => this.detach(work),
        });
        return true;
      })
      .catch((error: unknown) => {
        this.reportFailure(error);
        return false;
      })
      .finally(() => this.running.delete(job));
    this.started++;
    this.running.add(job);
    return job;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
    // Detached work may detach more.
    while (this.detached.size > 0) await Promise.all(this.detached);
  }

  private detach(work: Promise<void>): void {
    const watched = work
      .catch((error: unknown) => this.reportFailure(error))
      .finally(() => this.detached.delete(watched));
    this.detached.add(watched);
  }

  private reportFailure(error: unknown): void {
    if (this.failures.isNews(messageOf(error)))
      this.logger.error({ err: error }, 'A job failed; its rows will be swept up');
  }
}
