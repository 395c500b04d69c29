import type { ChannelType } from '../channel-types/channel-types';
import type { DeliveriesRepository } from '../delivery/deliveries.repository';
import type { DeliveryService } from '../delivery/delivery.service';
import type { ParkedRepository } from '../delivery/parked.repository';
import type { Provider } from './provider';

const RELEASED_AT_ONCE = 2000;

/** One channel's deliveries that wait in the table while all its providers are paused. */
export class ParkedDeliveries {
  /** The notifications that have supplied a probe since the channel last worked. */
  private readonly probed = new Set<string>();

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
      this.probed.clear();
      return (await this.start(await this.parked.first(this.type, RELEASED_AT_ONCE))) === RELEASED_AT_ONCE;
    }
    if (gates.some((gate) => !gate.isClosed && gate.inFlight === 0)) await this.probe();
    return false;
  }

  /**
   * Takes the most urgent notification that has not had a turn, so that a message which is itself the cause cannot keep
   * the others waiting. Nor can a run of bad addresses, since the recipient is picked at random.
   */
  private async probe(): Promise<void> {
    const waiting = await this.parked.notifications(this.type);
    const next = waiting.find(({ notificationId }) => !this.probed.has(notificationId)) ?? waiting.at(0);
    if (!next) return;
    this.probed.add(next.notificationId);
    await this.start(await this.parked.anyOneOf(this.type, next));
  }

  private async start(ids: string[]): Promise<number> {
    const ready = await this.deliveries.unpark(ids);
    this.service.resume(this.type, ready);
    return ready.length;
  }
}
