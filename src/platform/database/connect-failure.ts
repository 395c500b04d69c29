import { codeOf, messageOf, withAdvice } from '../errors/caught';
import { type CertificateFault, certificateFaultOf, RENEW_CERTIFICATE } from '../network/certificate-faults';

const FOR_CERTIFICATE: Record<CertificateFault, string> = {
  untrusted:
    "Tocsin verifies the server's certificate, also with sslmode=require. Name the file of its CA in DATABASE_URL, " +
    'as in ?sslmode=verify-full&sslrootcert=/etc/tocsin/database-ca.pem',
  otherName:
    'Use a host name from the certificate in DATABASE_URL. To verify only its CA, keep sslrootcert and use ' +
    'sslmode=verify-ca&uselibpqcompat=true',
  outOfDate: RENEW_CERTIFICATE,
};

/** Matched against the code, a space and the message. */
const ADVICE: [RegExp, string][] = [
  [
    /^E[A-Z]+ .*(open '|read$)/,
    'sslrootcert, sslcert and sslkey in DATABASE_URL must name files that Tocsin can read.',
  ],
  [/does not support SSL/, 'Turn on TLS at the server, or use sslmode=disable in DATABASE_URL.'],
  [
    /^28000 .*(no encryption|SSL off)/,
    'If the server requires TLS, add ?sslmode=verify-full to DATABASE_URL. Otherwise allow this machine in its pg_hba.conf.',
  ],
  [/^28000 .*certificate/, 'Name a client certificate and its key with sslcert and sslkey in DATABASE_URL.'],
  [/^28000 .*pg_hba/, "Allow this machine and user in the server's pg_hba.conf."],
  [/^28|SASL/, 'Check the user name and password in DATABASE_URL.'],
  [/^3D000/, 'Create that database, or correct its name in DATABASE_URL.'],
  [
    /^(E[A-Z_]+) |timeout|terminated/,
    'Check that PostgreSQL is running, and the host and port in DATABASE_URL.',
  ],
];

/** Why a connection to DATABASE_URL failed, and what to change. */
export function explainConnectFailure(error: unknown): string {
  const fault = certificateFaultOf(error);
  const text = `${codeOf(error) ?? ''} ${messageOf(error)}`;
  const advice = fault ? FOR_CERTIFICATE[fault] : ADVICE.find(([sign]) => sign.test(text))?.[1];
  return `Cannot connect to the database at DATABASE_URL: ${withAdvice(error, advice)}`;
}
