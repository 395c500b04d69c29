import {
  CountryCode,
  isSupportedCountry,
  parsePhoneNumberFromString,
  validatePhoneNumberLength,
} from 'libphonenumber-js';
import { invalid, Problem, quote } from '../platform/errors/problem';
import type { ChannelTraits } from './traits';

const PHONE = /^\+(?:[0-9]\x20?){6,14}[0-9]$/;

const PHONE_FAULTS = new Map<string | undefined, string>([
  ['TOO_SHORT', 'it has too few digits'],
  ['TOO_LONG', 'it has too many digits'],
  ['INVALID_LENGTH', 'its country has no numbers of that length'],
  ['INVALID_COUNTRY', 'it has no known country code'],
]);

/** A number copied from a phone or a document brings direction marks and typographic dashes with it. */
function asDialled(value: string): string {
  return value
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(/^tel:\s*/i, '')
    .replace(/^\(\s*\+/, '+(');
}

function readPhone(value: string, path: string, country?: string): string {
  const defaultCountry: CountryCode | undefined =
    country && isSupportedCountry(country) ? country : undefined;
  const dialled = asDialled(value);
  const refusal = (cause: string): Problem =>
    invalid(path, `${quote(value)} is not a phone number: ${cause}`);
  if (/\de\+?\d+$/i.test(value)) throw refusal('a spreadsheet has rounded it; format the column as text');
  if (!/^[+\d\s()./-]+$/.test(dialled)) throw refusal('write it like +34 600 000 000, without letters');

  const number = parsePhoneNumberFromString(dialled, { defaultCountry });
  if (number?.isPossible()) return number.number;
  const fault = PHONE_FAULTS.get(validatePhoneNumberLength(dialled, { defaultCountry }));
  throw refusal(`${fault ? `${fault}; ` : ''}write it like +34 600 000 000`);
}

const BY_NUMBER = { address: { pattern: PHONE, read: readPhone }, isContact: true, needsConfirming: true };

export const SMS: ChannelTraits = { ...BY_NUMBER, wording: 'short', namesSender: true };
export const FAX: ChannelTraits = { ...BY_NUMBER, wording: 'rich' };
