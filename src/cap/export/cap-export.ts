import { Injectable } from '@nestjs/common';
import { TopicsRepository } from '../../capabilities/topics.repository';
import { ThreadsRepository } from '../../followups/threads.repository';
import type { MatchedElement } from '../../matching/matcher';
import type { Notification } from '../../notifications/notification.entity';
import { NotificationsRepository } from '../../notifications/notifications.repository';
import { notFound } from '../../platform/errors/problem';
import { InertDocument } from '../../platform/http/answers';
import { inSlices } from '../../platform/time/steps';
import { DEFAULT_LANGUAGE, languageOf } from '../../rendering/languages';
import { headingOf, titleOf } from '../../rendering/headings';
import { CapAlertsRepository } from '../cap-alerts.repository';
import { CAP_MEDIA_TYPE, capTime } from '../document/cap-alert';
import { writeAlert } from '../document/write-alert';
import { alertOf } from './notification-alert';

@Injectable()
export class CapExport {
  constructor(
    private readonly alerts: CapAlertsRepository,
    private readonly notifications: NotificationsRepository,
    private readonly threads: ThreadsRepository,
    private readonly topics: TopicsRepository,
  ) {}

  async document(producerId: string, id: string): Promise<InertDocument> {
    const notification = await this.notifications.find(id);
    if (notification?.producerId !== producerId) throw notFound('notification');
    return new InertDocument(CAP_MEDIA_TYPE, await this.write(notification));
  }

  /** An agency's alert is always given whole, since it goes under the agency's name. */
  async write(notification: Notification, shown?: MatchedElement[]): Promise<string> {
    const received = await this.alerts.documentOf(notification.id);
    if (received) return inSlices(writeAlert(received));

    const { topicId, messageType, content, origins } = notification;
    const earlier = origins ? await this.threads.before(notification.id) : [];
    const references = (await this.alerts.referencesTo(earlier)).map((one) => ({
      ...one,
      sent: capTime(one.sent),
    }));
    const topic = topicId && (await this.topics.find(topicId));
    const title = (tag: string): string => {
      const language = languageOf(tag) ?? DEFAULT_LANGUAGE;
      const { headline } = content;
      const heading = headline
        ? headingOf({ messageType, headline, topic: topic || undefined }, language)
        : messageType;
      return topic ? `${titleOf(topic, language)}: ${heading}` : heading;
    };
    const alert = await inSlices(alertOf(notification, { references, title, shown }));
    return inSlices(writeAlert(alert));
  }
}
