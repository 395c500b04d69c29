import { provideSettings } from '../platform/config/provide-settings';
import { duration, oneOf, type SettingReader, text, url } from '../platform/config/setting-readers';

export interface Oidc {
  issuer: URL;
  clientId: string;
  clientSecret?: string;
  /** Takes an address as verified if the provider does not say. */
  trustsEmail: boolean;
}

export abstract class OperatorSettings {
  abstract readonly sessionLifetimeMs: number;
  abstract readonly oidc?: Oidc;
}

const issuerUrl: SettingReader<URL> = (value) => {
  const issuer = new URL(url('http', 'https')(value));
  if (issuer.protocol === 'http:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(issuer.hostname))
    throw new Error('must use https, unless it is on this machine');
  return issuer;
};

export const operatorSettings = provideSettings(OperatorSettings, (source) => {
  const { optional, setting, isSet } = source;
  const issuer = optional('OIDC_ISSUER', issuerUrl);
  const clientId = optional('OIDC_CLIENT_ID', text);
  const clientSecret = optional('OIDC_CLIENT_SECRET', text);
  const trustsEmail = setting('OIDC_TRUST_EMAIL', oneOf(['true', 'false']), 'false') === 'true';
  if (issuer && !clientId) source.refuse('OIDC_CLIENT_ID is required with OIDC_ISSUER');
  if ((clientId ?? clientSecret) && !isSet('OIDC_ISSUER'))
    source.refuse('OIDC_ISSUER is required with OIDC_CLIENT_ID and OIDC_CLIENT_SECRET');
  return {
    sessionLifetimeMs: setting('OPERATOR_SESSION_LIFETIME', duration(60_000, 3650), '14d'),
    oidc: issuer && clientId ? { issuer, clientId, clientSecret, trustsEmail } : undefined,
  };
});
