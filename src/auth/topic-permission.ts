import { Problem } from '../platform/errors/problem';
import type { Caller } from './caller';

/** A producer publishes to its own topics, and to those that it was given. Other callers are limited by their role. */
export function assertMayPublish(caller: Caller, topic: { name: string; producerId: string | null }): void {
  if (caller.role !== 'producer') return;
  const { id, topics } = caller.producer;
  if (topic.producerId !== id && !topics.includes('*') && !topics.includes(topic.name))
    throw new Problem('forbidden', `The producer may not publish to ${topic.name}.`);
}
