import { LRUCache } from 'lru-cache';
import { encrypt, getVapidHeaders } from 'web-push';
import type { WebPushSubscription } from '../../channel-types/devices';
import { ForbiddenAddress } from '../../platform/network/address-guard';
import type { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import type { Priority } from '../../platform/queue/workload';
import { fitPayload } from '../fit-payload';
import { PUSH_LIMITS } from '../push-limits';
import type { Push, PushProvider, SendPush } from '../push-provider';
import type { VapidSettings } from './vapid.settings';
import { webPushOutcome } from './webpush-errors';

const ENCODING = 'aes128gcm';
const URGENCIES: Record<Priority, string> = { low: 'low', normal: 'high', urgent: 'high' };
/** The library makes a token good for 12 hours, and Apple asks for a new one at most hourly. */
const TOKEN_USE_MS = 6 * 3_600_000;
const MOST_ANSWER_BYTES = 300;

function subscriptionAt(address: string): WebPushSubscription {
  return JSON.parse(address) as WebPushSubscription;
}

/** Web Push (RFC 8030), encrypted by RFC 8291 and signed with VAPID (RFC 8292). */
export class WebPushProvider implements PushProvider {
  readonly type = 'WEBPUSH';
  readonly name = 'webpush';
  private readonly authorizations = new LRUCache<string, string>({
    max: 1000,
    ttl: TOKEN_USE_MS,
    memoMethod: (origin) => {
      const { subject, publicKey, privateKey } = this.vapid;
      return getVapidHeaders(origin, subject, publicKey, privateKey, ENCODING).Authorization;
    },
  });

  constructor(
    private readonly vapid: VapidSettings,
    private readonly http: OutboundHttp,
    private readonly timeoutMs: number,
  ) {}

  destinationOf(address: string): string {
    return new URL(subscriptionAt(address).endpoint).origin;
  }

  prepare({ title, body, priority, data }: Push): SendPush {
    const fittedTo = (bytes: number): Buffer =>
      Buffer.from(JSON.stringify(fitPayload(body, bytes, (text) => ({ title, body: text, ...data }))));
    const [whole, shorter] = [PUSH_LIMITS.webPushPayloadBytes, PUSH_LIMITS.shorterWebPushBytes].map(fittedTo);
    // A UUID's digits are the 32 characters of base64url that a topic may have.
    const topic = data.tag.replaceAll('-', '');
    return async ({ address }, secondsToLive) => {
      const headers = {
        authorization: this.authorizations.memo(this.destinationOf(address)),
        'content-type': 'application/octet-stream',
        'content-encoding': ENCODING,
        ttl: String(secondsToLive),
        urgency: URGENCIES[priority],
      };
      const send = (plain: Buffer): Promise<OutboundAnswer> =>
        this.send(subscriptionAt(address), plain, topic, headers);
      try {
        const answer = await send(whole);
        // Mozilla's service passes a push for a phone on through FCM or APNs, where less fits.
        return webPushOutcome(answer.status === 413 && !shorter.equals(whole) ? await send(shorter) : answer);
      } catch (error) {
        if (error instanceof ForbiddenAddress) return { kind: 'reject', reason: error.message };
        throw error;
      }
    };
  }

  private async send(
    { endpoint, keys }: WebPushSubscription,
    plain: Buffer,
    topic: string,
    headers: Record<string, string>,
  ): Promise<OutboundAnswer> {
    const body = encrypt(keys.p256dh, keys.auth, plain, ENCODING).cipherText;
    const request = { method: 'POST', body, timeoutMs: this.timeoutMs, maxBytes: MOST_ANSWER_BYTES };
    const answer = await this.http.toUserUrl(endpoint, { ...request, headers: { ...headers, topic } });
    // Apple's service is reported to refuse valid topics. The tag in the payload replaces a push all the same.
    const refusesTopic = answer.status === 400 && answer.body.includes('BadWebPushTopic');
    return refusesTopic ? this.http.toUserUrl(endpoint, { ...request, headers }) : answer;
  }
}
