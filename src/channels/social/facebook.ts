import { CHANNEL_LIMITS } from '../limits';
import { FORM, jsonOf, objectIn, outcomeOfStatus, refusalOf, textIn } from '../provider-http';
import type { Network } from './network';

const INVALID_PARAMETER = 100;
const DUPLICATE = 506;
const BAD_LINK = 1_609_005;
const RATE_LIMITS = [4, 17, 32, 341, 613, 80_001];
/** An outage, a missing permission or a dead token. Codes 200 to 299 are permissions too. */
const UNAVAILABLE = [2, 3, 10, 102, 190];
/** Facebook counts refused calls against the limit, and seldom says how long to wait. */
const RATE_WAIT_MS = 60_000;

/** A page's feed in the Graph API. Its errors mostly come as status 400, so their code decides. */
export const facebook: Network = {
  needs: ['pageId', 'accessToken'],
  identity: 'pageId',

  fits: (text) => text.length <= CHANNEL_LIMITS.facebookCharacters,

  post: (baseUrl, { pageId, accessToken }, message) => ({
    url: `${baseUrl}/${pageId}/feed`,
    headers: { 'content-type': FORM },
    body: new URLSearchParams({ message, access_token: accessToken }).toString(),
  }),

  outcomeOf(answer) {
    const { id, error } = jsonOf(answer);
    const reference = textIn(id);
    if (answer.status < 300 && reference) return { kind: 'sent', reference };
    const { code, message } = objectIn(error);
    const reason = refusalOf('Facebook', answer, code, message);
    if (typeof code !== 'number') return outcomeOfStatus(answer, reason);
    if (code === DUPLICATE) return { kind: 'duplicate', reason };
    if (code === INVALID_PARAMETER || code === BAD_LINK) return { kind: 'reject', reason };
    const afterMs = answer.retryAfterMs;
    if (RATE_LIMITS.includes(code)) return { kind: 'throttled', reason, afterMs: afterMs ?? RATE_WAIT_MS };
    if (UNAVAILABLE.includes(code) || (code >= 200 && code < 300))
      return { kind: 'unavailable', reason, afterMs };
    return { kind: 'retry', reason, afterMs, isUnclear: true };
  },
};
