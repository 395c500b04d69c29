import { Injectable, Logger } from '@nestjs/common';
import { Channels } from '../../delivery/channel';
import { DeliveriesRepository } from '../../delivery/deliveries.repository';
import { ProviderStates } from '../../delivery/provider-states';
import { storableReason } from '../../delivery/reasons';
import { Settings } from '../../platform/config/settings';
import { RateLimited } from '../../platform/errors/problem';
import { RateLimits } from '../../platform/rates/rate-limits';
import { CHANNEL_LIMITS } from '../limits';
import { ReceiptsRepository, ReportedDelivery } from './receipts.repository';

const DISABLINGS = { count: CHANNEL_LIMITS.disabledByReportsPerHour, perMs: 3_600_000 };

/** What the far end says of a message after a provider took it. */
@Injectable()
export class Receipts {
  private readonly logger = new Logger(Receipts.name);

  constructor(
    private readonly repository: ReceiptsRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly limits: RateLimits,
    private readonly channels: Channels,
    private readonly providers: ProviderStates,
    private readonly settings: Settings,
  ) {}

  find(deliveryId: string): Promise<ReportedDelivery | undefined> {
    return this.repository.find(deliveryId);
  }

  /** Each of these resolves to false if it changed nothing. */
  delivered(deliveryId: string): Promise<boolean> {
    return this.deliveries.receipt(deliveryId, 'delivered');
  }

  failed(deliveryId: string, reason: string): Promise<boolean> {
    return this.deliveries.receipt(deliveryId, 'failed', reason);
  }

  /**
   * For a fault of the provider's own, which it reports after taking the message. Another provider gets the first retry
   * at once. `reference` is the provider's id for the message, by which a repeated or outdated report is known.
   */
  async sendAgain(
    deliveryId: string,
    provider: string,
    reason: string,
    reference?: string,
  ): Promise<boolean> {
    const delivery = await this.find(deliveryId);
    if (!delivery) return false;
    const attempt = {
      at: new Date().toISOString(),
      provider,
      outcome: 'retry',
      reason: storableReason(reason),
      reference: reference && storableReason(reference),
      returned: true,
    } as const;
    const hasFallback = this.channels.providersOf(delivery.channel).length > 1;
    const scheduleMs = this.settings.retryScheduleMs.map((waitMs, index) =>
      hasFallback && index === 0 ? 0 : waitMs,
    );
    if (!(await this.deliveries.takeBack(deliveryId, attempt, scheduleMs))) return false;
    await this.providers.noteError(delivery.channel, provider, reason);
    return true;
  }

  /** Call before `failed`. A repeated report then finds the delivery ended, and leaves an address that was enabled since. */
  async disableAddress(delivery: ReportedDelivery, reason: string): Promise<boolean> {
    if (!delivery.consumerId || !['sending', 'sent'].includes(delivery.state)) return false;
    try {
      await this.limits.admit(`disabled-by-report:${delivery.channel}`, DISABLINGS);
    } catch (error) {
      if (!(error instanceof RateLimited)) throw error;
      this.logger.error(
        { deliveryId: delivery.id },
        'So many addresses are reported gone that this one is kept',
      );
      return false;
    }
    return this.repository.disableAddress(delivery, storableReason(reason));
  }
}
