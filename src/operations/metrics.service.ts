import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { CHANNEL_TYPES } from '../channel-types/channel-types';
import { BacklogRepository, type Unfinished } from '../delivery/backlog.repository';
import { PROVIDER_STATES } from '../delivery/provider-report';
import { UNFINISHED_STATES } from '../delivery/states';
import { Database } from '../platform/database/database';
import { InertDocument } from '../platform/http/answers';
import { RedisHealth } from '../platform/queue/redis-health';
import { ProvidersService } from './providers.service';

/** Adds the figures that come from the database, and so are the same from every process. */
@Injectable()
export class MetricsService {
  private readonly waiting: Gauge;
  private readonly oldest: Gauge;
  private readonly oldestFanOut: Gauge;
  private readonly redisUp: Gauge;
  private readonly provider: Record<'state' | 'rate' | 'concurrency' | 'backlog' | 'lastError', Gauge>;

  constructor(
    private readonly registry: Registry,
    private readonly database: Database,
    private readonly backlog: BacklogRepository,
    private readonly redis: RedisHealth,
    private readonly providers: ProvidersService,
  ) {
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ name: `tocsin_${name}`, help, labelNames, registers: [registry] });
    this.waiting = gauge('deliveries_waiting', 'Deliveries that have not ended.', 'channel', 'state');
    this.oldest = gauge(
      'oldest_waiting_delivery_seconds',
      'Age of the oldest delivery that is queued or sending.',
      'channel',
    );
    this.oldestFanOut = gauge(
      'oldest_waiting_notification_seconds',
      'Age of the oldest due notification whose audience is not yet found.',
    );
    this.redisUp = gauge('redis_up', 'Whether Redis takes jobs from this process.');
    const ofProvider = (name: string, help: string, ...more: string[]): Gauge =>
      gauge(`provider_${name}`, help, 'channel', 'provider', ...more);
    this.provider = {
      state: ofProvider('state', '1 for the state that the provider is in.', 'state'),
      rate: ofProvider('rate', 'Messages a second that it is held to. Absent if there is no limit.'),
      concurrency: ofProvider('concurrency', 'Messages that it is given at a time.'),
      backlog: ofProvider('backlog', "Deliveries of the provider's channel that are queued or sending."),
      lastError: ofProvider('last_error_timestamp_seconds', 'When it last pushed back.'),
    };
  }

  async scrape(): Promise<InertDocument> {
    const groups = await this.backlog.unfinished();
    const { age } = await this.database.one<{ age: number }>(
      `SELECT greatest(date_part('epoch', now() - min(greatest(created_at, send_at))), 0) AS age
       FROM notification WHERE fanned_out_at IS NULL`,
    );
    for (const channel of CHANNEL_TYPES) {
      const own = groups.filter((group) => group.channel === channel);
      for (const state of UNFINISHED_STATES)
        this.waiting.set({ channel, state }, own.find((group) => group.state === state)?.count ?? 0);
      this.oldest.set(
        { channel },
        Math.max(0, ...own.filter(({ state }) => state !== 'held').map((group) => group.age)),
      );
    }
    this.oldestFanOut.set(age);
    this.redisUp.set(Number(this.redis.isUp));
    await this.measureProviders(groups);
    return new InertDocument(this.registry.contentType, await this.registry.metrics());
  }

  private async measureProviders(groups: Unfinished[]): Promise<void> {
    const providers = await this.providers.list(groups);
    const gauges = this.provider;
    for (const gauge of Object.values(gauges)) gauge.reset();
    for (const { channel, provider, state, pace, backlog, lastError } of providers) {
      const labels = { channel, provider };
      for (const one of PROVIDER_STATES) gauges.state.set({ ...labels, state: one }, Number(one === state));
      if (pace.perSecond !== null) gauges.rate.set(labels, pace.perSecond);
      gauges.concurrency.set(labels, pace.concurrency);
      gauges.backlog.set(labels, backlog);
      if (lastError) gauges.lastError.set(labels, lastError.at.getTime() / 1000);
    }
  }
}
