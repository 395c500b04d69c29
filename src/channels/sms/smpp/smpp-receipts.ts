import { Injectable, Logger, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { messageOf } from '../../../platform/errors/caught';
import { Ticker } from '../../../platform/time/ticker';
import { CHANNEL_LIMITS } from '../../limits';
import { Receipts } from '../../receipts/receipts';
import { SmsReceipts } from '../sms-receipts';
import { isRejection, referenceOf, SegmentReceipt } from './read-receipt';
import { SegmentsRepository } from './segments.repository';

const CLEAN_EVERY_MS = 600_000;

/** Each segment has its own receipt. A message is delivered when all of them are, and has failed when one has. */
@Injectable()
export class SmppReceipts implements OnModuleInit, OnModuleDestroy {
  private readonly logger = new Logger('smpp');
  private cleaner?: Ticker;

  constructor(
    private readonly segments: SegmentsRepository,
    private readonly receipts: Receipts,
    private readonly smsReceipts: SmsReceipts,
  ) {}

  onModuleInit(): void {
    this.cleaner = new Ticker(
      CLEAN_EVERY_MS,
      () => this.segments.deleteOlderThan(CHANNEL_LIMITS.smppReceiptDays),
      (error) => this.logger.warn(`Cannot drop old segments: ${messageOf(error)}`),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.cleaner?.stop();
  }

  async expect(deliveryId: string, ids: string[]): Promise<void> {
    await this.conclude(await this.segments.submitted(deliveryId, ids.map(referenceOf)));
  }

  async take({ reference, state, reason }: SegmentReceipt): Promise<void> {
    await this.conclude(await this.segments.reported(reference, state, reason));
  }

  private async conclude(submission?: string): Promise<void> {
    const segments = submission ? await this.segments.of(submission) : [];
    const failed = segments.find(({ state }) => state === 'failed');
    if (failed) {
      const { deliveryId, reason } = failed;
      const remedy = isRejection(reason) ? 'another' : 'none';
      // Always the same segment's, so that the receipts of the others count as repeats.
      const [{ reference }] = segments;
      await this.smsReceipts.undelivered({ deliveryId, provider: 'smpp', reference, reason, remedy });
    } else if (segments.length > 0 && segments.every(({ state }) => state))
      await this.receipts.delivered(segments[0].deliveryId);
  }
}
