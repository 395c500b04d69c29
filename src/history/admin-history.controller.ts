import { Controller, Delete, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { InertDocument, Page, PageQuery } from '../platform/http/answers';
import { BROKER_PREFIX } from '../platform/http/broker-prefix';
import { Describe, HTML_ANSWER } from '../platform/http/describe';
import { StrictFilters } from '../platform/http/input.interceptor';
import { Id } from '../platform/http/input.pipe';
import {
  ConsumerNotificationView,
  DeliveryFilter,
  MessageQuery,
  NotificationFilter,
  ProducerNotificationView,
  ResentView,
} from './history.dto';
import { HistoryService } from './history.service';

const NOTIFICATIONS = ['admin/notifications', `${BROKER_PREFIX}/notifications/producer`];
const DELIVERIES = ['admin/deliveries', `${BROKER_PREFIX}/notifications/consumer`];

function oneOf(paths: string[], rest: string): string[] {
  return paths.map((path) => `${path}/${rest}`);
}

@ApiTags('History')
@Controller()
export class AdminHistoryController {
  constructor(private readonly history: HistoryService) {}

  @Get(NOTIFICATIONS)
  @Allow('viewer')
  @Describe("List all producers' notifications, newest first", { body: [ProducerNotificationView] })
  notifications(
    @Query() filter: NotificationFilter,
    @Query() page: PageQuery,
  ): Promise<Page<ProducerNotificationView>> {
    return this.history.notifications({ filter }, page);
  }

  @Get(oneOf(NOTIFICATIONS, ':notificationId'))
  @Allow('viewer')
  @Describe("Get any producer's notification", { body: ProducerNotificationView })
  notification(@Id('notification') id: string): Promise<ProducerNotificationView> {
    return this.history.notification({ id });
  }

  @Delete(NOTIFICATIONS)
  @Allow('admin')
  @Audited('history.delete', () => ({ type: 'notifications' }))
  @Describe('Delete the producer notifications that match, with their deliveries and inbox entries')
  deleteNotifications(@Query() filter: NotificationFilter): Promise<void> {
    return this.history.deleteNotifications({ filter });
  }

  @Get(DELIVERIES)
  @Allow('viewer')
  @Describe("List everyone's consumer notifications, newest first", { body: [ConsumerNotificationView] })
  deliveries(
    @Query() filter: DeliveryFilter,
    @Query() page: PageQuery,
  ): Promise<Page<ConsumerNotificationView>> {
    return this.history.deliveries({ filter }, page);
  }

  @Get(oneOf(DELIVERIES, ':deliveryId'))
  @Allow('viewer')
  @Describe('Get any consumer notification', { body: ConsumerNotificationView })
  delivery(@Id('delivery') id: string): Promise<ConsumerNotificationView> {
    return this.history.delivery({ id });
  }

  @Get('admin/deliveries/:deliveryId/message')
  @Allow('viewer')
  @Describe('Get the message that was made for it', HTML_ANSWER)
  message(@Id('delivery') id: string, @Query() query: MessageQuery): Promise<InertDocument> {
    return this.history.message({ id }, query);
  }

  @Post('admin/deliveries/resend')
  @Allow('sender')
  @Audited('notification.resend', (_, { resent }: ResentView) => ({ type: 'deliveries', count: resent }))
  @StrictFilters()
  @Describe('Send the failed deliveries that match again', {
    status: 202,
    body: ResentView,
    notes:
      'Name `state` to send previewed or suppressed ones. What has expired or was followed up is skipped.',
  })
  resend(@CurrentCaller() caller: Caller, @Query() filter: DeliveryFilter): Promise<ResentView> {
    return this.history.resend(caller, filter);
  }

  @Post('admin/deliveries/:deliveryId/resend')
  @Allow('sender')
  @Audited('notification.resend', ({ deliveryId }) => ({ type: 'delivery', id: deliveryId, count: 1 }))
  @Describe('Send one delivery again', { status: 202, body: ResentView })
  resendOne(@CurrentCaller() caller: Caller, @Id('delivery') id: string): Promise<ResentView> {
    return this.history.resendOne(caller, id);
  }

  @Delete(DELIVERIES)
  @Allow('admin')
  @Audited('history.delete', () => ({ type: 'deliveries' }))
  @Describe('Delete the consumer notifications that match. Unsent ones are then never sent')
  deleteDeliveries(@Query() filter: DeliveryFilter): Promise<void> {
    return this.history.deleteDeliveries({ filter });
  }
}
