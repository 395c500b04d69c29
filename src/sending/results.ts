import { traitsOf } from '../channel-types/channel-types';
import type { ClaimedDelivery, DeliveryResult } from '../delivery/claims';
import { storableReason, SUPERSEDED } from '../delivery/reasons';
import type { State } from '../delivery/states';
import { endOfQuiet, nextDigest } from '../delivery/timing';
import { rankOf } from '../platform/queue/workload';
import type { Sent } from './outlet';

/** Spreads retries, so that a provider that has just come back is not hit by all of them at once. */
const JITTER = 0.2;
/** Claims beyond the schedule that workers may lose by dying, before the message itself is suspected. */
const SPARE_CLAIMS = 5;
/** However long a provider asks for. */
const LONGEST_WAIT_MS = 86_400_000;

/** How soon a follow-up looks again whether the message before it has gone. */
const BEHIND_MS = 200;

export type Result = Omit<DeliveryResult, 'id' | 'lease'>;

function untried(state: State, error: string | null): Result {
  return { state, error, tried: false };
}

/** A delivery also comes up at its expiry, to be ended then. */
function dueIn({ expiresAt }: ClaimedDelivery, waitMs: number): number {
  return Math.min(waitMs, (expiresAt?.getTime() ?? Infinity) - Date.now());
}

export function handedBack(delivery: ClaimedDelivery): Result {
  return { ...untried('queued', delivery.lastError), dueInMs: 0 };
}

export function previewed(): Result {
  return untried('previewed', null);
}

/** The end of a delivery that must not be sent any more, if it is one. */
export function reasonNotToSend(
  delivery: ClaimedDelivery,
  scheduleMs: readonly number[],
): Result | undefined {
  const { isSubscribed, isOnChannel, isReachable, isSuperseded, expiresAt, lastError, attempts } = delivery;
  if (isSuperseded) return untried('cancelled', SUPERSEDED);
  if (delivery.isNeedless)
    return untried(
      'cancelled',
      'The warning was cancelled before it reached them, so they need no all-clear.',
    );
  if (!isSubscribed || !isOnChannel)
    return untried('suppressed', 'The subscription no longer asks for this.');
  if (!isReachable) return untried('suppressed', 'The address was removed or disabled.');
  if (expiresAt && expiresAt.getTime() <= Date.now()) {
    const cause = lastError ? ` Last error: ${lastError}` : '';
    return untried('expired', `It expired before it could be sent.${cause}`);
  }
  if (attempts > scheduleMs.length + 1 + SPARE_CLAIMS) {
    return untried('failed', 'Workers stopped again and again while sending it.');
  }
  return undefined;
}

/** Whether the person still wants it, but not at this address. */
export function needsRedirect(delivery: ClaimedDelivery): boolean {
  const { isSubscribed, isOnChannel, isReachable, isSuperseded, isNeedless } = delivery;
  return isSubscribed && !isSuperseded && !isNeedless && !(isOnChannel && isReachable);
}

/** Messages arrive at one address in the order of their thread. Nobody else waits. */
export function reasonToWait({ isBehind, lastError }: ClaimedDelivery): Result | undefined {
  return isBehind ? { ...untried('queued', lastError), dueInMs: BEHIND_MS } : undefined;
}

/** Asked before every try, so that a retry does not wake anyone either. */
export function reasonToHold(delivery: ClaimedDelivery, now: Date): Result | undefined {
  const { timing, rank, digest, createdAt, lastError } = delivery;
  if (!timing || rank === rankOf('urgent') || traitsOf(delivery.channel).neverSleeps) return undefined;
  const gathering = digest ? undefined : timing.digest;
  const until = gathering
    ? nextDigest(gathering, timing.timeZone, createdAt)
    : timing.quietHours && endOfQuiet(timing.quietHours, timing.timeZone, now);
  if (!until) return undefined;
  const dueAt = new Date(Math.min(until.getTime(), delivery.expiresAt?.getTime() ?? Infinity));
  return { ...untried('held', lastError), digest: Boolean(gathering), dueAt };
}

/** The one retry policy, for every channel. */
export function resultOf(
  delivery: ClaimedDelivery,
  { outcome, history, mayHaveArrived }: Sent,
  scheduleMs: readonly number[],
): Result {
  if (!outcome || outcome.kind === 'recalled') return handedBack(delivery);
  if (!('reason' in outcome)) return { state: outcome.kind, error: null, tried: true, history };

  const tried = { tried: true, history, mayHaveArrived };
  const error = storableReason(outcome.reason);
  if (outcome.kind === 'withdrawn') return { ...untried('suppressed', error), mayHaveArrived };
  if (outcome.kind === 'defer')
    return { ...untried('queued', error), dueInMs: dueIn(delivery, outcome.afterMs) };
  const waitMs = scheduleMs.at(delivery.attempts - 1);
  if (outcome.kind !== 'retry' || waitMs === undefined)
    return { ...tried, state: 'failed', error, disables: outcome.kind === 'gone' };

  const jittered = waitMs * (1 + JITTER * (2 * Math.random() - 1));
  const asked = Math.min(outcome.afterMs ?? 0, LONGEST_WAIT_MS);
  return { ...tried, state: 'queued', error, dueInMs: dueIn(delivery, Math.max(jittered, asked)) };
}
