export const STATUSES = ['UNKNOWN_STATUS', 'SENT', 'DELIVERED', 'ERROR'] as const;
export type Status = (typeof STATUSES)[number];

/** Each state of a delivery, with the coarser status that the broker API gives it. */
export const STATUS_OF_STATE = {
  held: 'UNKNOWN_STATUS',
  queued: 'UNKNOWN_STATUS',
  sending: 'UNKNOWN_STATUS',
  previewed: 'UNKNOWN_STATUS',
  sent: 'SENT',
  delivered: 'DELIVERED',
  failed: 'ERROR',
  expired: 'ERROR',
  cancelled: 'ERROR',
  suppressed: 'ERROR',
} as const satisfies Record<string, Status>;

export type State = keyof typeof STATUS_OF_STATE;
export const STATES = Object.keys(STATUS_OF_STATE) as State[];
export const UNFINISHED_STATES: State[] = ['held', 'queued', 'sending'];
export const SQL_UNFINISHED = `('${UNFINISHED_STATES.join("', '")}')`;

/** Every change of state that there is. The trigger `allowed_change` refuses any other. */
export const CHANGES = {
  claim: { from: ['queued', 'held'], to: ['sending'] },
  result: { from: ['sending'], to: STATES.filter((state) => state !== 'sending') },
  release: { from: ['held', 'sending'], to: ['queued'] },
  supersede: { from: ['held', 'queued'], to: ['cancelled'] },
  erase: { from: UNFINISHED_STATES, to: ['cancelled'] },
  bounce: { from: ['sending', 'sent'], to: ['failed'] },
  return: { from: ['sending', 'sent'], to: ['queued', 'failed'] },
  // Arrival outweighs a report of failure, and whatever came of a try that seemed lost.
  arrival: {
    from: STATES.filter((state) => state !== 'delivered' && state !== 'previewed'),
    to: ['delivered'],
  },
  resend: { from: ['failed', 'suppressed', 'previewed'], to: ['queued'] },
} satisfies Record<string, { from: State[]; to: State[] }>;

/** The condition under which `delivery d` may undergo a change. */
export function allows(change: keyof typeof CHANGES): string {
  return `d.state IN ('${CHANGES[change].from.join("', '")}')`;
}
