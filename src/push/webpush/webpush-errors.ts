import type { SendOutcome } from '../../delivery/channel';
import type { OutboundAnswer } from '../../platform/network/outbound-http';
import { isLostAtGateway } from '../../platform/network/unanswered';

/** Apple's, Mozilla's and Google's words for a browser that subscribed with another key. */
const OTHER_KEY = /VapidPkHashMismatch|public key mismatch|not correspond to/i;
const BAD_TOKEN = /BadJwtToken|BadAuthorizationHeader|BadVapidPublicKey/;

/** Each browser has a URL of its own, so a status that would pause another provider may be about one browser. */
export function webPushOutcome({ status, body, retryAfterMs: afterMs }: OutboundAnswer): SendOutcome {
  if (status >= 200 && status < 300) return { kind: 'sent' };
  const reason = `The push service answered ${status} ${body.toString().replace(/\s+/g, ' ')}`.trim();
  if (status === 404 || status === 410) return { kind: 'gone', reason };
  if (status < 500 && OTHER_KEY.test(reason)) return { kind: 'retry', reason };
  if (status === 503 || BAD_TOKEN.test(reason)) return { kind: 'unavailable', reason, afterMs };
  // Apple's `TooManyRequests` and Microsoft's 406 are limits for one device.
  if (status === 406 || reason.includes('"TooManyRequests"')) return { kind: 'retry', reason, afterMs };
  if (status === 429) return { kind: 'throttled', reason, afterMs };
  return status >= 500 || [401, 403, 408].includes(status)
    ? { kind: 'retry', reason, afterMs, isUnclear: true, mayHaveArrived: isLostAtGateway(status) }
    : { kind: 'reject', reason };
}
