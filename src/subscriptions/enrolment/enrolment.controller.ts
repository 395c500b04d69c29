import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../../auth/allow';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { Describe } from '../../platform/http/describe';
import { LargeBody } from '../../platform/http/request-body';
import { EnrolmentInput, EnrolmentQuery, EnrolmentView, SubscriberCounts } from './enrolment.dto';
import { EnrolmentService } from './enrolment.service';

@ApiTags('Subscriptions')
@Controller('admin/topics/:topic/subscribers')
export class EnrolmentController {
  constructor(private readonly enrolment: EnrolmentService) {}

  @Get()
  @Allow('viewer')
  @Describe('Count who subscribes to a topic, and who could be subscribed', { body: SubscriberCounts })
  count(@Param('topic') topic: string, @Query() { group }: EnrolmentQuery): Promise<SubscriberCounts> {
    return this.enrolment.count(topic, group);
  }

  @Post()
  @Allow('admin')
  @LargeBody()
  @Describe('Subscribe everyone, or a group, to a topic', {
    body: EnrolmentView,
    notes:
      'Each gets the areas, channels and quiet hours of their other subscriptions. It skips whoever left this topic or all topics, and whoever signed up by themselves.',
  })
  enrol(
    @CurrentCaller() caller: Caller,
    @Param('topic') topic: string,
    @Body() input: EnrolmentInput,
  ): Promise<EnrolmentView> {
    return this.enrolment.enrol(caller, topic, input);
  }
}
