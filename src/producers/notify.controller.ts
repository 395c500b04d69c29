import { Body, Controller, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { SubmittedView } from '../approvals/approval.dto';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { IdempotencyKey } from '../notifications/idempotency';
import { Located } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { LargeBody } from '../platform/http/request-body';
import { ReviewView } from '../review/review.dto';
import { AudienceView, NotifyRequest, PreviewQuery, PreviewView, TestRequest, TestView } from './notify.dto';
import { NotifyService } from './notify.service';
import { TestMessageService } from './test-message.service';

const ACCEPTED = {
  status: 202,
  body: SubmittedView,
  notes: 'Subscribers need the scope `notify`, and `to` and listed addresses `direct`.',
};

@ApiTags('Publishing')
@Controller('producers')
export class NotifyController {
  constructor(
    private readonly service: NotifyService,
    private readonly tests: TestMessageService,
  ) {}

  @Post(':producerId/notify')
  @Allow('producer', 'sender')
  @LargeBody()
  @Describe('Publish a notification', ACCEPTED)
  notify(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Body() request: NotifyRequest,
    @IdempotencyKey() key?: string,
  ): Promise<Located<SubmittedView>> {
    return this.service.notify(caller, producerId, request, key);
  }

  @Post('notify')
  @Allow('producer', 'sender')
  @LargeBody()
  @Describe('Publish a notification as whoever signs it', ACCEPTED)
  notifyAsCaller(
    @CurrentCaller() caller: Caller,
    @Body() request: NotifyRequest,
    @IdempotencyKey() key?: string,
  ): Promise<Located<SubmittedView>> {
    return this.service.notify(caller, undefined, request, key);
  }

  @Post(':producerId/review')
  @Allow('producer', 'sender')
  @LargeBody()
  @Describe('Show what each channel would send and to how many, and send nothing', { body: ReviewView })
  review(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Body() request: NotifyRequest,
  ): Promise<ReviewView> {
    return this.service.review(caller, producerId, request);
  }

  @Post(':producerId/test')
  @Allow('sender')
  @LargeBody()
  @Describe('Send it only to yourself, marked as a test', {
    status: 202,
    body: TestView,
    notes: "It needs an operator's token.",
  })
  test(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Body() request: TestRequest,
  ): Promise<TestView> {
    return this.tests.send(caller, producerId, request);
  }

  @Post(':producerId/audience')
  @Allow('producer', 'sender')
  @LargeBody()
  @Describe('Count who would be told, and send nothing', { body: AudienceView })
  audience(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Body() request: NotifyRequest,
  ): Promise<AudienceView> {
    return this.service.audience(caller, producerId, request);
  }

  @Post(':producerId/preview')
  @Allow('producer', 'sender')
  @LargeBody()
  @Describe('Show the message that would be made, and send nothing', { body: PreviewView })
  preview(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Body() request: NotifyRequest,
    @Query() query: PreviewQuery,
  ): Promise<PreviewView> {
    return this.service.message(caller, producerId, request, query);
  }
}
