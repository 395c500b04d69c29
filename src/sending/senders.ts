import { Injectable, Logger, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { BacklogRepository } from '../delivery/backlog.repository';
import { Channels } from '../delivery/channel';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { DeliveryMetrics } from '../delivery/delivery-metrics';
import { DeliveryService } from '../delivery/delivery.service';
import { Finishers } from '../delivery/finishers';
import { Leases } from '../delivery/leases';
import { MessagesRepository } from '../delivery/messages.repository';
import { ParkedRepository } from '../delivery/parked.repository';
import { ProviderReportsRepository } from '../delivery/provider-reports.repository';
import { Redirects } from '../notifications/fan-out/redirects';
import { Settings } from '../platform/config/settings';
import { messageOf } from '../platform/errors/caught';
import { RepeatFilter } from '../platform/errors/repeat-filter';
import { Dispatcher } from '../platform/queue/dispatcher';
import { Pacer } from '../platform/rates/pacer';
import { Ticker } from '../platform/time/ticker';
import { ChannelSender } from './channel-sender';
import { ChannelWorkload } from './channel-workload';
import { ParkedDeliveries } from './parked-deliveries';
import { PreparedMessages } from './prepared-messages';
import { Provider } from './provider';
import { ProviderWatch } from './provider-watch';

const WATCH_INTERVAL_MS = 400;

/** Gives each channel its workload once the providers have registered, and keeps watch over those. */
@Injectable()
export class Senders implements OnModuleInit, OnModuleDestroy {
  private readonly logger = new Logger('Providers');
  private readonly warnings = new RepeatFilter();
  private readonly waiting = new Map<ChannelType, ParkedDeliveries>();
  private watch?: ProviderWatch;
  private ticker?: Ticker;

  constructor(
    private readonly channels: Channels,
    private readonly messages: MessagesRepository,
    private readonly finishers: Finishers,
    private readonly pacer: Pacer,
    private readonly backlog: BacklogRepository,
    private readonly parked: ParkedRepository,
    private readonly reports: ProviderReportsRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly service: DeliveryService,
    private readonly leases: Leases,
    private readonly redirects: Redirects,
    private readonly metrics: DeliveryMetrics,
    private readonly dispatcher: Dispatcher,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const providers = CHANNEL_TYPES.flatMap((type) => this.setUp(type));
    if (this.settings.role === 'api') return;
    this.watch = new ProviderWatch(providers, this.reports);
    this.ticker = new Ticker(
      WATCH_INTERVAL_MS,
      () => this.tick(),
      (error) => this.warn(error),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticker?.stop();
    await this.watch?.signOff().catch((error: unknown) => this.warn(error));
  }

  private setUp(type: ChannelType): Provider[] {
    const { messages, finishers, backlog, deliveries, leases, redirects, metrics, settings } = this;
    const schedule = settings.retryScheduleMs;
    const providers = this.channels
      .providersOf(type)
      .map(
        (channel) =>
          new Provider(channel, new PreparedMessages(channel, messages, finishers), this.pacer, schedule),
      );
    const sender = new ChannelSender(
      type,
      providers,
      messages,
      finishers,
      deliveries,
      leases,
      metrics,
      schedule,
    );
    this.dispatcher.register(
      new ChannelWorkload(type, sender, backlog, deliveries, leases, redirects, schedule),
    );
    this.waiting.set(type, new ParkedDeliveries(type, providers, this.parked, deliveries, this.service));
    return providers;
  }

  private async tick(): Promise<void> {
    await this.watch?.exchange();
    for (const type of await this.parked.channels())
      if (await this.waiting.get(type)?.release()) this.ticker?.wake();
  }

  private warn(error: unknown): void {
    const cause = messageOf(error);
    if (this.warnings.isNews(cause)) this.logger.warn(`Cannot keep watch over the providers: ${cause}`);
  }
}
