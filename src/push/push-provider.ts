import type { Envelope, SendOutcome } from '../delivery/channel';
import type { DeviceType } from '../channel-types/devices';
import type { Priority } from '../platform/queue/workload';

/** What a device is shown and told, whichever provider carries it. */
export interface Push {
  title: string;
  body: string;
  priority: Priority;
  data: {
    notificationId: string;
    /** A push replaces the one before it that has the same tag. */
    tag: string;
    incident?: string;
    url?: string;
  };
}

export type SendPush = (envelope: Envelope, secondsToLive: number) => Promise<SendOutcome>;

export interface PushProvider {
  readonly type: DeviceType;
  readonly name: string;
  /** See `Channel.destinationOf`. */
  destinationOf?(address: string): string;
  /** Does the work that all devices share. */
  prepare(push: Push): SendPush;
  close?(): void;
}
