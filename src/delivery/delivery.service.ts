import { Injectable } from '@nestjs/common';
import type { ChannelType } from '../channel-types/channel-types';
import { Dispatcher } from '../platform/queue/dispatcher';
import type { WorkItem } from '../platform/queue/workload';
import { grouped } from '../platform/text/grouped';

export interface NewDelivery extends WorkItem {
  channel: ChannelType;
}

export function workloadOf(type: ChannelType): string {
  return type.toLowerCase();
}

/** Gives each channel a queue of its own, so that a slow provider holds up no other. */
@Injectable()
export class DeliveryService {
  constructor(private readonly dispatcher: Dispatcher) {}

  /** Call once the rows are committed. */
  start(deliveries: NewDelivery[]): void {
    const byChannel = grouped(
      deliveries,
      ({ channel }) => channel,
      (delivery) => delivery,
    );
    for (const [type, items] of byChannel) this.dispatcher.enqueue(workloadOf(type), items);
  }

  /** For rows that have waited, and so go ahead of newer ones. */
  resume(type: ChannelType, items: WorkItem[]): void {
    this.dispatcher.enqueue(workloadOf(type), items, { hasWaited: true });
  }
}
