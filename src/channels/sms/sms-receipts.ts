import { Injectable } from '@nestjs/common';
import { Channels } from '../../delivery/channel';
import { Receipts } from '../receipts/receipts';
import { SmsAttemptsRepository } from './sms-attempts.repository';
import { referenceOf } from './smpp/read-receipt';

export interface Undelivered {
  deliveryId: string;
  provider: string;
  /** The provider's id for the message, or for one of its segments. */
  reference?: string;
  reason: string;
  /** Through which providers another attempt could do better. */
  remedy: 'any' | 'another' | 'none';
}

/** Fails a delivery, or sends it again, when a provider reports that its latest attempt was not delivered. */
@Injectable()
export class SmsReceipts {
  constructor(
    private readonly attempts: SmsAttemptsRepository,
    private readonly receipts: Receipts,
    private readonly channels: Channels,
  ) {}

  async undelivered({ deliveryId, provider, reference, reason, remedy }: Undelivered): Promise<void> {
    const delivery = await this.attempts.of(deliveryId);
    if (!delivery) return;
    const { state, history } = delivery;
    const reported = history.findLast(
      (attempt) =>
        attempt.provider === provider &&
        (reference && attempt.reference
          ? attempt.reference.split(' ').map(referenceOf).includes(referenceOf(reference))
          : attempt.outcome === 'sent' && state === 'sent'),
    );
    // A receipt may overtake the response, and then the history does not have its attempt yet.
    const isLatest = state === 'sending' ? !reported : reported && reported === history.at(-1);
    if (!isLatest) return;

    if (remedy === 'any' || (remedy === 'another' && this.channels.providersOf('SMS').length > 1))
      await this.receipts.sendAgain(deliveryId, provider, reason, reported?.reference ?? reference);
    else await this.receipts.failed(deliveryId, reason);
  }
}
