import { domainToASCII } from 'node:url';
import { invalid, quote } from '../platform/errors/problem';
import type { ChannelTraits } from './traits';

const ATOM = "[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+";
const LABEL = '[A-Za-z0-9](?:[A-Za-z0-9-]{0,61}[A-Za-z0-9])?';
export const EMAIL_PATTERN = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})+$`);

function readEmail(value: string, path: string): string {
  const at = value.lastIndexOf('@');
  const [mailbox, domain] = [value.slice(0, Math.max(at, 0)), value.slice(at + 1)];
  // domainToASCII would read "a.org/b" as a URL, and answer with a.org.
  const address = `${mailbox}@${/^[\p{L}\p{M}\p{N}.-]+$/u.test(domain) ? domainToASCII(domain) : ''}`;
  if (EMAIL_PATTERN.test(address) && mailbox.length <= 64 && address.length <= 254) return address;
  const cause = /\P{ASCII}/u.test(mailbox)
    ? ', since letters outside ASCII before the @ are not supported'
    : '';
  throw invalid(path, `${quote(value)} is not one e-mail address such as name@example.org${cause}`);
}

export const EMAIL: ChannelTraits = {
  wording: 'rich',
  address: { pattern: EMAIL_PATTERN, read: readEmail },
  isContact: true,
  ignoresCase: true,
  needsConfirming: true,
};
