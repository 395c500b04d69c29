import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, Logger, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { Settings } from '../platform/config/settings';
import { messageOf } from '../platform/errors/caught';
import { Slots } from '../platform/queue/slots';
import { Ticker } from '../platform/time/ticker';
import type { ClaimedDelivery, DeliveryResult } from './claims';
import { DeliveriesRepository } from './deliveries.repository';
import { DeliveryMetrics } from './delivery-metrics';
import { SUPERSEDED } from './reasons';

const HEARTBEAT_MS = 500;
/** Bounds how many messages a killed worker can cause to be sent twice. */
const MOST_UNWRITTEN = 200;

interface Hold {
  validUntil: number;
  /** A provider has been asked, so only its response can tell what became of it. */
  isBegun?: boolean;
  /** Superseded, erased, or taken over by another worker. */
  mustStop?: boolean;
}

/** This process's hold on the deliveries that it has claimed. It writes their results, and renews the rest. */
@Injectable()
export class Leases implements OnModuleInit, OnModuleDestroy {
  private readonly logger = new Logger(Leases.name);
  private readonly held = new Map<ClaimedDelivery, Hold>();
  private readonly unwritten = new Map<ClaimedDelivery, DeliveryResult>();
  /** One statement at a time, so that they do not lock each other's rows, and results gather meanwhile. */
  private readonly turn = new Slots(1);
  private heartbeat?: Ticker;

  constructor(
    private readonly repository: DeliveriesRepository,
    private readonly metrics: DeliveryMetrics,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.heartbeat = new Ticker(
      HEARTBEAT_MS,
      () => this.refresh(),
      (error) => this.logger.warn(`Cannot renew: ${messageOf(error)}`),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.heartbeat?.stop();
  }

  async claim(ids: string[]): Promise<ClaimedDelivery[]> {
    if (this.unwritten.size > MOST_UNWRITTEN) await this.turn.run(() => this.write());
    const validUntil = performance.now() + this.settings.leaseMs;
    const claimed = await this.repository.claim(ids, randomUUID(), this.settings.leaseMs);
    for (const delivery of claimed) this.held.set(delivery, { validUntil });
    return claimed;
  }

  /** False once it is superseded or erased, or this process stalled so long that another may have it. */
  holds(delivery: ClaimedDelivery): boolean {
    const hold = this.held.get(delivery);
    return hold !== undefined && !hold.mustStop && performance.now() < hold.validUntil;
  }

  begin(delivery: ClaimedDelivery): void {
    const hold = this.held.get(delivery);
    if (hold) hold.isBegun = true;
  }

  /** Only a delivery's first result counts. */
  record(delivery: ClaimedDelivery, result: Omit<DeliveryResult, 'id' | 'lease'>): void {
    if (!this.held.delete(delivery)) return;
    this.unwritten.set(delivery, { id: delivery.deliveryId, lease: delivery.lease, ...result });
    this.metrics.countResult(delivery, result.state);
  }

  /** Writes their results. It keeps trying for the time of a lease, since a lost result means a message sent twice. */
  async finish(deliveries: ClaimedDelivery[]): Promise<void> {
    for (const delivery of deliveries) this.held.delete(delivery);
    const deadline = performance.now() + this.settings.leaseMs;
    const isUnwritten = (): boolean => deliveries.some((delivery) => this.unwritten.has(delivery));
    while (isUnwritten()) {
      try {
        await this.turn.run(async () => isUnwritten() && this.write());
      } catch (error) {
        if (performance.now() < deadline) await delay(HEARTBEAT_MS);
        else {
          for (const delivery of deliveries) this.unwritten.delete(delivery);
          throw error;
        }
      }
    }
  }

  /** Renews what is held, and gives up what has been superseded and is not begun. */
  refresh(): Promise<void> {
    return this.turn.run(async () => {
      await this.renew();
      await this.write();
    });
  }

  /** The deliveries that a provider has been asked to take, and whose results are not yet written. */
  underWay(): string[] {
    const begun = [...this.held].filter(([, { isBegun }]) => isBegun);
    const ended = [...this.unwritten].filter(([, { tried }]) => tried);
    return [...begun, ...ended].map(([{ deliveryId }]) => deliveryId);
  }

  private async renew(): Promise<void> {
    const holds = [...this.held];
    if (holds.length === 0) return;
    const validUntil = performance.now() + this.settings.leaseMs;
    const rows = await this.repository.renew(
      holds.map(([delivery]) => delivery),
      this.settings.leaseMs,
    );
    const renewed = new Map(rows.map((row) => [row.id, row]));
    for (const [delivery, hold] of holds) {
      const row = renewed.get(delivery.deliveryId);
      hold.validUntil = validUntil;
      hold.mustStop = row?.lease !== delivery.lease || row.isSuperseded;
      if (row?.isSuperseded && !hold.isBegun)
        this.record(delivery, { state: 'cancelled', error: SUPERSEDED, tried: false });
    }
  }

  private async write(): Promise<void> {
    const results = [...this.unwritten];
    if (results.length > 0) await this.repository.record(results.map(([, result]) => result));
    for (const [delivery] of results) this.unwritten.delete(delivery);
  }
}
