import { codeOf, messageOf, withAdvice } from '../errors/caught';
import { type CertificateFault, certificateFaultOf, RENEW_CERTIFICATE } from '../network/certificate-faults';

const FOR_CERTIFICATE: Record<CertificateFault, string> = {
  untrusted: "Set REDIS_CA_FILE to the file of the CA that signed the server's certificate.",
  otherName: 'Use a host name from the certificate in REDIS_URL.',
  outOfDate: RENEW_CERTIFICATE,
};

/** Matched against the code, a space and the message. */
const ADVICE: [RegExp, string][] = [
  [
    /^ERR_SSL_\w*ALERT_/,
    'Name a client certificate that Redis trusts in REDIS_CERT_FILE and REDIS_KEY_FILE.',
  ],
  [/WRONGPASS|NOAUTH/, 'Check the user name and password in REDIS_URL.'],
  [
    /NOPERM|can't (run this command|access|publish)/,
    'Allow the user in REDIS_URL all commands, and the keys and channels tocsin:*.',
  ],
  [/Command timed out/, 'Check that Redis is not overloaded, and the host and port in REDIS_URL.'],
  [/READONLY/, 'Point REDIS_URL at the primary, not at a replica.'],
  [/OOM/, "Free some of Redis's memory, or raise its maxmemory."],
  [
    /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E\w+UNREACH)/,
    'Check that Redis is running, and the host and port in REDIS_URL.',
  ],
  [
    /^(ECONNRESET|EPIPE|ETIMEDOUT|ERR_SSL)|is closed/,
    'Check the host and port in REDIS_URL. It must begin with rediss:// for a TLS port, and with redis:// otherwise.',
  ],
];

/** Why Redis failed, and what to change. */
export function explainRedisFailure(error: unknown): string {
  const fault = certificateFaultOf(error);
  const text = `${codeOf(error) ?? ''} ${messageOf(error)}`;
  return withAdvice(error, fault ? FOR_CERTIFICATE[fault] : ADVICE.find(([sign]) => sign.test(text))?.[1]);
}
