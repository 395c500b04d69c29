import { Injectable, Logger } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { UnsubscribeService } from '../../subscriptions/unsubscribe.service';
import { ComplaintsRepository } from './complaints.repository';

const OUTCOMES = ['unsubscribed', 'no-subscription', 'unmatched'] as const;

/** What follows when a reader marks a mail as spam. The mail did arrive, so its delivery is left as it is. */
@Injectable()
export class ComplaintsService {
  private readonly logger = new Logger(ComplaintsService.name);
  private readonly complaints: Counter<'outcome'>;

  constructor(
    private readonly repository: ComplaintsRepository,
    private readonly unsubscribing: UnsubscribeService,
    registry: Registry,
  ) {
    this.complaints = new Counter({
      name: 'tocsin_complaints_total',
      help: 'Spam complaints that this process took in.',
      labelNames: ['outcome'],
      registers: [registry],
    });
    // A series that begins at 1 shows no increase, and complaints are rare.
    for (const outcome of OUTCOMES) this.complaints.inc({ outcome }, 0);
  }

  /** Resolves to whether it unsubscribed someone. A repeat does not, since they may have subscribed again. */
  async take(deliveryId: string | undefined): Promise<boolean> {
    if (!deliveryId) {
      this.note('unmatched', 'A spam complaint names no mail of this service');
      return false;
    }
    const mail = await this.repository.findNew(deliveryId);
    if (!mail) return false;
    const { notificationId, consumerId, topicId } = mail;
    const isUnsubscribed =
      consumerId !== null && topicId !== null && (await this.unsubscribing.leave({ consumerId, topicId }));
    // Recorded last, so that a request which is cut short can be repeated.
    if (!(await this.repository.record(notificationId, deliveryId))) return false;

    const about = { notificationId, deliveryId };
    if (isUnsubscribed)
      this.note('unsubscribed', 'A spam complaint has unsubscribed someone from a topic', about);
    else this.note('no-subscription', 'A spam complaint comes from an address with no subscription', about);
    return isUnsubscribed;
  }

  private note(outcome: (typeof OUTCOMES)[number], message: string, about = {}): void {
    this.complaints.inc({ outcome });
    this.logger.warn(about, message);
  }
}
