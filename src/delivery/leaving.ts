// The SQL that tells whether a consumer has left a topic. Such a person is not told even when a producer names them.

/** Joins the consumer's subscription `own`, and their `opt_out`. */
export function tiesToTopic(consumerId: string, topicId: string): string {
  return `LEFT JOIN subscription own ON own.consumer_id = ${consumerId} AND own.topic_id = ${topicId}
          LEFT JOIN opt_out ON opt_out.consumer_id = ${consumerId} AND opt_out.topic_id = ${topicId}`;
}

/** Over `tiesToTopic`. An enabled subscription shows that they came back. Dropping out of a synced list is not leaving. */
export const HAS_LEFT = `(own.enabled IS NOT TRUE AND (
  opt_out.consumer_id IS NOT NULL OR own.id IS NOT NULL AND own.switched_off_by IS DISTINCT FROM 'sync'
))`;

/** For one person. */
export function hasLeft(consumerId: string, topicId: string): string {
  return `(SELECT ${HAS_LEFT} FROM (SELECT) one ${tiesToTopic(consumerId, topicId)})`;
}
