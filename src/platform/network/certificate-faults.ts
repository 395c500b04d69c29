import { codeOf } from '../errors/caught';

export type CertificateFault = 'untrusted' | 'otherName' | 'outOfDate';

const CODES: [RegExp, CertificateFault][] = [
  [/SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|^CERT_SIGNATURE_FAILURE$/, 'untrusted'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, 'otherName'],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/, 'outOfDate'],
];

export const RENEW_CERTIFICATE = "Renew the server's certificate, or correct this machine's clock.";

/** Why Node refused a server's certificate, if that is what the error says. */
export function certificateFaultOf(error: unknown): CertificateFault | undefined {
  return CODES.find(([codes]) => codes.test(codeOf(error) ?? ''))?.[1];
}
