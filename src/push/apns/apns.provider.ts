import { SignJWT } from 'jose';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import { apnsPriorityOf, apsSignalsOf } from '../aps';
import { fitPayload } from '../fit-payload';
import { PUSH_LIMITS } from '../push-limits';
import type { Push, PushProvider, SendPush } from '../push-provider';
import { Minted, RenewableToken } from '../renewable-token';
import { ApnsConnection } from './apns-connection';
import { apnsOutcome } from './apns-errors';
import type { ApnsSettings, ApnsSigningKey } from './apns.settings';

// Apple wants a token renewed at least every 60 minutes, and at most every 20.
const TOKEN_USE_MS = 40 * 60_000;
const RENEWAL_REST_MS = 20 * 60_000;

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
  private hasAccepted = false;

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
      aps: { alert: { title, body: text }, ...apsSignalsOf(priority) },
      ...data,
    }));
    const json = Buffer.from(JSON.stringify(payload));
    return async ({ address, deliveryId }, secondsToLive) => {
      const headers = {
        ':path': `/3/device/${address}`,
        'apns-id': deliveryId,
        'apns-topic': this.settings.topic,
        'apns-push-type': 'alert',
        'apns-priority': apnsPriorityOf(priority),
        'apns-expiration': Math.floor(Date.now() / 1000) + secondsToLive,
        'apns-collapse-id': data.tag,
      };
      const answer = await (this.token?.use(
        (token) => this.connection.post({ ...headers, authorization: `bearer ${token}` }, json),
        ({ reason }) => reason === 'ExpiredProviderToken',
      ) ?? this.connection.post(headers, json));
      this.hasAccepted ||= answer.status === 200;
      return apnsOutcome(answer, this.hasAccepted, this.settings.serverErrorWaitMs);
    };
  }

  close(): void {
    this.connection.close();
  }
}
