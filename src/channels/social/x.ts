import type { OutboundAnswer } from '../../platform/network/outbound-http';
import { CHANNEL_LIMITS } from '../limits';
import { jsonOf, objectIn, outcomeOfStatus, refusalOf, textIn } from '../provider-http';
import type { Network } from './network';
import { oauth1Header } from './oauth1';

const DAILY_LIMITS = ['x-user-limit-24hour', 'x-app-limit-24hour'];
const LINK_WEIGHT = 23;
/** Code points that count once. All others count twice. */
const LIGHT = /[\0-\u10ff\u2000-\u200d\u2010-\u201f\u2032-\u2037]/u;
/** X also makes a link of a bare name such as example.org. */
const LINK =
  /(https?:\/\/)?(?<![a-z\d-])(?:[a-z\d-]{1,63}\.){1,8}[a-z]{2,63}(?:[/?][\w!#$%&'*+,./:;=?@~-]*[\w#/=+-]|\/)?/gi;

function plainWeight(text: string): number {
  return Array.from(text).reduce((sum, character) => sum + (LIGHT.test(character) ? 1 : 2), 0);
}

/** Where it is unsure whether X sees a link, it counts the dearer case. */
function weightOf(text: string): number {
  let weight = plainWeight(text);
  for (const match of text.matchAll(LINK)) {
    const { length } = match[0];
    weight += (match.at(1) ? LINK_WEIGHT : Math.max(LINK_WEIGHT, length)) - length;
  }
  return weight;
}

/** Each limit has its own headers. Those of the 15-minute limit come also when a daily one is used up. */
function untilReset({ headers, retryAfterMs }: OutboundAnswer): number | undefined {
  const usedUp = DAILY_LIMITS.filter((limit) => headers[`${limit}-remaining`] === '0');
  const waitMs = Math.max(
    ...['x-rate-limit', ...usedUp].map(
      (limit) => (Number(headers[`${limit}-reset`]) || 0) * 1000 - Date.now(),
    ),
  );
  return waitMs > 0 ? waitMs : retryAfterMs;
}

/** API v2, with the keys of OAuth 1.0a, which do not expire. */
export const x: Network = {
  needs: ['apiKey', 'apiSecret', 'accessToken', 'accessTokenSecret'],
  identity: 'accessToken',

  fits: (text) => weightOf(text) <= CHANNEL_LIMITS.xCharacters,

  post(baseUrl, credentials, text) {
    const url = `${baseUrl}/2/tweets`;
    const headers = { authorization: oauth1Header(url, credentials), 'content-type': 'application/json' };
    return { url, headers, body: JSON.stringify({ text }) };
  },

  outcomeOf(answer) {
    const { status } = answer;
    const { data, detail, title } = jsonOf(answer);
    const reference = textIn(objectIn(data).id);
    if (status < 300 && reference) return { kind: 'sent', reference };
    const reason = refusalOf('X', answer, detail ?? title);
    if (status === 429) return { kind: 'throttled', reason, afterMs: untilReset(answer) };
    if (status === 400) return { kind: 'reject', reason };
    if (status !== 403) return outcomeOfStatus(answer, reason);
    // X also says 403 of a post whose text it dislikes, which must not hold up the account's others.
    return /duplicate/i.test(reason)
      ? { kind: 'duplicate', reason }
      : { kind: 'retry', reason, isUnclear: true };
  },
};
