import { traitsOf } from '../channel-types/channel-types';
import type { ClaimedDelivery, DeliveryResult } from '../delivery/claims';
import { storableReason, SUPERSEDED } from '../delivery/reasons';
import type { Attempt } from '../delivery/delivery.entity';
import type { State } from '../delivery/states';
import { endOfQuiet, nextDigest } from '../delivery/timing';
import { rankOf } from '../platform/queue/workload';
import type { Sent } from './failover';
import type { Pause } from './pacing/destination';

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

export function previewed(): Result {
  return untried('previewed', null);
}

/** The end of a delivery that must not be sent any more, if it is one. */
export function reasonNotToSend(
  delivery: ClaimedDelivery,
  scheduleMs: readonly number[],
): Result | undefined {
  const { isSubscribed, isOnChannel, isReachable, isSuperseded, expiresAt, lastError, attempts } = delivery;
  if (isSuperseded || delivery.isOutdated) return untried('cancelled', SUPERSEDED);
  if (delivery.isHeard)
    return untried('cancelled', 'They already have this warning, and it has not changed for them.');
  if (delivery.isNeedless)
    return untried(
      'cancelled',
      'The warning was cancelled before it reached them, so they need no all-clear.',
    );
  if (!isSubscribed && delivery.isNamed) return untried('suppressed', 'They have left the topic.');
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
  const isMoot = isSuperseded || isNeedless || delivery.isHeard || delivery.isOutdated;
  return isSubscribed && !isMoot && !(isOnChannel && isReachable);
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

/** A provider's push-back is on a delivery's record once, however often the delivery serves as a probe. */
function worthKeeping(history: Attempt[], { waitedMs }: ClaimedDelivery): Attempt[] | undefined {
  const kept = history.filter(
    ({ pushBack, provider }, index) =>
      !pushBack ||
      (waitedMs === null &&
        index === history.findIndex((other) => other.pushBack && other.provider === provider)),
  );
  return kept.length > 0 ? kept : undefined;
}

/** Waiting for a provider uses no retry. It ends after the time that the retries would have taken. */
function resultOfPause(
  delivery: ClaimedDelivery,
  { reason, afterMs, refusedAgoMs, parks }: Pause & { parks: boolean },
  scheduleMs: readonly number[],
): Result {
  const waitedMs = delivery.waitedMs ?? 0;
  const leftMs = scheduleMs.reduce((sum, waitMs) => sum + waitMs, 0) - waitedMs;
  if (leftMs <= 0 && refusedAgoMs < waitedMs) {
    const error = storableReason(
      `The provider took nothing for the whole retry period. Last error: ${reason}`,
    );
    return { state: 'failed', error, tried: true };
  }
  const dueInMs = dueIn(delivery, parks ? Math.max(leftMs, afterMs) : afterMs);
  return { ...untried('queued', storableReason(reason)), dueInMs, isWaiting: true, parks };
}

function resultOfOutcome(
  delivery: ClaimedDelivery,
  { outcome, history }: Sent,
  scheduleMs: readonly number[],
): Result {
  if (!outcome) return { ...untried('queued', history.at(-1)?.reason ?? delivery.lastError), dueInMs: 0 };
  if (!('reason' in outcome)) return { state: outcome.kind, error: null, tried: true };
  if (outcome.kind === 'paused') return resultOfPause(delivery, outcome, scheduleMs);

  const error = storableReason(outcome.reason);
  if (outcome.kind === 'withdrawn') return untried('suppressed', error);
  if (outcome.kind === 'defer')
    return { ...untried('queued', error), dueInMs: dueIn(delivery, outcome.afterMs) };
  const waitMs = scheduleMs.at(delivery.attempts - 1);
  if (outcome.kind !== 'retry' || waitMs === undefined)
    return { state: 'failed', error, tried: true, disables: outcome.kind === 'gone' };

  const jittered = waitMs * (1 + JITTER * (2 * Math.random() - 1));
  const asked = Math.min(outcome.afterMs ?? 0, LONGEST_WAIT_MS);
  return { state: 'queued', error, tried: true, dueInMs: dueIn(delivery, Math.max(jittered, asked)) };
}

/** The one retry policy, for every channel. */
export function resultOf(delivery: ClaimedDelivery, sent: Sent, scheduleMs: readonly number[]): Result {
  const result = resultOfOutcome(delivery, sent, scheduleMs);
  result.history = worthKeeping(sent.history, delivery);
  result.mayHaveArrived = sent.mayHaveArrived;
  return result;
}
