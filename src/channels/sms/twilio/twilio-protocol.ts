import { createHmac, timingSafeEqual } from 'node:crypto';

export const STATUS_PATH = 'channels/twilio/status';

/** The delivery's id is in the URL, so a report needs nothing from the answer, which it may overtake. */
export function statusUrl(publicUrl: string, deliveryId: string): string {
  return `${publicUrl}/${STATUS_PATH}/${deliveryId}`;
}

/** Twilio signs a URL sometimes with its port and sometimes without. */
function spellingsOf(url: string): string[] {
  const { protocol, hostname, port, pathname, search } = new URL(url);
  const ports = ['', `:${port || (protocol === 'https:' ? 443 : 80)}`];
  return ports.map((spelt) => `${protocol}//${hostname}${spelt}${pathname}${search}`);
}

export function isSignedBy(
  authToken: string,
  url: string,
  form: URLSearchParams,
  signature: string,
): boolean {
  const sorted = new URLSearchParams(form);
  sorted.sort();
  const fields = [...sorted].flat().join('');
  const given = Buffer.from(signature, 'base64');
  return spellingsOf(url).some((spelling) => {
    const expected = createHmac('sha1', authToken)
      .update(spelling + fields)
      .digest();
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}
