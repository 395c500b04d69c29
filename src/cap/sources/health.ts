export const HEALTHS = ['ok', 'degraded', 'failing', 'stale', 'pending', 'disabled'] as const;
export type Health = (typeof HEALTHS)[number];

/** What the operator was last told. Null is that all is well. */
export type Alarm = 'down' | 'degraded' | null;

/** All spans are by the database's clock. */
export interface Vitals {
  enabled: boolean;
  intervalSeconds: number;
  failures: number;
  lastError: string | null;
  /** Whether it has been read since it was added or changed. */
  hasSucceeded: boolean;
  /** Since then, or else since it was added or changed. */
  silentMs: number;
  /** For how long entries or shapes have been failing. */
  degradedMs: number | null;
  entriesFailing: number;
  failedEntries: { entry: string; error: string }[];
  shapesError: string | null;
  unplaced: number;
}

function isOverdue({ silentMs, intervalSeconds }: Vitals, alarmAfterMs: number): boolean {
  return silentMs > intervalSeconds * 1000 + alarmAfterMs;
}

function hasFaults({ entriesFailing, shapesError }: Vitals): boolean {
  return entriesFailing > 0 || shapesError !== null;
}

export function healthOf(source: Vitals, alarmAfterMs: number): Health {
  if (!source.enabled) return 'disabled';
  if (source.failures > 0) return 'failing';
  if (isOverdue(source, alarmAfterMs)) return 'stale';
  if (!source.hasSucceeded) return 'pending';
  return hasFaults(source) || source.unplaced > 0 ? 'degraded' : 'ok';
}

/** Trouble raises an alarm only once it has lasted, and only a good poll lowers one. */
export function alarmOf(source: Vitals, raised: Alarm, alarmAfterMs: number): Alarm {
  const health = healthOf(source, alarmAfterMs);
  if (health === 'disabled') return null;
  if (health === 'stale' || (health === 'failing' && source.silentMs > alarmAfterMs)) return 'down';
  if (health === 'failing' || health === 'pending') return raised;
  if (!hasFaults(source)) return null;
  return raised || (source.degradedMs ?? 0) > alarmAfterMs ? 'degraded' : null;
}

function counted(amount: number, one: string, many: string): string {
  return `${amount} ${amount === 1 ? one : many}`;
}

/** In words for whoever is on duty. */
export function explanationOf(source: Vitals, health: Health): string {
  const { lastError, entriesFailing, failedEntries, shapesError, unplaced } = source;
  if (health === 'disabled') return 'It is switched off, so no warnings arrive.';
  if (health === 'pending') return 'It has not been read yet.';
  if (health === 'failing') return `No warnings arrive. ${lastError ?? ''}`.trim();
  if (health === 'stale')
    return 'No warnings arrive, since no poll has finished. Check that a worker runs, and read its log.';
  if (health === 'ok') return 'Warnings arrive.';
  const faults = failedEntries.slice(0, 1).map(
    ({ entry, error }) =>
      // A link's query may hold a key.
      `Warnings may be missed, since ${counted(entriesFailing, 'entry', 'entries')} cannot be read. ${entry.replace(/\?\S*/, '')}: ${error}`,
  );
  if (shapesError) faults.push(`Shapes cannot be downloaded. ${shapesError}`);
  if (unplaced > 0)
    faults.push(
      `For ${counted(unplaced, 'warning', 'warnings')} an area has no shape, so people who gave a place there are not told until it has one.`,
    );
  return faults.join(' ');
}
