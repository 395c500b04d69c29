import type { Subject } from '../audit/actions';
import type { TopicView } from './topic.dto';

/** With the fields that decide who may send and who may join, so that the trail shows a limit that was lifted. */
export function topicSubject(_: unknown, { name, approvalAbove, signUp }: TopicView): Subject {
  return { type: 'topic', topic: name, approvalAbove, signUp };
}
