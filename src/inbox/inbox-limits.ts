/** docs/inbox.md lists these. */
export const INBOX_LIMITS = {
  streamsPerUser: 100,
  ticketSeconds: 60,
} as const;
