import { outcomeOfStatus } from '../../channels/provider-http';
import type { SendOutcome } from '../../delivery/channel';
import type { OutboundAnswer } from '../../platform/network/outbound-http';
import { jsonObjectIn, objectIn, textIn } from '../provider-json';

/** Quotas refill by the minute. */
const QUOTA_WAIT_MS = 60_000;

function errorIn({ body }: OutboundAnswer): { code?: string; words: (string | undefined)[] } {
  const { details, status, message } = objectIn(jsonObjectIn(body).error);
  const detail = (Array.isArray(details) ? details : [])
    .map(objectIn)
    .find((one) => textIn(one['@type'])?.endsWith('google.firebase.fcm.v1.FcmError'));
  const code = textIn(detail?.errorCode);
  return { code, words: [code ?? textIn(status), textIn(message)] };
}

/** A 401 with one of FCM's own codes is about the project's APNs or Web Push credentials. */
export function refusesAccessToken(answer: OutboundAnswer): boolean {
  return answer.status === 401 && errorIn(answer).code === undefined;
}

/** `hasAccepted` says that FCM has taken a push under the present credentials. */
export function fcmOutcome(answer: OutboundAnswer, hasAccepted: boolean): SendOutcome {
  const { status, body, retryAfterMs: afterMs } = answer;
  const name = status === 200 ? textIn(jsonObjectIn(body).name) : undefined;
  if (name) return { kind: 'sent', reference: name };

  const { code, words } = errorIn(answer);
  const reason = [`FCM answered ${status}`, ...words].filter(Boolean).join(': ');
  if (code === 'UNREGISTERED') return { kind: 'gone', reason };
  // With another project's credentials, every token gets this.
  if (code === 'SENDER_ID_MISMATCH')
    return hasAccepted
      ? { kind: 'gone', reason, isUnclear: true }
      : { kind: 'retry', reason: `${reason}. Check the project of FCM_CREDENTIALS_FILE.`, isUnclear: true };
  // The project's key for Apple devices or browsers is bad. Android devices are still served.
  if (code === 'THIRD_PARTY_AUTH_ERROR') return { kind: 'retry', reason };
  if (status === 429) {
    const isOfDevice = /device/i.test(body.toString());
    return { kind: isOfDevice ? 'retry' : 'throttled', reason, afterMs: afterMs ?? QUOTA_WAIT_MS };
  }
  // A 400 may be the payload's fault, and a bare 404 is a wrong URL or project. Neither condemns the token.
  if (status === 400 || status === 413) return { kind: 'reject', reason };
  return outcomeOfStatus(answer, reason);
}
