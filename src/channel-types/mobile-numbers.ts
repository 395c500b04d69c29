import { Metadata, MetadataJson } from 'libphonenumber-js/core';
import { CountryCode, getCountries, getCountryCallingCode } from 'libphonenumber-js/max';
import plansOfAll from 'libphonenumber-js/max/metadata';

/** What the library's numbering plans have beyond their declared type. A test holds this file to its parser. */
interface NumberingPlan {
  nationalPrefix(): string | number | undefined;
  type(name: 'MOBILE' | 'FIXED_LINE'): { pattern(): string } | undefined;
}

interface MobilePlan {
  callingCode: string;
  international: RegExp;
  national: RegExp;
}

const plans = new Map<CountryCode, MobilePlan>();

function planOf(country: CountryCode): MobilePlan {
  let known = plans.get(country);
  if (!known) {
    const metadata = new Metadata(plansOfAll as MetadataJson);
    metadata.selectNumberingPlan(country);
    const plan = metadata.numberingPlan as unknown as NumberingPlan;
    // An empty pattern stands for that of the fixed lines.
    const mobile = plan.type('MOBILE')?.pattern() || plan.type('FIXED_LINE')?.pattern() || '(?!)';
    const callingCode = getCountryCallingCode(country);
    known = {
      callingCode,
      international: new RegExp(`^\\+${callingCode}(?:${mobile})$`),
      national: new RegExp(`^${plan.nationalPrefix() === '0' ? '0?' : ''}(${mobile})$`),
    };
    plans.set(country, known);
  }
  return known;
}

const BY_CALLING_CODE = new Map<string, CountryCode[]>();
for (const country of getCountries()) {
  const code = getCountryCallingCode(country);
  BY_CALLING_CODE.set(code, [...(BY_CALLING_CODE.get(code) ?? []), country]);
}

export function countriesCalledBy(callingCode: string): CountryCode[] {
  return BY_CALLING_CODE.get(callingCode) ?? [];
}

/**
 * The international form of a mobile number that is plainly written: digits alone, after a plus or as they are
 * dialled in `country`. The library's parser compiles its patterns anew for each number, and takes 50 times as long.
 */
export function plainMobile(digits: string, country?: CountryCode): string | undefined {
  if (digits.startsWith('+')) {
    const countries = [2, 3, 4].map((end) => BY_CALLING_CODE.get(digits.slice(1, end))).find(Boolean);
    return countries?.some((one) => planOf(one).international.test(digits)) ? digits : undefined;
  }
  const plan = country && planOf(country);
  const national = plan?.national.exec(digits)?.[1];
  return plan && national && `+${plan.callingCode}${national}`;
}
