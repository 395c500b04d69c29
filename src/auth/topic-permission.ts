import { Problem } from '../platform/errors/problem';
import type { Caller } from './caller';

function covers(topics: string[], name: string): boolean {
  return topics.includes('*') || topics.includes(name);
}

/**
 * A producer publishes to its own topics and to those that it was given, and a sender only to those that they were
 * given. Other callers are limited by their role. Give no topic for what has none, or whose topic is gone.
 */
export function assertMayPublish(
  caller: Caller,
  topic: { name: string; producerId: string | null } | null | undefined,
): void {
  if (caller.role === 'viewer') throw new Problem('forbidden', 'A viewer may not send.');
  if (caller.role === 'sender' && !(topic && covers(caller.operator.topics, topic.name)))
    throw new Problem('forbidden', `This operator may not send on ${topic?.name ?? 'what has no topic'}.`);
  if (caller.role !== 'producer' || !topic) return;
  const { id, topics } = caller.producer;
  if (topic.producerId !== id && !covers(topics, topic.name))
    throw new Problem('forbidden', `The producer may not publish to ${topic.name}.`);
}

/** The names of the only topics that an operator may send on. Undefined if there is no such limit. */
export function topicLimitOf(caller: Caller): string[] | undefined {
  if (caller.role === 'viewer') return [];
  return caller.role === 'sender' && !caller.operator.topics.includes('*')
    ? caller.operator.topics
    : undefined;
}
