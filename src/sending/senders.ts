import { Injectable, OnModuleInit } from '@nestjs/common';
import { CHANNEL_TYPES } from '../channel-types/channel-types';
import { BacklogRepository } from '../delivery/backlog.repository';
import { Channels } from '../delivery/channel';
import { DeliveriesRepository } from '../delivery/deliveries.repository';
import { DeliveryMetrics } from '../delivery/delivery-metrics';
import { Finishers } from '../delivery/finishers';
import { Leases } from '../delivery/leases';
import { MessagesRepository } from '../delivery/messages.repository';
import { Redirects } from '../notifications/fan-out/redirects';
import { Settings } from '../platform/config/settings';
import { Dispatcher } from '../platform/queue/dispatcher';
import { Pacer } from '../platform/rates/pacer';
import { ChannelWorkload } from './channel-workload';
import { Outlet } from './outlet';

/** Gives each channel its workload, once the providers have registered. */
@Injectable()
export class Senders implements OnModuleInit {
  constructor(
    private readonly channels: Channels,
    private readonly messages: MessagesRepository,
    private readonly finishers: Finishers,
    private readonly pacer: Pacer,
    private readonly backlog: BacklogRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly leases: Leases,
    private readonly redirects: Redirects,
    private readonly metrics: DeliveryMetrics,
    private readonly dispatcher: Dispatcher,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const { backlog, deliveries, leases, redirects, metrics, settings } = this;
    for (const type of CHANNEL_TYPES) {
      const outlet = new Outlet(this.channels.providersOf(type), this.messages, this.finishers, this.pacer);
      this.dispatcher.register(
        new ChannelWorkload(type, outlet, backlog, deliveries, leases, redirects, metrics, settings),
      );
    }
  }
}
