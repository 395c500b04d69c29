import { Injectable } from '@nestjs/common';
import { Problem } from '../../platform/errors/problem';
import { condemnsMailbox } from '../email/smtp-errors';
import { Receipts } from '../receipts/receipts';
import type { ReportedDelivery } from '../receipts/receipts.repository';
import { BounceView } from './bounce.dto';
import { ComplaintsService } from './complaints.service';
import { feedbackTypeIn, isComplaint } from './feedback-report';
import { deliveryIdsIn, readReportParts, ReportParts } from './report-parts';
import { recipientsIn, RecipientStatus, wordsAbout } from './status-report';

/** The reporting server may state one status and quote another. Both must blame the mailbox. */
function isDead(recipient: RecipientStatus, explanation: string): boolean {
  const words = wordsAbout(recipient, explanation);
  return [recipient.status, recipient.quotedStatus].every((status) => condemnsMailbox(status, words));
}

@Injectable()
export class BouncesService {
  constructor(
    private readonly receipts: Receipts,
    private readonly complaints: ComplaintsService,
  ) {}

  async take(raw: Buffer): Promise<BounceView> {
    const report = await readReportParts(raw);
    const recipients = recipientsIn(report);
    if (recipients.length > 0) return this.takeBounce(report, recipients);
    const feedbackType = feedbackTypeIn(report);
    if (feedbackType) return this.takeFeedback(report, feedbackType);
    throw new Problem(
      'malformed-body',
      'The body is not a bounce or a complaint: it has no message/delivery-status part with a Final-Recipient ' +
        'and an Action, and no message/feedback-report part with a Feedback-Type.',
    );
  }

  /** Anyone can mail a report, so it counts only if it knows the id of the delivery. */
  private async deliveryOf(report: ReportParts): Promise<ReportedDelivery | undefined> {
    for (const id of deliveryIdsIn(report)) {
      const delivery = await this.receipts.find(id);
      if (delivery && ['EMAIL', 'FAX'].includes(delivery.channel)) return delivery;
    }
    return undefined;
  }

  private async takeFeedback(report: ReportParts, type: string): Promise<BounceView> {
    const delivery = await this.deliveryOf(report);
    // The mailbox behind a fax is the gateway's, which does not speak for the subscriber.
    const counts = isComplaint(type) && delivery?.channel !== 'FAX';
    const isUnsubscribed = counts && (await this.complaints.take(delivery?.id));
    return { deliveryId: delivery?.id, effect: isUnsubscribed ? 'unsubscribed' : 'none' };
  }

  private async takeBounce(report: ReportParts, recipients: RecipientStatus[]): Promise<BounceView> {
    const delivery = await this.deliveryOf(report);
    if (!delivery) return { effect: 'none' };
    const address = delivery.address?.toLowerCase();
    const own = recipients.find(({ finalRecipient }) => finalRecipient === address);
    const passedOn = recipients.find(({ originalRecipient }) => originalRecipient === address);
    const { action, diagnostic, status } = own ?? passedOn ?? recipients[0];

    let effect: BounceView['effect'] = 'none';
    // An alias that leads to one dead mailbox may lead to live ones too, so only its own status can disable.
    if (action === 'failed')
      effect = await this.fail(delivery, diagnostic || status, !!own && isDead(own, report.explanation));
    else if (own?.action === 'delivered' && (await this.receipts.delivered(delivery.id)))
      effect = 'delivered';
    return { deliveryId: delivery.id, effect };
  }

  private async fail(
    delivery: ReportedDelivery,
    cause: string,
    disables: boolean,
  ): Promise<BounceView['effect']> {
    const reason = `Bounced: ${cause}`;
    const disabled = disables && (await this.receipts.disableAddress(delivery, reason));
    const failed = await this.receipts.failed(delivery.id, reason);
    if (disabled) return 'disabled';
    return failed ? 'failed' : 'none';
  }
}
