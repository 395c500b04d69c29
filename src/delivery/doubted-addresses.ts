/** What it takes to disable an address that providers only doubt. A gap in their routes is fixed sooner. */
export const DOUBT_LIMITS = { doubtedNotifications: 3, doubtedDays: 3 } as const;

/**
 * Gives a row if the address $3 of consumer $1 on channel $2 was doubted often and long enough, counting the
 * notification $4. The count begins anew after a message passed, and after the address was last disabled.
 */
export const DOUBTED_FOR_LONG = `
  WITH ended AS (
    SELECT notification_id, state, history, ended_at FROM delivery
    WHERE consumer_id = $1 AND channel = $2 AND address = $3 AND notification_id <> $4 AND ended_at IS NOT NULL
  )
  SELECT FROM ended WHERE state = 'failed' AND history @> '[{"doubtsAddress": true}]' AND ended_at > ALL(
    SELECT ended_at FROM ended WHERE state IN ('sent', 'delivered') OR history @> '[{"outcome": "gone"}]'
  )
  HAVING count(DISTINCT notification_id) + 1 >= ${DOUBT_LIMITS.doubtedNotifications}
    AND min(ended_at) < now() - interval '${DOUBT_LIMITS.doubtedDays} days'`;
