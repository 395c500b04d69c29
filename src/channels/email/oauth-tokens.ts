import { messageOf } from '../../platform/errors/caught';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import type { OAuthSettings } from './relay-settings';

export type ProviderHttp = Pick<OutboundHttp, 'toProvider'>;

/** A token is renewed once this share of its life has passed. */
const USED_SHARE = 0.9;
/** Assumed when the response names none. */
const LIFETIME_SECONDS = 300;

function fieldsOf(body: Buffer): Partial<Record<string, unknown>> {
  try {
    return { ...(JSON.parse(body.toString()) as object) };
  } catch {
    return { error: 'The response is not JSON' };
  }
}

/** Access tokens for one relay, from client credentials or a refresh token (RFC 6749, sections 4.4 and 6). */
export class OAuthTokens {
  private current?: { token: string; renewAt: number };
  private request?: Promise<string>;
  private refreshToken?: string;

  constructor(
    private readonly settings: OAuthSettings,
    private readonly http: ProviderHttp,
    private readonly timeoutMs: number,
  ) {
    this.refreshToken = settings.refreshToken;
  }

  /** `refused` is a token that the relay did not take. Connections that ask together share one request. */
  get(refused?: string): Promise<string> {
    const { current } = this;
    if (current && current.token !== refused && Date.now() < current.renewAt)
      return Promise.resolve(current.token);
    this.current = undefined;
    return (this.request ??= this.fetch().finally(() => (this.request = undefined)));
  }

  private async fetch(): Promise<string> {
    const { tokenUrl, clientId, clientSecret, scope } = this.settings;
    const form = new URLSearchParams({
      grant_type: this.refreshToken ? 'refresh_token' : 'client_credentials',
      client_id: clientId,
      ...(clientSecret && { client_secret: clientSecret }),
      ...(this.refreshToken && { refresh_token: this.refreshToken }),
      ...(scope && { scope }),
    });
    const { status, body } = await this.http
      .toProvider(tokenUrl, {
        method: 'POST',
        headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' },
        body: form.toString(),
        timeoutMs: this.timeoutMs,
      })
      .catch((error: unknown) => {
        throw new Error(`The token URL cannot be reached: ${messageOf(error)}`, { cause: error });
      });

    const fields = fieldsOf(body);
    const { access_token: token, refresh_token: nextRefreshToken } = fields;
    if (status !== 200 || typeof token !== 'string' || !token) {
      const words = [fields.error, fields.error_description].filter((part) => typeof part === 'string');
      throw new Error(
        this.withoutSecrets([`The token URL gave no token (HTTP ${status})`, ...words].join(': ')),
      );
    }
    if (this.refreshToken && typeof nextRefreshToken === 'string' && nextRefreshToken)
      this.refreshToken = nextRefreshToken;
    const lifetimeMs = (Number(fields.expires_in) || LIFETIME_SECONDS) * 1000;
    this.current = { token, renewAt: Date.now() + lifetimeMs * USED_SHARE };
    return token;
  }

  private withoutSecrets(words: string): string {
    const secrets = [this.settings.clientSecret, this.refreshToken];
    return secrets.reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, '…') : rest), words);
  }
}
