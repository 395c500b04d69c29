import type { SendOutcome } from '../../delivery/channel';
import type { OutboundAnswer } from '../../platform/network/outbound-http';
import { isLostAtGateway } from '../../platform/network/unanswered';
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

export function fcmOutcome(answer: OutboundAnswer): SendOutcome {
  const { status, body, retryAfterMs } = answer;
  const name = status === 200 ? textIn(jsonObjectIn(body).name) : undefined;
  if (name) return { kind: 'sent', reference: name };

  const { code, words } = errorIn(answer);
  const reason = [`FCM answered ${status}`, ...words].filter(Boolean).join(': ');
  // A bare 404 is a wrong URL or project, and a 400 may be the payload's fault. Neither condemns the token.
  if (code === 'UNREGISTERED') return { kind: 'gone', reason };
  if (status === 400 || status === 413) return { kind: 'reject', reason };
  return {
    kind: 'retry',
    reason,
    afterMs: retryAfterMs ?? (status === 429 ? QUOTA_WAIT_MS : undefined),
    mayHaveArrived: isLostAtGateway(status),
  };
}
