import { Logger } from '@nestjs/common';
import type { Queue } from 'bull';
import { messageOf } from '../errors/caught';
import { RepeatFilter } from '../errors/repeat-filter';
import type { Batch, JobData } from './batches';
import type { RedisHealth } from './redis-health';

/** One lane's queue in Redis. A fault of Redis is logged here, and never thrown. */
export class BullQueue {
  private readonly logger: Logger;
  private readonly faults = new RepeatFilter();

  constructor(
    readonly queue: Queue<JobData>,
    private readonly redis: RedisHealth,
  ) {
    this.logger = new Logger(queue.name);
    queue.on('error', (error) => {
      if (redis.isUp) this.report('Bull failed', error);
    });
    // Bull calls this and awaits nothing, so a connection that closes meanwhile would end the process.
    const setWorkerName = queue.setWorkerName.bind(queue);
    queue.setWorkerName = () =>
      setWorkerName().catch((error: unknown) => this.report('Redis did not name the worker', error));
  }

  get isUp(): boolean {
    return this.redis.isUp;
  }

  serve(concurrency: number, run: (ids: string[]) => Promise<void>): void {
    // Bull gives up for good if Redis refuses its first commands.
    this.redis.firstUp
      .then(() => this.queue.process(concurrency, ({ data }) => run(data.ids)))
      .catch((error: unknown) => this.logger.error({ err: error }, 'Bull stopped serving this lane'));
  }

  /** Resolves to whether Redis took them all. */
  async add(batches: Batch[]): Promise<boolean> {
    try {
      // Not addBulk, which takes a refused command for a success.
      await Promise.all(batches.map(({ ids, priority }) => this.queue.add({ ids }, { priority })));
      return true;
    } catch (error) {
      this.report('Redis did not take a job', error);
      return false;
    }
  }

  /** Undefined if Redis cannot tell. */
  async countWaiting(): Promise<number | undefined> {
    if (!this.isUp) return undefined;
    return this.queue.getWaitingCount().catch((error: unknown) => {
      this.report('Redis did not count the jobs', error);
      return undefined;
    });
  }

  private report(what: string, error: unknown): void {
    if (this.faults.isNews(what)) this.logger.warn(`${what}: ${messageOf(error)}`);
  }
}
