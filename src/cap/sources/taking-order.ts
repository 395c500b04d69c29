import type { CapAlert } from '../document/cap-alert';

function isEnd({ msgType, infos }: CapAlert, now: number): boolean {
  const hasExpired =
    msgType === 'Update' && infos.every(({ expires }) => expires && Date.parse(expires) <= now);
  return (
    msgType === 'Cancel' ||
    hasExpired ||
    infos.some(({ responseTypes }) => responseTypes.includes('AllClear'))
  );
}

/**
 * Oldest first, but so that nobody is sent what the same poll takes back. Ends go before all else, and an original
 * goes after its Update. The intake does not send an alert whose successor it has.
 */
export function inTakingOrder<T extends { alert: CapAlert }>(readings: T[], now = Date.now()): T[] {
  const replaced = new Set(
    readings.flatMap(({ alert }) => alert.references.map(({ identifier }) => identifier)),
  );
  const rankOf = (alert: CapAlert): number => {
    if (isEnd(alert, now)) return 0;
    return alert.msgType === 'Alert' && replaced.has(alert.identifier) ? 2 : 1;
  };
  return readings
    .map((reading) => ({ reading, rank: rankOf(reading.alert), sent: Date.parse(reading.alert.sent) }))
    .sort((a, b) => a.rank - b.rank || a.sent - b.sent)
    .map(({ reading }) => reading);
}
