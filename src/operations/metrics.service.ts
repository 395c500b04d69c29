import { Injectable } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { CHANNEL_TYPES } from '../channel-types/channel-types';
import { UNFINISHED_STATES } from '../delivery/states';
import { Database } from '../platform/database/database';
import { InertDocument } from '../platform/http/answers';
import { RedisHealth } from '../platform/queue/redis-health';

/** Adds the figures that come from the database, and so are the same from every process. */
@Injectable()
export class MetricsService {
  private readonly waiting: Gauge;
  private readonly oldest: Gauge;
  private readonly oldestFanOut: Gauge;
  private readonly redisUp: Gauge;

  constructor(
    private readonly registry: Registry,
    private readonly database: Database,
    private readonly redis: RedisHealth,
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
  }

  async scrape(): Promise<InertDocument> {
    const groups = await this.database.rows<{ channel: string; state: string; count: number; age: number }>(
      `SELECT channel, state, count(*)::int, date_part('epoch', now() - min(created_at)) AS age
       FROM delivery WHERE ended_at IS NULL GROUP BY channel, state`,
    );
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
    return new InertDocument(this.registry.contentType, await this.registry.metrics());
  }
}
