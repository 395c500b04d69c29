import type { SendOutcome } from '../../delivery/channel';
import type { ApnsAnswer } from './apns-connection';

const BAD_TOPIC = ['BadTopic', 'MissingTopic', 'TopicDisallowed'];
/** Also what every token gets in the wrong environment, or under another app's topic. */
const FOREIGN_TOKEN = ['BadDeviceToken', 'DeviceTokenNotForTopic'];

/** `hasAccepted` says that APNs has taken a push under the present settings. */
export function apnsOutcome(
  { status, reason: code = '' }: ApnsAnswer,
  hasAccepted: boolean,
  serverErrorWaitMs: number,
): SendOutcome {
  if (status === 200) return { kind: 'sent' };
  const reason = `APNs answered ${status} ${code}`.trim();
  if (status === 410) return { kind: 'gone', reason };
  if (FOREIGN_TOKEN.includes(code)) return { kind: 'reject', reason, isUnclear: !hasAccepted };
  if (BAD_TOPIC.includes(code)) return { kind: 'unavailable', reason: `${reason}. Check APNS_TOPIC.` };
  // The first is a limit for one device.
  if (code === 'TooManyRequests' || code === 'IdleTimeout') return { kind: 'retry', reason };
  if (status === 429) return { kind: 'throttled', reason };
  if (status === 400 || status === 413 || code === 'Forbidden') return { kind: 'reject', reason };
  if (status === 403 || status === 503) return { kind: 'unavailable', reason };
  // Apple's wait is for this push. Blamed on the provider, it would hold back every new alert as long.
  return status >= 500
    ? { kind: 'retry', reason, afterMs: serverErrorWaitMs }
    : { kind: 'retry', reason, isUnclear: true };
}
