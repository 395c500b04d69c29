import { randomUUID } from 'node:crypto';

const STEPS_PER_MS = 4096;
let last = { ms: 0, step: 0, prefix: '' };

function prefixAt(ms: number): string {
  const time = ms.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-`;
}

function uuidOf(prefix: string, step: number): string {
  return `${prefix}${(0x7000 + step).toString(16)}${randomUUID().slice(18)}`;
}

/** A UUID of version 7, as the database's `ordered_uuid()` makes them. Each sorts after the one before. */
export function orderedUuid(): string {
  const now = Date.now();
  if (now > last.ms || ++last.step === STEPS_PER_MS) {
    const ms = Math.max(now, last.ms + 1);
    last = { ms, step: 0, prefix: prefixAt(ms) };
  }
  return uuidOf(last.prefix, last.step);
}

/** One that sorts just after `id`, whatever the clock says. */
export function uuidAfter(id: string): string {
  return uuidOf(prefixAt(parseInt(id.slice(0, 8) + id.slice(9, 13), 16) + 1), 0);
}
