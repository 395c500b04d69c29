import { isLoopback, type RelaySettings } from './relay-settings';
import { deniesRelaying } from './smtp-errors';
import type { SmtpFailure } from './smtp-failure';

export interface Security {
  isEncrypted: boolean;
  isLoggedIn: boolean;
}

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_UNTRUSTED/;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EDNS|EHOSTUNREACH|ENETUNREACH)$/;

function withoutLogin({ prefix }: RelaySettings, { isEncrypted }: Security): string {
  const fix = isEncrypted
    ? 'Check the port'
    : 'Many relays offer it only over TLS, or on port 587 or 465. Check the port';
  return `A login is set, but the relay offers no AUTH, so mail goes without it. ${fix} in ${prefix}_URL.`;
}

/** What the operator should know of a connection that works. */
export function warningsOf(relay: RelaySettings, security: Security): string[] {
  const { prefix, login, options } = relay;
  if (login && !security.isLoggedIn) return [withoutLogin(relay, security)];
  if (!login || security.isEncrypted || isLoopback(options.host ?? 'localhost')) return [];
  return [
    `The login crosses the network in clear text. Use smtps:// in ${prefix}_URL or turn on STARTTLS at the relay, ` +
      `and set ${prefix}_REQUIRE_TLS=true.`,
  ];
}

function adviceOnConnecting(
  { message, details }: SmtpFailure,
  { prefix, options }: RelaySettings,
): string | undefined {
  const { code = '' } = details;
  if (UNTRUSTED.test(code))
    return `Set ${prefix}_CA_FILE to a file that holds the relay's own certificate, or its CA's.`;
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return `Set ${prefix}_TLS_NAME to a name in the relay's certificate.`;
  if (code === 'CERT_HAS_EXPIRED') return "Renew the relay's certificate, or check this machine's clock.";
  if (options.secure && /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/.test(code))
    return `This port does not begin with TLS. Write smtp:// in ${prefix}_URL, which uses STARTTLS.`;
  if (message.includes('STARTTLS') && options.requireTLS)
    return `TLS is required. Turn on STARTTLS at the relay, or set ${prefix}_REQUIRE_TLS=false.`;
  if (!options.secure && message.includes('Greeting never received'))
    return `If this port begins with TLS, as 465 does, write smtps:// in ${prefix}_URL.`;
  if (UNREACHABLE.test(code) || message.includes('Connection timeout'))
    return `Check the host and port in ${prefix}_URL.`;
  return undefined;
}

function adviceOnLogin({ prefix, login }: RelaySettings): string {
  if (login?.oauth) return `Check ${prefix}_USER and the ${prefix}_OAUTH_ settings.`;
  if (!login?.isInUrl) return `Check ${prefix}_USER and ${prefix}_PASSWORD.`;
  return `Check the login in ${prefix}_URL, where %40 means @. ${prefix}_USER and ${prefix}_PASSWORD take it as written.`;
}

function adviceOn(failure: SmtpFailure, relay: RelaySettings, security?: Security): string | undefined {
  const { stage } = failure;
  const { code = 0, text = '' } = failure.details.reply ?? {};
  const { prefix, login } = relay;
  if (/\b(helo|ehlo)\b/i.test(text)) return `Set ${prefix}_EHLO_NAME to this machine's full domain name.`;
  if (stage === 'connect') return adviceOnConnecting(failure, relay);
  if (stage === 'login')
    return code >= 500 || (failure.details.code === 'EAUTH' && !code) ? adviceOnLogin(relay) : undefined;
  if (code === 530 && /starttls/i.test(text)) return `Set ${prefix}_REQUIRE_TLS=true.`;
  const wantsLogin = code === 530 || deniesRelaying(text) || /client host rejected/i.test(text);
  if (wantsLogin && !login) return `If the relay needs a login, set ${prefix}_USER and ${prefix}_PASSWORD.`;
  if (wantsLogin && security && !security.isLoggedIn) return withoutLogin(relay, security);
  if ((stage === 'sender' && code >= 500 && code !== 552) || /sender address|send ?as/i.test(text))
    return 'Check that the relay allows MAIL_FROM, and MAIL_RETURN_PATH if it is set.';
  return undefined;
}

/** The failure in the relay's words, then the setting to change if one is known. */
export function explain(failure: SmtpFailure, relay: RelaySettings, security?: Security): string {
  const advice = adviceOn(failure, relay, security);
  return advice ? `${failure.message.trimEnd().replace(/\.?$/, '.')} ${advice}` : failure.message;
}
