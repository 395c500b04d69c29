import { Logger } from '@nestjs/common';
import { messageOf } from '../errors/caught';
import { RepeatFilter } from '../errors/repeat-filter';
import { Ticker } from '../time/ticker';
import { Backlog, MOST_BATCHES } from './backlog';
import { type Batch, batchesOf, priorityOf } from './batches';
import type { BullQueue } from './bull-queue';
import { JobRunner } from './job-runner';
import { StallWatch } from './stall-watch';
import { rankOf, WorkItem, Workload } from './workload';

const SWEEP_INTERVAL_MS = 500;

export function laneName(workload: string, urgent: boolean): string {
  return urgent ? `${workload}-urgent` : workload;
}

/** The urgent or the bulk side of one workload. It gets each ready row a job: through Bull, or else in-process. */
export class Lane {
  private readonly logger: Logger;
  private readonly ranks: number[];
  private readonly rowsPerSweep: number;
  private readonly runner: JobRunner;
  private readonly backlog = new Backlog();
  private readonly stalls = new StallWatch();
  private readonly arrivals: WorkItem[][] = [];
  private readonly warnings = new RepeatFilter();
  private sweeper?: Ticker;
  private sweepIsFailing = false;
  /** Redis may hold jobs that are older than anything in the backlog. */
  private reliesOnBull = true;
  /** Redis looks well, but its jobs do not arrive. */
  private bypassesBull = false;

  constructor(
    private readonly workload: Workload,
    urgent: boolean,
    readonly bull?: BullQueue,
  ) {
    this.logger = new Logger(laneName(workload.name, urgent));
    this.ranks = urgent ? [rankOf('urgent')] : [rankOf('normal'), rankOf('low')];
    this.rowsPerSweep = workload.batchSize * MOST_BATCHES;
    this.runner = new JobRunner(workload, urgent, this.logger);
  }

  startWorking(): void {
    this.bull?.serve(this.workload.concurrency, (ids) => {
      this.bypassesBull = false;
      return this.run(ids, 'bull');
    });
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
  enqueue(items: WorkItem[], { hasWaited = false } = {}): void {
    if (hasWaited) return this.enqueueNow(this.batchesOf(items, { hasWaited }));
    // What arrives in one turn of the event loop shares its jobs.
    if (this.arrivals.push(items) === 1)
      setImmediate(() => this.enqueueNow(this.batchesOf(this.arrivals.splice(0).flat())));
  }

  async stop(): Promise<void> {
    await Promise.all([this.runner.stop(), this.sweeper?.stop()]);
  }

  private batchesOf(items: WorkItem[], options?: { hasWaited: boolean }): Batch[] {
    return batchesOf(items, this.ranks, this.workload.batchSize, options);
  }

  private enqueueNow(arrived: Batch[]): void {
    if (!this.bull?.isUp) this.leaveBull();
    const batches = this.backlog.admit(arrived);
    if (batches.length === 0) return;
    if (!this.bull?.isUp) return this.runHere(batches);

    this.reliesOnBull = true;
    void this.bull.add(batches).then((isTaken) => {
      if (!isTaken) this.bypassBull();
    });
  }

  /** The rows whose jobs are out of reach in Redis go first, so the table is read before anything newer runs. */
  private leaveBull(): void {
    if (!this.reliesOnBull || !this.sweeper) return;
    this.reliesOnBull = false;
    this.backlog.forget();
    this.sweeper.wake();
  }

  private bypassBull(): void {
    this.bypassesBull = true;
    this.leaveBull();
  }

  private async sweep(): Promise<void> {
    if (!this.bull?.isUp) this.leaveBull();
    const due = await this.workload.releaseDue(this.ranks, this.rowsPerSweep);
    this.enqueueNow(this.batchesOf(due, { hasWaited: true }));
    if (due.length === this.rowsPerSweep) this.sweeper?.wake();
    // Rows that were queued just now would look as if they had no job.
    await this.rescueReadyRows({ hasJustQueued: due.length > 0 });
    this.sweepIsFailing = false;
  }

  /** Finds a job for the rows that have none: it was lost, or never made, or Bull does not hand it over. */
  private async rescueReadyRows({ hasJustQueued }: { hasJustQueued: boolean }): Promise<void> {
    this.backlog.beginRead();
    const first = (await this.workload.findReady(this.ranks, 1)).at(0);
    const isStalled = this.stalls.isStalled(first?.id, this.runner);
    if (!first) {
      this.bypassesBull = false;
      this.backlog.endRead();
      if (this.backlog.hasLeftRows) this.sweeper?.wake();
      return;
    }
    if (isStalled && !this.backlog.holds(first.id)) {
      if (this.bull?.isUp && this.warnings.isNews('stalled'))
        this.logger.warn('Bull has not handed over work that is ready, so it runs in-process.');
      this.bypassesBull = true;
      this.backlog.forget();
      return this.runReadyHere();
    }
    if (!this.backlog.isEmpty) return;
    const runsHere = !this.bull?.isUp || this.bypassesBull;
    if (runsHere && this.backlog.hasLeftRows) return this.runReadyHere();
    if (hasJustQueued || !this.runner.hasRoom) return;
    if (runsHere) return this.runReadyHere();

    const waiting = await this.bull.countWaiting();
    if (waiting === undefined) this.bypassBull();
    if (waiting !== 0) return;
    this.reliesOnBull = true;
    if (!(await this.bull.add(await this.readReady()))) this.bypassBull();
  }

  private async runReadyHere(): Promise<void> {
    this.runHere(await this.readReady());
  }

  private async readReady(): Promise<Batch[]> {
    this.backlog.beginRead();
    const ready = await this.workload.findReady(this.ranks, this.rowsPerSweep);
    const last = ready.at(this.rowsPerSweep - 1);
    this.backlog.endRead(last && priorityOf(last.rank));
    if (!last) this.bypassesBull = false;
    if (!last && this.backlog.hasLeftRows) this.sweeper?.wake();
    return this.batchesOf(ready);
  }

  private runHere(batches: Batch[]): void {
    if (!this.sweeper) return;
    this.backlog.add(batches);
    while (this.runner.hasRoom) {
      const batch = this.backlog.take();
      if (!batch) return;
      void this.run(batch.ids, 'in-process');
    }
  }

  private async run(ids: string[], via: 'bull' | 'in-process'): Promise<void> {
    const hasSucceeded = await this.runner.run(ids, via);
    this.runHere([]);
    // After a failure the sweeper keeps its pace, or it would spin on rows that cannot be worked on.
    if (hasSucceeded && this.backlog.isEmpty && (via === 'in-process' || this.backlog.hasLeftRows))
      this.sweeper?.wake();
  }
}
