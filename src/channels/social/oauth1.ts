import { createHmac, randomBytes } from 'node:crypto';
import type { Credentials } from './network';

function escaped(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The Authorization header of RFC 5849 for a request whose body is not a form, and so is not signed. */
export function oauth1Header(
  url: string,
  { apiKey, apiSecret, accessToken, accessTokenSecret }: Credentials,
  { method = 'POST', nonce = randomBytes(16).toString('hex'), seconds = Math.floor(Date.now() / 1000) } = {},
): string {
  const { origin, pathname, searchParams } = new URL(url);
  const fields = Object.entries({
    oauth_consumer_key: apiKey,
    oauth_nonce: nonce,
    oauth_signature_method: 'HMAC-SHA1',
    oauth_timestamp: String(seconds),
    oauth_token: accessToken,
    oauth_version: '1.0',
  });
  const signed = [...fields, ...searchParams].map((pair) => pair.map(escaped).join('=')).sort();
  const signature = createHmac('sha1', [apiSecret, accessTokenSecret].map(escaped).join('&'))
    .update([method, origin + pathname, signed.join('&')].map(escaped).join('&'))
    .digest('base64');
  const all = [...fields, ['oauth_signature', signature]];
  return `OAuth ${all.map(([name, value]) => `${name}="${escaped(value)}"`).join(', ')}`;
}
