import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { InertDocument, Page, PageQuery } from '../platform/http/answers';
import { Describe, HTML_ANSWER } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { ExplainService } from './explain.service';
import { ConsumerNotificationView, DeliveryFilter, ExplanationView, MessageQuery } from './history.dto';
import { HistoryService } from './history.service';

@ApiTags('History')
@Controller('consumers/:consumerId')
export class ConsumerHistoryController {
  constructor(
    private readonly history: HistoryService,
    private readonly explanations: ExplainService,
  ) {}

  @Get('notifications')
  @Allow('service', 'consumer', 'viewer')
  @Describe("List a consumer's notifications, one for each address, newest first", {
    body: [ConsumerNotificationView],
  })
  list(
    @Id('consumer') consumerId: string,
    @Query() filter: DeliveryFilter,
    @Query() page: PageQuery,
  ): Promise<Page<ConsumerNotificationView>> {
    return this.history.deliveries({ consumerId, filter }, page);
  }

  @Get('notifications/:deliveryId')
  @Allow('service', 'consumer', 'viewer')
  @Describe("Get one of a consumer's notifications", { body: ConsumerNotificationView })
  get(@Id('consumer') consumerId: string, @Id('delivery') id: string): Promise<ConsumerNotificationView> {
    return this.history.delivery({ consumerId, id });
  }

  @Get('notifications/:deliveryId/message')
  @Allow('service', 'consumer', 'viewer')
  @Describe('Get the message that was made for it', HTML_ANSWER)
  message(
    @Id('consumer') consumerId: string,
    @Id('delivery') id: string,
    @Query() query: MessageQuery,
  ): Promise<InertDocument> {
    return this.history.message({ consumerId, id }, query);
  }

  @Get('explain/:notificationId')
  @Allow('service', 'consumer', 'viewer')
  @Describe('Tell why a consumer did or did not get a producer notification', { body: ExplanationView })
  explain(
    @Id('consumer') consumerId: string,
    @Id('notification') notificationId: string,
  ): Promise<ExplanationView> {
    return this.explanations.explain(consumerId, notificationId);
  }
}
