import { LRUCache } from 'lru-cache';
import { encrypt, getVapidHeaders } from 'web-push';
import type { SendOutcome } from '../../delivery/channel';
import type { WebPushSubscription } from '../../channel-types/devices';
import { ForbiddenAddress } from '../../platform/network/address-guard';
import type { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import { isLostAtGateway } from '../../platform/network/unanswered';
import type { Priority } from '../../platform/queue/workload';
import { fitPayload } from '../fit-payload';
import { PUSH_LIMITS } from '../push-limits';
import type { Push, PushProvider, SendPush } from '../push-provider';
import { StalledServices } from './stalled-services';
import type { VapidSettings } from './vapid.settings';

const ENCODING = 'aes128gcm';
const URGENCIES: Record<Priority, string> = { low: 'low', normal: 'high', urgent: 'high' };
/** The library makes a token good for 12 hours, and Apple asks for a new one at most hourly. */
const TOKEN_USE_MS = 6 * 3_600_000;
const MOST_ANSWER_BYTES = 300;

function outcomeOf({ status, body, retryAfterMs }: OutboundAnswer): SendOutcome {
  if (status >= 200 && status < 300) return { kind: 'sent' };
  const reason = `The push service answered ${status} ${body.toString().replace(/\s+/g, ' ')}`.trim();
  if (status === 404 || status === 410) return { kind: 'gone', reason };
  const mayPass = status >= 500 || [401, 403, 406, 408, 429].includes(status);
  return mayPass
    ? { kind: 'retry', reason, afterMs: retryAfterMs, mayHaveArrived: isLostAtGateway(status) }
    : { kind: 'reject', reason };
}

/** Web Push (RFC 8030), encrypted by RFC 8291 and signed with VAPID (RFC 8292). */
export class WebPushProvider implements PushProvider {
  readonly type = 'WEBPUSH';
  readonly name = 'webpush';
  private readonly services: StalledServices;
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
  ) {
    this.services = new StalledServices(timeoutMs);
  }

  prepare({ title, body, priority, data }: Push): SendPush {
    const payload = fitPayload(body, PUSH_LIMITS.webPushPayloadBytes, (text) => ({
      title,
      body: text,
      ...data,
    }));
    const plain = Buffer.from(JSON.stringify(payload));
    // A UUID's digits are the 32 characters of base64url that a topic may have.
    const topic = data.tag.replaceAll('-', '');
    return ({ address }, secondsToLive) => {
      const subscription = JSON.parse(address) as WebPushSubscription;
      const { origin } = new URL(subscription.endpoint);
      return this.services.guard(origin, () =>
        this.send(subscription, plain, topic, {
          authorization: this.authorizations.memo(origin),
          'content-type': 'application/octet-stream',
          'content-encoding': ENCODING,
          ttl: String(secondsToLive),
          urgency: URGENCIES[priority],
        }),
      );
    };
  }

  private async send(
    { endpoint, keys }: WebPushSubscription,
    plain: Buffer,
    topic: string,
    headers: Record<string, string>,
  ): Promise<SendOutcome> {
    const body = encrypt(keys.p256dh, keys.auth, plain, ENCODING).cipherText;
    const request = { method: 'POST', body, timeoutMs: this.timeoutMs, maxBytes: MOST_ANSWER_BYTES };
    try {
      const answer = await this.http.toUserUrl(endpoint, { ...request, headers: { ...headers, topic } });
      // Apple's service is reported to refuse valid topics. The tag in the payload replaces a push all the same.
      const refusesTopic = answer.status === 400 && answer.body.includes('BadWebPushTopic');
      return outcomeOf(refusesTopic ? await this.http.toUserUrl(endpoint, { ...request, headers }) : answer);
    } catch (error) {
      if (error instanceof ForbiddenAddress) return { kind: 'reject', reason: error.message };
      throw error;
    }
  }
}
