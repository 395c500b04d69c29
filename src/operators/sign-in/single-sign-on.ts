import { Injectable, Logger } from '@nestjs/common';
import type { Configuration } from 'openid-client' with { 'resolution-mode': 'import' };
import { Keyring } from '../../platform/config/keyring';
import { messageOf } from '../../platform/errors/caught';
import { Problem } from '../../platform/errors/problem';
import { SSO_MINUTES } from '../limits';
import { type Oidc, OperatorSettings } from '../operators.settings';
import { OperatorLinks } from './operator-links';
import type { SsoFinishInput, SsoStartView } from './sign-in.dto';

const PURPOSE = 'single-sign-on';
const TIMEOUT_SECONDS = 10;
const REDISCOVER_MS = 3_600_000;

interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
  until: number;
}

export interface Identity {
  /** The issuer and the subject. Nothing else identifies a person. */
  key: string;
  verifiedEmail?: string;
}

/**
 * OpenID Connect's code flow. The state, nonce and PKCE verifier are sealed and kept by the browser that began, so a
 * response is of no use in any other browser, and any process can finish what another began.
 */
@Injectable()
export class SingleSignOn {
  private readonly logger = new Logger(SingleSignOn.name);
  private discovered?: { configuration: Configuration; until: number };

  constructor(
    private readonly settings: OperatorSettings,
    private readonly keyring: Keyring,
    private readonly links: OperatorLinks,
  ) {}

  async start(): Promise<SsoStartView> {
    const configuration = await this.configuration();
    const client = await import('openid-client');
    const attempt: Attempt = {
      state: client.randomState(),
      nonce: client.randomNonce(),
      verifier: client.randomPKCECodeVerifier(),
      until: Date.now() + SSO_MINUTES * 60_000,
    };
    const url = client.buildAuthorizationUrl(configuration, {
      redirect_uri: this.links.page,
      scope: 'openid email',
      state: attempt.state,
      nonce: attempt.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(attempt.verifier),
      code_challenge_method: 'S256',
    });
    return {
      url: url.href,
      attempt: this.keyring.seal(JSON.stringify(attempt), PURPOSE).toString('base64url'),
    };
  }

  async finish(input: SsoFinishInput): Promise<Identity> {
    const configuration = await this.configuration();
    const client = await import('openid-client');
    try {
      const { state, nonce, verifier, until } = JSON.parse(
        this.keyring.open(Buffer.from(input.attempt, 'base64url'), PURPOSE),
      ) as Attempt;
      if (until < Date.now()) throw new Error('It took too long');
      const response = Object.assign(new URL(this.links.page), { search: input.query });
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
      const tokens = await client.authorizationCodeGrant(configuration, response, checks);
      const claims = tokens.claims();
      if (!claims) throw new Error('The provider gave no ID token');
      const asksUserInfo = claims.email === undefined && configuration.serverMetadata().userinfo_endpoint;
      const { email, email_verified: isVerified = this.oidc.trustsEmail } = asksUserInfo
        ? await client.fetchUserInfo(configuration, tokens.access_token, claims.sub)
        : claims;
      return {
        key: JSON.stringify([claims.iss, claims.sub]),
        verifiedEmail: isVerified === true && typeof email === 'string' ? email : undefined,
      };
    } catch (error) {
      const cause = error instanceof client.ResponseBodyError ? error.error : messageOf(error);
      this.logger.warn(`A single sign-on failed: ${cause}`);
      throw new Problem('unauthenticated', 'Single sign-on did not succeed. Begin again.');
    }
  }

  private get oidc(): Oidc {
    if (!this.settings.oidc) throw new Problem('not-found', 'Single sign-on is not set up here.');
    return this.settings.oidc;
  }

  /** On first use, so that a provider which is down does not keep Tocsin from starting. */
  private async configuration(): Promise<Configuration> {
    const { issuer, clientId, clientSecret } = this.oidc;
    if (this.discovered && this.discovered.until > Date.now()) return this.discovered.configuration;
    const client = await import('openid-client');
    const authentication = clientSecret ? client.ClientSecretBasic(clientSecret) : client.None();
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- The settings allow http only on this machine.
    const execute = issuer.protocol === 'http:' ? [client.allowInsecureRequests] : [];
    const configuration = await client
      .discovery(issuer, clientId, undefined, authentication, { execute, timeout: TIMEOUT_SECONDS })
      .catch((error: unknown) => {
        this.logger.warn(`Cannot read the configuration of OIDC_ISSUER: ${messageOf(error)}`);
        throw new Problem(
          'unavailable',
          'The identity provider cannot be reached. Sign in by a link instead.',
        );
      });
    this.discovered = { configuration, until: Date.now() + REDISCOVER_MS };
    return configuration;
  }
}
