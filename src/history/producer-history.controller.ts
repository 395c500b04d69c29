import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { InertDocument, Page, PageQuery } from '../platform/http/answers';
import { Describe, HTML_ANSWER } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import {
  ConsumerNotificationView,
  DeliveryFilter,
  MessageQuery,
  NotificationFilter,
  ProducerNotificationView,
} from './history.dto';
import { HistoryService } from './history.service';

@ApiTags('History')
@Controller('producers/:producerId/notifications')
export class ProducerHistoryController {
  constructor(private readonly history: HistoryService) {}

  @Get()
  @Allow('producer', 'viewer')
  @Describe("List a producer's notifications, newest first", { body: [ProducerNotificationView] })
  list(
    @Param('producerId') producerId: string,
    @Query() filter: NotificationFilter,
    @Query() page: PageQuery,
  ): Promise<Page<ProducerNotificationView>> {
    return this.history.notifications({ producerId, filter }, page);
  }

  @Get(':notificationId')
  @Allow('producer', 'viewer')
  @Describe('Get a notification with its progress', { body: ProducerNotificationView })
  get(
    @Param('producerId') producerId: string,
    @Id('notification') id: string,
  ): Promise<ProducerNotificationView> {
    return this.history.notification({ producerId, id });
  }

  @Get(':notificationId/deliveries')
  @Allow('producer', 'viewer')
  @Describe('List what became of the addresses that the producer listed', {
    body: [ConsumerNotificationView],
  })
  deliveries(
    @Param('producerId') listedBy: string,
    @Id('notification') notificationId: string,
    @Query() filter: DeliveryFilter,
    @Query() page: PageQuery,
  ): Promise<Page<ConsumerNotificationView>> {
    return this.history.deliveries({ listedBy, notificationId, filter }, page);
  }

  @Get(':notificationId/deliveries/:deliveryId/message')
  @Allow('producer', 'viewer')
  @Describe('Get the message that was made for a listed address', HTML_ANSWER)
  message(
    @Param('producerId') listedBy: string,
    @Id('notification') notificationId: string,
    @Id('delivery') id: string,
    @Query() query: MessageQuery,
  ): Promise<InertDocument> {
    return this.history.message({ listedBy, notificationId, id }, query);
  }
}
