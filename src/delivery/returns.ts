// SQL for a message that its provider gives back. $2 is the report as an `Attempt`, $3 the retry schedule in
// milliseconds, and $4 the provider's id for the message.
import { AFTER_MS } from '../platform/database/after-ms';

const WAIT_MS = '($3::float8[])[attempts - attempts_before_resend]';

/** Without its lease, a result that the report has overtaken changes nothing. */
export const RETURNED = `
  state = CASE WHEN ${WAIT_MS} IS NULL THEN 'failed' ELSE 'queued' END, due_at = ${AFTER_MS} ${WAIT_MS},
  ended_at = CASE WHEN ${WAIT_MS} IS NULL THEN now() END, lease = NULL, parked = false,
  error = $2::jsonb ->> 'reason', history = coalesce(history, '[]') || $2::jsonb`;

/** A repeated report, or a late one on an earlier try, must not undo the try that followed. */
export const IS_OF_LATEST_TRY = `
  address IS NOT NULL
  AND NOT coalesce(history @> jsonb_build_array(jsonb_build_object('returned', true, 'reference', $4::text)), false)
  AND (d.state = 'sending' OR history -> -1 ->> 'provider' = $2::jsonb ->> 'provider'
    AND coalesce(position($4 IN history -> -1 ->> 'reference') > 0, true))`;
