import { getQueueToken } from '@nestjs/bull';
import { Injectable, OnApplicationBootstrap } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { Queue } from 'bull';
import { Settings } from '../config/settings';
import type { JobData } from './batches';
import { BullQueue } from './bull-queue';
import { Lane, laneName } from './lane';
import { RedisConnections } from './redis-connections';
import { RedisHealth } from './redis-health';
import { WorkItem, Workload } from './workload';

/** Hands committed rows to whichever worker is free. */
@Injectable()
export class Dispatcher implements OnApplicationBootstrap {
  private readonly lanes = new Map<string, Lane[]>();

  constructor(
    private readonly settings: Settings,
    private readonly redis: RedisConnections,
    private readonly health: RedisHealth,
    private readonly modules: ModuleRef,
  ) {}

  /** Call from `onModuleInit`. The workload's name must be among those given to QueueModule. */
  register(workload: Workload): void {
    const lanes = [true, false].map(
      (urgent) => new Lane(workload, urgent, this.queueNamed(laneName(workload.name, urgent))),
    );
    this.lanes.set(workload.name, lanes);
  }

  /** Call after the commit. */
  enqueue(workload: string, items: WorkItem[], { hasWaited = false } = {}): void {
    const lanes = this.lanes.get(workload);
    if (!lanes) throw new Error(`No workload is registered as ${workload}.`);
    for (const lane of lanes) lane.enqueue(items, { hasWaited });
  }

  /** Empty without Redis. */
  get queues(): Queue<JobData>[] {
    return this.allLanes().flatMap(({ bull }) => bull?.queue ?? []);
  }

  onApplicationBootstrap(): void {
    if (this.settings.role !== 'api') for (const lane of this.allLanes()) lane.startWorking();
  }

  /** Lets sends in flight finish. Call before the database and the providers close. */
  async drain(): Promise<void> {
    const queuesClosed = Promise.all(this.queues.map((queue) => queue.close(true)));
    await Promise.all([this.health.stop(), ...this.allLanes().map((lane) => lane.stop())]);
    await this.redis.closeAfter(queuesClosed);
  }

  private allLanes(): Lane[] {
    return [...this.lanes.values()].flat();
  }

  private queueNamed(name: string): BullQueue | undefined {
    return this.settings.redisUrl
      ? new BullQueue(this.modules.get<Queue<JobData>>(getQueueToken(name), { strict: false }), this.health)
      : undefined;
  }
}
