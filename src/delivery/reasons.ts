export const SUPERSEDED = 'A follow-up took its place before it was sent.';

const LONGEST_REASON = 1000;

/** A reason is a remote server's text, and one that PostgreSQL refused would lose a whole batch's results. */
export function storableReason(reason: string): string {
  return reason.replaceAll('\0', '').slice(0, LONGEST_REASON).toWellFormed();
}
