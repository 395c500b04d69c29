import { Injectable } from '@nestjs/common';
import { AgentSettings } from '../agent-settings';
import { NoticePost, type Posting } from '../posting/notice-post';
import { jobNotice } from './job-notice';
import type { Job } from './job-state';
import { JobStatusRepository } from './job-status.repository';

@Injectable()
export class JobStatusService {
  constructor(
    private readonly statuses: JobStatusRepository,
    private readonly notices: NoticePost,
    private readonly settings: AgentSettings,
  ) {}

  /** Tells the job's user if its status has changed. `asOf` is when a state that is not fresh was read. */
  report(job: Job, from: Pick<Posting, 'producerId' | 'actor'>, asOf?: string): Promise<void> {
    return this.notices.post(jobNotice(job.state, this.settings.jobTemplate), {
      ...from,
      onlyIf: (transaction) => this.statuses.change(transaction, job, asOf),
    });
  }
}
