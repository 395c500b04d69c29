import { SignJWT } from 'jose';
import type { SendOutcome } from '../../delivery/channel';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import { fitPayload } from '../fit-payload';
import { PUSH_LIMITS } from '../push-limits';
import type { Push, PushProvider, SendPush } from '../push-provider';
import { Minted, RenewableToken } from '../renewable-token';
import { ApnsAnswer, ApnsConnection } from './apns-connection';
import type { ApnsSettings, ApnsSigningKey } from './apns.settings';

// Apple wants a token renewed at least every 60 minutes, and at most every 20.
const TOKEN_USE_MS = 40 * 60_000;
const RENEWAL_REST_MS = 20 * 60_000;

/** Answered with 400, but mended by a setting or a new connection. */
const NOT_THE_MESSAGE = ['BadTopic', 'MissingTopic', 'TopicDisallowed', 'IdleTimeout'];

async function providerToken({ key, keyId, teamId }: ApnsSigningKey): Promise<Minted> {
  const jwt = new SignJWT().setProtectedHeader({ alg: 'ES256', kid: keyId }).setIssuer(teamId).setIssuedAt();
  return { token: await jwt.sign(key), useForMs: TOKEN_USE_MS };
}

/** Apple's Push Notification service, over HTTP/2. */
export class ApnsProvider implements PushProvider {
  readonly type = 'APNS';
  readonly name = 'apns';
  private readonly connection: ApnsConnection;
  private readonly token?: RenewableToken;

  constructor(
    private readonly settings: ApnsSettings,
    http: OutboundHttp,
    timeoutMs: number,
  ) {
    const { origin, certificate, signingKey } = settings;
    this.connection = new ApnsConnection(origin, certificate, timeoutMs, http);
    this.token = signingKey && new RenewableToken(() => providerToken(signingKey), RENEWAL_REST_MS);
  }

  prepare({ title, body, priority, data }: Push): SendPush {
    const payload = fitPayload(body, PUSH_LIMITS.apnsPayloadBytes, (text) => ({
      aps: {
        alert: { title, body: text },
        sound: priority === 'low' ? undefined : 'default',
        'interruption-level': priority === 'urgent' ? 'time-sensitive' : undefined,
      },
      ...data,
    }));
    const json = Buffer.from(JSON.stringify(payload));
    return async ({ address, deliveryId }, secondsToLive) => {
      const headers = {
        ':path': `/3/device/${address}`,
        'apns-id': deliveryId,
        'apns-topic': this.settings.topic,
        'apns-push-type': 'alert',
        'apns-priority': priority === 'low' ? 5 : 10,
        'apns-expiration': Math.floor(Date.now() / 1000) + secondsToLive,
        'apns-collapse-id': data.tag,
      };
      const answer = await (this.token?.use(
        (token) => this.connection.post({ ...headers, authorization: `bearer ${token}` }, json),
        ({ reason }) => reason === 'ExpiredProviderToken',
      ) ?? this.connection.post(headers, json));
      return this.outcomeOf(answer);
    };
  }

  close(): void {
    this.connection.close();
  }

  private outcomeOf({ status, reason: code = '' }: ApnsAnswer): SendOutcome {
    if (status === 200) return { kind: 'sent' };
    const reason = `APNs answered ${status} ${code}`.trim();
    if (status === 410) return { kind: 'gone', reason };
    // BadDeviceToken is among these: it is also what every token gets in the wrong environment.
    if (status === 413 || code === 'Forbidden' || (status === 400 && !NOT_THE_MESSAGE.includes(code)))
      return { kind: 'reject', reason };
    return { kind: 'retry', reason, afterMs: status >= 500 ? this.settings.serverErrorWaitMs : undefined };
  }
}
