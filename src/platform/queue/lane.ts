import { Logger } from '@nestjs/common';
import type { Queue } from 'bull';
import { messageOf } from '../errors/caught';
import { Ticker } from '../time/ticker';
import { RedisConnections } from './redis-connections';
import { Slots } from './slots';
import { rankOf, WorkItem, Workload } from './workload';

export interface JobData {
  ids: string[];
}

interface Batch extends JobData {
  /** As Bull counts it: 1 goes first. */
  priority: number;
}

const SWEEP_INTERVAL_MS = 500;
const SWEEP_BATCHES = 40;
/** Jobs that wait this long beside an idle worker mean that Bull has stopped serving it. */
const STUCK_AFTER_MS = 3000;

export function laneName(workload: string, urgent: boolean): string {
  return urgent ? `${workload}-urgent` : workload;
}

/** The urgent or the bulk side of one workload: its Bull queue, its sweeper, and its in-process stand-in. */
export class Lane {
  private readonly logger: Logger;
  private readonly ranks: number[];
  private readonly slots: Slots;
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private readonly detached = new Set<Promise<void>>();
  private readonly backlog: Batch[] = [];
  private readonly arrivals: WorkItem[][] = [];
  private sweeper?: Ticker;
  private stuckSince?: number;
  private sweepIsFailing = false;
  /** The backlog has left rows of this priority in the table, and newer ones must not overtake them. */
  private overflowedAt = Infinity;

  constructor(
    private readonly workload: Workload,
    private readonly urgent: boolean,
    private readonly redis: RedisConnections,
    readonly queue?: Queue<JobData>,
  ) {
    this.logger = new Logger(laneName(workload.name, urgent));
    this.ranks = urgent ? [rankOf('urgent')] : [rankOf('normal'), rankOf('low')];
    this.slots = new Slots(workload.concurrency);
  }

  startWorking(): void {
    this.queue
      ?.process(this.workload.concurrency, ({ data }) => this.run(data.ids, 'bull'))
      .catch((error: unknown) => this.logger.error({ err: error }, 'Bull stopped serving this lane'));
    this.sweeper = new Ticker(
      SWEEP_INTERVAL_MS,
      () => this.sweep(),
      (error) => {
        if (!this.sweepIsFailing) this.logger.error(`Cannot sweep: ${messageOf(error)}`);
        this.sweepIsFailing = true;
      },
    );
    this.sweeper.wake();
  }

  /** Never waits and never fails: what does not get queued here, a sweeper finds in the table. */
  enqueue(items: WorkItem[]): void {
    // What arrives in one turn of the event loop shares its jobs.
    if (this.arrivals.push(items) === 1)
      setImmediate(() => this.enqueueNow(this.batchesOf(this.arrivals.splice(0).flat())));
  }

  private enqueueNow(batches: Batch[]): void {
    if (batches.length === 0) return;
    if (!this.queue || !this.redis.isUp) return this.enqueueHere(batches);

    const jobs = batches.map(({ ids, priority }) => ({ data: { ids }, opts: { priority } }));
    this.queue.addBulk(jobs).catch((error: unknown) => {
      this.logger.warn(`Redis did not take a job: ${messageOf(error)}`);
      this.enqueueHere(batches);
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.sweeper?.stop();
    await Promise.all([this.queue?.close(true), ...this.running]);
    await Promise.all(this.detached);
  }

  private async sweep(): Promise<void> {
    const limit = this.workload.batchSize * SWEEP_BATCHES;
    const due = await this.workload.releaseDue(this.ranks, limit);
    this.sweepIsFailing = false;
    if (due.length > 0) {
      this.enqueueNow(this.batchesOf(due, { hasWaited: true }));
      if (due.length === limit) this.sweeper?.wake();
      return;
    }
    if (this.backlog.length > 0 || this.running.size >= this.workload.concurrency) return;

    // This lane has room to spare. If rows are ready and no job waits for them, their jobs were lost.
    const ready = await this.workload.findReady(this.ranks, limit);
    if (ready.length < limit) this.overflowedAt = Infinity;
    const waiting = ready.length > 0 ? await this.jobsWaitingInRedis() : 0;
    this.stuckSince = waiting ? (this.stuckSince ?? performance.now()) : undefined;
    if (waiting === 0) this.enqueue(ready);
    else if (this.stuckSince === undefined || performance.now() - this.stuckSince > STUCK_AFTER_MS) {
      this.fillBacklog(this.batchesOf(ready));
    }
  }

  /** Undefined when there is no Redis to ask. */
  private async jobsWaitingInRedis(): Promise<number | undefined> {
    if (!this.queue || !this.redis.isUp) return undefined;
    return this.queue.getWaitingCount().catch((error: unknown) => {
      this.logger.warn(`Redis did not answer: ${messageOf(error)}`);
      return undefined;
    });
  }

  /** Rows that have waited for their time keep their place, ahead of newer ones of their rank. */
  private batchesOf(items: WorkItem[], { hasWaited = false } = {}): Batch[] {
    const { batchSize } = this.workload;
    return this.ranks.flatMap((rank) => {
      const ids = items.filter((item) => item.rank === rank).map(({ id }) => id);
      return Array.from({ length: Math.ceil(ids.length / batchSize) }, (_, index) => ({
        priority: 2 * rank + (hasWaited ? 1 : 2),
        ids: ids.slice(index * batchSize, (index + 1) * batchSize),
      }));
    });
  }

  private enqueueHere(batches: Batch[]): void {
    this.fillBacklog(batches.filter(({ priority }) => priority < this.overflowedAt));
  }

  private fillBacklog(batches: Batch[]): void {
    if (!this.sweeper) return;
    this.backlog.push(...batches);
    // The backlog stays small. The rest waits in the table, and the sweeper brings it in.
    const dropped = this.backlog.sort((a, b) => a.priority - b.priority).splice(SWEEP_BATCHES);
    this.overflowedAt = Math.min(this.overflowedAt, dropped.at(0)?.priority ?? Infinity);
    this.drainBacklog();
  }

  private drainBacklog(): void {
    while (this.running.size < this.workload.concurrency && !this.stopping.signal.aborted) {
      const batch = this.backlog.shift();
      if (!batch) return;
      void this.run(batch.ids, 'in-process');
    }
  }

  private run(ids: string[], via: 'bull' | 'in-process'): Promise<void> {
    const { signal: stopping } = this.stopping;
    if (via === 'bull') this.stuckSince = undefined;
    const job = this.slots
      .run(async () => {
        if (stopping.aborted) return;
        this.logger.debug({ via, size: ids.length }, 'Running a job');
        await this.workload.process(ids, {
          urgent: this.urgent,
          stopping,
          detach: (work) => this.detach(work),
        });
        if (via === 'in-process' && this.backlog.length === 0) this.sweeper?.wake();
      })
      .catch((error: unknown) => this.reportFailure(error))
      .finally(() => {
        this.running.delete(job);
        this.drainBacklog();
      });
    this.running.add(job);
    return job;
  }

  private detach(work: Promise<void>): void {
    const watched = work
      .catch((error: unknown) => this.reportFailure(error))
      .finally(() => this.detached.delete(watched));
    this.detached.add(watched);
  }

  private reportFailure(error: unknown): void {
    this.logger.error({ err: error }, 'A job failed; its rows will be swept up');
  }
}
