import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { Settings } from '../../platform/config/settings';
import { messageOf } from '../../platform/errors/caught';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { batched } from '../../platform/text/batched';
import { assertStorable, isJsonObject } from '../../platform/text/json';
import { AgentSettings } from '../agent-settings';
import { Job, readJob } from './job-state';
import { JobStatusRepository, ScanStart } from './job-status.repository';
import { JobStatusService } from './job-status.service';
import { withOsmDocuments } from './osm-jobs';

const AT_A_TIME = 200;
const LONGEST_WAIT_MS = 300_000;
/** The scan speaks for the platform, as its callbacks do. */
const PRODUCER_ID = 'service';

/** Finds the changes of status that happened while nothing was listening. */
@Injectable()
export class OsmScan implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(OsmScan.name);
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(
    private readonly statuses: JobStatusRepository,
    private readonly jobs: JobStatusService,
    private readonly agent: AgentSettings,
    private readonly settings: Settings,
    private readonly http: OutboundHttp,
  ) {}

  onApplicationBootstrap(): void {
    const { osmBaseUrl } = this.agent;
    if (!osmBaseUrl || this.settings.role === 'api') return;
    this.running = this.scanUntilDone(osmBaseUrl).catch((error: unknown) => {
      if (!this.stopping.signal.aborted) this.logger.error({ err: error }, 'Unexpected error');
    });
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** It never gives up: after the retry schedule, it goes on at the last wait. */
  private async scanUntilDone(baseUrl: string): Promise<void> {
    const { signal } = this.stopping;
    const schedule = this.settings.retryScheduleMs;
    for (let failures = 0; ; failures++) {
      try {
        await this.scan(baseUrl);
        return;
      } catch (error) {
        signal.throwIfAborted();
        const waitMs = Math.min(schedule[Math.min(failures, schedule.length - 1)], LONGEST_WAIT_MS);
        this.logger.warn(
          { reason: messageOf(error), waitMs },
          'The scan of the OSM failed, and will be tried again',
        );
        await delay(waitMs, undefined, { signal });
      }
    }
  }

  private async scan(baseUrl: string): Promise<void> {
    const bucket = this.agent.jobsBucket;
    const start = await this.statuses.startScan(bucket);
    let changed = 0;
    await withOsmDocuments(
      this.http,
      { baseUrl, bucket, signal: this.stopping.signal },
      async (documents) => {
        for await (const jobs of batched(this.jobsIn(documents), AT_A_TIME))
          changed += await this.compare(jobs, start);
      },
    );
    await this.statuses.finishScan(bucket);
    this.logger.log({ changed, isFirst: start.isFirst }, 'Scanned the OSM');
  }

  private async *jobsIn(documents: AsyncIterable<unknown>): AsyncGenerator<Job> {
    let index = 0;
    for await (const document of documents) {
      this.stopping.signal.throwIfAborted();
      const job = this.read(document, index++);
      // The bucket also holds states that are no user's jobs, and those have no name.
      if (job?.state.name) yield job;
    }
  }

  private read(document: unknown, index: number): Job | undefined {
    try {
      const job = readJob(document);
      assertStorable(job?.state);
      return job;
    } catch (error) {
      // Reading touches nothing else, so any fault is the record's, and would come again at every try.
      const id = isJsonObject(document) ? document.object_persistence_uuid : undefined;
      this.logger.warn({ index, id, reason: messageOf(error) }, 'Passed over a record of the OSM');
      return undefined;
    }
  }

  /** In the first scan every old job is unknown, and none of them is news. */
  private async compare(jobs: Job[], { isFirst, startedAt }: ScanStart): Promise<number> {
    if (isFirst) await this.statuses.recordUnknown(jobs);
    const known = await this.statuses.statusesOf(jobs);
    const changed = jobs.filter(({ key, status }) => known.get(key) !== status);
    for (const job of changed) await this.jobs.report(job, { producerId: PRODUCER_ID }, startedAt);
    return changed.length;
  }
}
