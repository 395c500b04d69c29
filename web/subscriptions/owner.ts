import type { Api } from '../api/client.js';
import type { Capabilities, Consumer } from '../api/shapes.js';

/** Whose subscriptions are shown: the reader's own, or in the console somebody else's. */
export interface Owner {
  api: Api;
  capabilities: Capabilities;
  consumer: Consumer;
  /** The route of their list. A subscription's form is one step below it. */
  home: string[];
  /** In place of the texts that speak to the subscriber. */
  words?: Record<
    'noAreas' | 'allAddresses' | 'timingHelp' | 'noConditions' | 'mustHold' | 'deleteSubscriptionHelp',
    string
  >;
}

export function subscriptionsPath({ consumer }: Owner): string {
  return `consumers/${consumer.id}/subscriptions`;
}
