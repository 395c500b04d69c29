import { randomUUID } from 'node:crypto';
import type { ChannelType } from '../channel-types/channel-types';
import type { Envelope } from '../delivery/channel';
import type { Verdict } from './finding';

/** How to test one provider. */
export interface ProviderCheck {
  /** As in the record of attempts. */
  name: string;
  channel: ChannelType;
  /** The names of its settings. */
  settings: RegExp;
  /** What to change when it cannot be reached. */
  advice: string;
  /** Undefined if it is not set up. */
  tests?: {
    /** Reaches nobody. */
    logIn(): Promise<Verdict> | Verdict;
    send?(address: string): Promise<Verdict>;
  };
}

/** For a message that belongs to no delivery. */
export function envelopeTo(address: string): Envelope {
  return {
    deliveryId: randomUUID(),
    address,
    consumerId: null,
    topicId: null,
    isNamed: false,
    threadId: null,
    expiresAt: null,
  };
}
