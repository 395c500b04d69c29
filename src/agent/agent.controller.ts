import { Body, Controller, Get, Header, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { actorOf } from '../audit/actor';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller, producerIdOf } from '../auth/caller';
import { IdempotencyKey, idempotencyOf } from '../notifications/idempotency';
import { Describe } from '../platform/http/describe';
import { AgentRoute, ForSenders } from '../agent-dialect/agent-route';
import { Success } from '../agent-dialect/agent.dto';
import { JobState, readJob } from './job-status/job-state';
import { JobStatusService } from './job-status/job-status.service';
import { NoticeInput, readNotice } from './posting/notice';
import { NoticePost } from './posting/notice-post';

@ApiTags('Inbox')
@Controller()
export class AgentController {
  constructor(
    private readonly notices: NoticePost,
    private readonly jobs: JobStatusService,
  ) {}

  @Get()
  @Allow('anyone')
  @Header('Content-Type', 'text/plain; charset=utf-8')
  @Describe('See that the service answers', { mediaType: 'text/plain', schema: { type: 'string' } })
  welcome(): string {
    return 'Welcome to the notification agent!\n';
  }

  @Post('notification')
  @ForSenders()
  @ApiBody({ type: NoticeInput })
  @AgentRoute('notification', "Put a message in a user's inbox, and mail it if asked", Success)
  async notify(
    @CurrentCaller() caller: Caller,
    @Body() body: unknown,
    @IdempotencyKey() key?: string,
  ): Promise<Success> {
    await this.notices.post(readNotice(body), {
      producerId: producerIdOf(caller),
      actor: actorOf(caller),
      idempotency: await idempotencyOf(key, body),
    });
    return { success: true };
  }

  @Post('job-status')
  @ForSenders()
  @ApiBody({ type: JobState })
  @AgentRoute(
    'job-status',
    "Report a job's state; its user is told if the status has changed",
    Success,
    'The state may also be wrapped as `{"state": …}`. One without `uuid` or `status` is ignored.',
  )
  async report(@CurrentCaller() caller: Caller, @Body() body: unknown): Promise<Success> {
    const job = readJob(body);
    if (job) await this.jobs.report(job, { producerId: producerIdOf(caller), actor: actorOf(caller) });
    return { success: true };
  }
}
