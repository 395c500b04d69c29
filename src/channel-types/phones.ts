import {
  CountryCode,
  getCountryCallingCode,
  isSupportedCountry,
  parsePhoneNumberFromString,
  PhoneNumber,
  validatePhoneNumberLength,
} from 'libphonenumber-js/max';
import { invalid, Problem, quote } from '../platform/errors/problem';
import { countriesCalledBy, plainMobile } from './mobile-numbers';
import type { ChannelTraits } from './traits';

const PHONE = /^\+(?:[0-9]\x20?){6,14}[0-9]$/;

/** Fewer are too like a national number to be taken for one that lost its plus. */
const FEWEST_INTERNATIONAL_DIGITS = 11;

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

/** Undoes what a spreadsheet does to a number: `15123456789.0`, `612,345,678`, and an exponent that lost no digit. */
function asTyped(dialled: string): string {
  const scientific = /^(\d)[.,](\d+)e\+?(\d+)$/i.exec(dialled);
  if (scientific && scientific[2].length === Number(scientific[3])) return scientific[1] + scientific[2];
  const number =
    /^([1-9]\d{7,}|[1-9]\d{0,2}(?:,\d{3}){2,}|[1-9]\d{0,2}(?:[. ]\d{3}){2,}(?=,))(?:[.,]00?)?$/.exec(dialled);
  return number ? number[1].replace(/\D/g, '') : dialled;
}

function validNumber(international: string): PhoneNumber | undefined {
  const number = parsePhoneNumberFromString(international);
  return number?.isValid() ? number : undefined;
}

function isMobile(number: PhoneNumber | undefined): boolean {
  return number?.getType()?.endsWith('MOBILE') ?? false;
}

/** Whether it is one of the country's mobile numbers with a digit too many. */
function isSlipOfMobile(digits: string, country: CountryCode): boolean {
  return Array.from(digits).some((_, index) =>
    plainMobile(digits.slice(0, index) + digits.slice(index + 1), country),
  );
}

/**
 * The numbers that digits without a plus may be, where a spreadsheet may have dropped one. With more than one,
 * or none, the person must say which is meant.
 */
function readingsOf(digits: string, country: CountryCode, national: PhoneNumber | undefined): PhoneNumber[] {
  const asNational = national?.isPossible() ? [national] : [];
  if (digits.startsWith('0') || isMobile(national)) return asNational;
  const international = validNumber(`+${digits}`);
  if (international?.number === national?.number) return asNational;
  const isLong = digits.length >= FEWEST_INTERNATIONAL_DIGITS;
  if (digits.startsWith(getCountryCallingCode(country))) {
    if (international && (isLong || !national?.isValid())) return [international];
    // The calling code would be there twice.
    return isLong && national?.nationalNumber === digits ? [] : asNational;
  }
  // Most German and Chinese mobiles without their prefix would pass for North American numbers.
  if (!international || !isLong || digits.startsWith('1')) return asNational;
  if (isSlipOfMobile(digits, country)) return national?.isValid() ? [national, international] : [];
  return national?.isValid() && !isMobile(international) ? [national, international] : [international];
}

function readPhone(value: string, path: string, country?: string): string {
  const defaultCountry: CountryCode | undefined =
    country && isSupportedCountry(country) ? country : undefined;
  const plain = plainMobile(value.replaceAll(' ', ''), defaultCountry);
  if (plain) return plain;

  const dialled = asTyped(asDialled(value).trim());
  const refusal = (cause: string): Problem =>
    invalid(path, `${quote(value)} is not a phone number: ${cause}`);
  if (/\de\+?\d+$/i.test(dialled)) throw refusal('a spreadsheet has rounded it; format the column as text');
  if (!/^[+\d\s()./-]+$/.test(dialled)) throw refusal('write it like +34 600 000 000, without letters');

  const digits = dialled.replace(/[^+\d]/g, '');
  const number = parsePhoneNumberFromString(dialled, { defaultCountry });
  // Not every country dials abroad with 00, but people everywhere write it.
  const abroad = digits.startsWith('00') && !number?.isValid() && validNumber(`+${digits.slice(2)}`);
  if (abroad) return abroad.number;
  const asWritten = number?.isPossible() ? [number] : [];
  const readings =
    defaultCountry && !digits.includes('+') ? readingsOf(digits, defaultCountry, number) : asWritten;
  if (readings.length === 1) return readings[0].number;
  if (readings.length > 1)
    throw invalid(
      path,
      `${quote(value)} could be ${readings.map((one) => one.number).join(' or ')}; write which`,
    );
  const fault = PHONE_FAULTS.get(validatePhoneNumberLength(dialled, { defaultCountry }));
  throw refusal(`${fault ? `${fault}; ` : ''}write it like +34 600 000 000`);
}

/** Reads a number that has a country of its own, given by two letters or as a calling code such as `+34`. */
export function internationalNumber(value: string, path: string, country: string): string {
  return readPhone(value, path, country.startsWith('+') ? countriesCalledBy(country.slice(1))[0] : country);
}

/** Whether a stored number is known to be a fixed line, which most networks deliver no SMS to. */
export function isLandline(number: string): boolean {
  return !plainMobile(number) && parsePhoneNumberFromString(number)?.getType() === 'FIXED_LINE';
}

const BY_NUMBER = { address: { pattern: PHONE, read: readPhone }, isContact: true, needsConfirming: true };

export const SMS: ChannelTraits = { ...BY_NUMBER, wording: 'short', namesSender: true };
export const FAX: ChannelTraits = { ...BY_NUMBER, wording: 'rich', showsSubject: true, isPrinted: true };
