import { Injectable } from '@nestjs/common';
import { Counter, Histogram, Registry } from 'prom-client';
import { PRIORITIES } from '../platform/queue/workload';
import type { ChannelType } from '../channel-types/channel-types';
import type { ClaimedDelivery } from './claims';
import type { Attempt } from './delivery.entity';
import { State, UNFINISHED_STATES } from './states';

@Injectable()
export class DeliveryMetrics {
  private readonly ended: Counter<'channel' | 'state'>;
  private readonly errors: Counter<'channel' | 'provider' | 'outcome'>;
  private readonly receipts: Counter<'channel' | 'outcome'>;
  private readonly unreached: Counter;
  private readonly latency: Histogram<'channel' | 'priority'>;

  constructor(registry: Registry) {
    const registers = [registry];
    this.ended = new Counter({
      name: 'tocsin_deliveries_total',
      help: 'Deliveries that this process has brought to a final state. A receipt or bounce counts one again.',
      labelNames: ['channel', 'state'],
      registers,
    });
    this.errors = new Counter({
      name: 'tocsin_provider_errors_total',
      help: 'Tries that a provider refused or did not answer.',
      labelNames: ['channel', 'provider', 'outcome'],
      registers,
    });
    this.receipts = new Counter({
      name: 'tocsin_receipts_total',
      help: 'Receipts and bounces that made a delivery delivered, failed, or due to be sent again.',
      labelNames: ['channel', 'outcome'],
      registers,
    });
    this.unreached = new Counter({
      name: 'tocsin_people_unreached_total',
      help: 'Times that a notification was for someone, and no message of it reached them or still could.',
      registers,
    });
    this.latency = new Histogram({
      name: 'tocsin_delivery_latency_seconds',
      help: "From a notification's acceptance, or its sendAt, until a provider took the message.",
      labelNames: ['channel', 'priority'],
      buckets: [0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1800, 21_600],
      registers,
    });
  }

  countResult({ channel, issuedAt, rank }: ClaimedDelivery, state: State): void {
    if (!UNFINISHED_STATES.includes(state)) this.ended.inc({ channel, state });
    if (state === 'sent' || state === 'delivered')
      this.latency.observe({ channel, priority: PRIORITIES[rank] }, (Date.now() - issuedAt.getTime()) / 1000);
  }

  countReceipt(channel: ChannelType, state: State): void {
    this.receipts.inc({ channel, outcome: state === 'queued' ? 'retry' : state });
    if (state !== 'queued') this.ended.inc({ channel, state });
  }

  countUnreached(people: number): void {
    this.unreached.inc(people);
  }

  countAttempts(channel: ChannelType, attempts: Attempt[] = []): void {
    for (const { provider, outcome, reason } of attempts) {
      if (reason !== undefined) this.errors.inc({ channel, provider, outcome });
    }
  }
}
