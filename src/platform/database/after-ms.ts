/** SQL for a time from now. A number of milliseconds follows it. */
export const AFTER_MS = `now() + interval '1 millisecond' *`;
