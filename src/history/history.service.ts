import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import { assertMayPublish } from '../auth/topic-permission';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { MessagesRepository } from '../delivery/messages.repository';
import { Settings } from '../platform/config/settings';
import { found, Problem } from '../platform/errors/problem';
import { InertDocument, Page, PageQuery } from '../platform/http/answers';
import { loadAnswer } from '../platform/http/large-answers';
import { DeliverySelection, NotificationSelection } from './history-conditions';
import { consumerNotificationView, producerNotificationView } from './history-views';
import {
  ConsumerNotificationView,
  MessageQuery,
  DeliveryFilter,
  ProducerNotificationView,
  ResentView,
} from './history.dto';
import { DeliveryRow, HistoryRepository, ProgressRow } from './history.repository';

function assertMayResend(caller: Caller, topicName: string): void {
  assertMayPublish(caller, topicName ? { name: topicName, producerId: null } : undefined);
}

@Injectable()
export class HistoryService {
  constructor(
    private readonly history: HistoryRepository,
    private readonly messages: MessagesRepository,
    private readonly consumers: ConsumersRepository,
    private readonly settings: Settings,
  ) {}

  async notifications(
    selection: NotificationSelection,
    query: PageQuery,
  ): Promise<Page<ProducerNotificationView>> {
    const page = Page.of(await this.history.progress(selection, query.size + 1, query.cursor), query);
    return page.with(await this.notificationViews(page.items));
  }

  async notification(selection: NotificationSelection): Promise<ProducerNotificationView> {
    return found(
      (await this.notificationViews(await this.history.progress(selection, 1))).at(0),
      'notification',
    );
  }

  async deliveries(selection: DeliverySelection, query: PageQuery): Promise<Page<ConsumerNotificationView>> {
    if (selection.consumerId) found(await this.consumers.find(selection.consumerId), 'consumer');
    const page = Page.of(await this.history.deliveries(selection, query.size + 1, query.cursor), query);
    return page.with(await this.deliveryViews(page.items));
  }

  async delivery(selection: DeliverySelection): Promise<ConsumerNotificationView> {
    return found(
      (await this.deliveryViews(await this.history.deliveries(selection, 1))).at(0),
      'notification',
    );
  }

  async message(selection: DeliverySelection, { format }: MessageQuery): Promise<InertDocument> {
    const { messageId } = found((await this.history.deliveries(selection, 1)).at(0), 'notification');
    const { subject, text, html, attachments } = found(
      await this.messages.find(messageId),
      'message',
    ).content;
    if (format === 'json') {
      const files = attachments.map(({ filename, mediaType }) => ({ filename, mediaType }));
      return new InertDocument(
        'application/json',
        JSON.stringify({ subject, text, html, attachments: files }),
      );
    }
    return html && format !== 'text'
      ? new InertDocument('text/html', html)
      : new InertDocument('text/plain', text);
  }

  /** Without a filter on the state, only failures are meant. */
  async resend(caller: Caller, filter: DeliveryFilter): Promise<ResentView> {
    filter.state ??= ['failed'];
    if (caller.role !== 'sender') return { resent: await this.history.reopen({ filter }) };
    const { notificationId: id, topics = [] } = filter;
    const named = id === undefined ? topics : [...topics, (await this.notification({ id })).topic];
    for (const name of named) assertMayResend(caller, name);
    return { resent: await this.history.reopen({ filter, onTopics: caller.operator.topics }) };
  }

  async resendOne(caller: Caller, id: string): Promise<ResentView> {
    assertMayResend(caller, (await this.delivery({ id })).topic);
    if ((await this.history.reopen({ id })) === 1) return { resent: 1 };
    const { state } = await this.delivery({ id });
    throw new Problem(
      'conflict',
      `This delivery is ${state}. Only a failed, suppressed or previewed one that has an address and a message ` +
        'can be sent again, and only until its notification expires or is followed up.',
    );
  }

  deleteNotifications(selection: NotificationSelection): Promise<void> {
    return this.history.deleteNotifications(selection);
  }

  deleteDeliveries(selection: DeliverySelection): Promise<void> {
    return this.history.deleteDeliveries(selection);
  }

  private async notificationViews(rows: ProgressRow[]): Promise<ProducerNotificationView[]> {
    const notifications = await loadAnswer(rows, () => this.history.notifications(rows.map(({ id }) => id)));
    return rows.flatMap((row) => {
      const notification = notifications.get(row.id);
      return notification ? producerNotificationView(notification, row) : [];
    });
  }

  private async deliveryViews(rows: DeliveryRow[]): Promise<ConsumerNotificationView[]> {
    const notifications = await loadAnswer(rows, () =>
      this.history.notifications(rows.map(({ notificationId }) => notificationId)),
    );
    return rows.flatMap((row) => {
      const notification = notifications.get(row.notificationId);
      return notification ? consumerNotificationView(notification, row, this.settings.publicUrl) : [];
    });
  }
}
