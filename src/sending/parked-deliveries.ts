import type { ChannelType } from '../channel-types/channel-types';
import type { DeliveriesRepository } from '../delivery/deliveries.repository';
import type { DeliveryService } from '../delivery/delivery.service';
import type { ParkedNotification, ParkedRepository } from '../delivery/parked.repository';
import type { Provider } from './provider';

const RELEASED_AT_ONCE = 2000;

/** One channel's deliveries that wait in the table while all its providers are paused. */
export class ParkedDeliveries {
  /** How often each notification has supplied the probe since the channel last worked. */
  private readonly probes = new Map<string, number>();

  constructor(
    private readonly type: ChannelType,
    private readonly providers: Provider[],
    private readonly parked: ParkedRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly service: DeliveryService,
  ) {}

  /** Lets them go in their order if a provider works, or else one of them if a probe is due. True if more can go at once. */
  async release(): Promise<boolean> {
    const gates = this.providers.map(({ whole }) => whole.gate);
    if (gates.length === 0 || gates.some(({ circuit }) => !circuit.isPaused)) {
      this.probes.clear();
      return (await this.start(await this.parked.first(this.type, RELEASED_AT_ONCE))) === RELEASED_AT_ONCE;
    }
    if (gates.some((gate) => !gate.isClosed && gate.inFlight === 0)) {
      const next = this.nextToProbeWith(await this.parked.notifications(this.type));
      if (next) await this.start(await this.parked.oneOf(this.type, next, this.countProbe(next) > 2));
    }
    return false;
  }

  /**
   * The most urgent that has not had a turn, so that a message which is itself the cause cannot keep the others
   * waiting. For the same reason a notification's later probes are taken at random.
   */
  private nextToProbeWith(waiting: ParkedNotification[]): ParkedNotification | undefined {
    return waiting.find(({ notificationId }) => !this.probes.has(notificationId)) ?? waiting.at(0);
  }

  private countProbe({ notificationId }: ParkedNotification): number {
    const count = (this.probes.get(notificationId) ?? 0) + 1;
    this.probes.set(notificationId, count);
    return count;
  }

  private async start(ids: string[]): Promise<number> {
    const ready = await this.deliveries.unpark(ids);
    this.service.resume(this.type, ready);
    return ready.length;
  }
}
