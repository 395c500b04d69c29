import { SignJWT } from 'jose';
import type { SendOutcome } from '../../delivery/channel';
import type { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import { jsonObjectIn, textIn } from '../provider-json';
import type { Push, PushProvider, SendPush } from '../push-provider';
import { Minted, RenewableToken } from '../renewable-token';
import { fcmOutcome, refusesAccessToken } from './fcm-errors';
import { fcmMessage } from './fcm-message';
import type { FcmSettings } from './fcm.settings';

const SCOPE = 'https://www.googleapis.com/auth/firebase.messaging';
const GRANT = 'urn:ietf:params:oauth:grant-type:jwt-bearer';
const TOKEN_SECONDS = 3600;
const SHARE_OF_LIFE_USED = 0.9;
const RENEWAL_REST_MS = 10_000;

/** Firebase Cloud Messaging's HTTP v1 API, the successor to GCM. */
export class FcmProvider implements PushProvider {
  readonly type = 'GCM';
  readonly name = 'fcm';
  private readonly accessToken = new RenewableToken(() => this.signIn(), RENEWAL_REST_MS);
  private hasAccepted = false;

  constructor(
    private readonly settings: FcmSettings,
    private readonly http: OutboundHttp,
    private readonly timeoutMs: number,
  ) {}

  prepare(push: Push): SendPush {
    const messageTo = fcmMessage(push, this.settings);
    return async ({ address }, secondsToLive) => {
      const answer = await this.post({ message: messageTo(address, secondsToLive) });
      const outcome = fcmOutcome(answer, this.hasAccepted);
      this.hasAccepted ||= outcome.kind === 'sent';
      return outcome;
    };
  }

  /** Has FCM check the login and the project with a message that it does not deliver. */
  async validate(): Promise<SendOutcome> {
    return fcmOutcome(await this.post({ validate_only: true, message: { topic: 'tocsin-check' } }), false);
  }

  private post(request: object): Promise<OutboundAnswer> {
    const body = JSON.stringify(request);
    return this.accessToken.use(
      (token) =>
        this.http.toProvider(this.settings.sendUrl, {
          method: 'POST',
          headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
          body,
          timeoutMs: this.timeoutMs,
        }),
      refusesAccessToken,
    );
  }

  private async signIn(): Promise<Minted> {
    const { email, key, keyId, tokenUrl } = this.settings;
    const now = Math.floor(Date.now() / 1000);
    const claims = { iss: email, scope: SCOPE, aud: tokenUrl, iat: now, exp: now + TOKEN_SECONDS };
    const assertion = await new SignJWT(claims)
      .setProtectedHeader({ alg: 'RS256', typ: 'JWT', kid: keyId })
      .sign(key);
    const { status, body } = await this.http.toProvider(tokenUrl, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ grant_type: GRANT, assertion }).toString(),
      timeoutMs: this.timeoutMs,
    });
    const answer = jsonObjectIn(body);
    const token = textIn(answer.access_token);
    if (status === 200 && token)
      return { token, useForMs: (Number(answer.expires_in) || TOKEN_SECONDS) * 1000 * SHARE_OF_LIFE_USED };
    const words = [textIn(answer.error), textIn(answer.error_description)];
    throw new Error([`The sign-in for FCM answered ${status}`, ...words].filter(Boolean).join(': '));
  }
}
