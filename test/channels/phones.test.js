require('reflect-metadata');
const { getCountries, getExampleNumber, parsePhoneNumberFromString } = require('libphonenumber-js/max');
const examples = require('libphonenumber-js/mobile/examples');
const { plainMobile } = require('../../dist/src/channel-types/mobile-numbers');
const { isLandline } = require('../../dist/src/channel-types/phones');
const { readAddress } = require('../../dist/src/delivery/addresses');

const read = (value, country) => readAddress({ type: 'SMS', value }, 'address', country).value;

test.each([
  ['600 00 00 01', 'ES', '+34600000001'],
  ['0034 600-000-001', 'CZ', '+34600000001'],
  ['(+34) 600.000.001', 'CZ', '+34600000001'],
  ['\u202a+34\u00a0600\u2011000\u2013001\u202c', 'DE', '+34600000001'],
  ['tel:+34600000001', undefined, '+34600000001'],
  ['07700 900001', 'GB', '+447700900001'],
  ['+44 (0)7700 900001', 'ES', '+447700900001'],
  ['4915100000001', 'DE', '+4915100000001'],
  ['4915100000001', 'AT', '+4915100000001'],
  ['49300000001', 'DE', '+49300000001'],
  ['420601000001', 'CZ', '+420601000001'],
  ['420601000001', 'ES', '+420601000001'],
  ['34600000001', 'DE', '+34600000001'],
  ['3930000001', 'IT', '+393930000001'],
  ['300000001', 'DE', '+49300000001'],
  ['0034600000001', 'US', '+34600000001'],
  ['0034600000001', undefined, '+34600000001'],
  ['15100000001.0', 'DE', '+4915100000001'],
  ['600.000.001,00', 'ES', '+34600000001'],
  ['600,000,001', 'ES', '+34600000001'],
  ['6.00000001E+08', 'ES', '+34600000001'],
])('%s typed in %s is %s', (value, country, stored) => {
  expect(read(value, country)).toBe(stored);
});

test.each([
  ['600 00', 'ES', 'too few digits'],
  ['600 000 001 / 600 000 002', 'ES', 'too many digits'],
  ['600 000 001', undefined, 'no known country code'],
  ['600 000 001 ext. 2', 'ES', 'without letters'],
  ['3.46E+10', 'ES', 'a spreadsheet has rounded it'],
  ['6,12E+08', 'ES', 'a spreadsheet has rounded it'],
  ['6590000001', 'ES', 'too many digits'],
  ['15120000001', 'ES', 'too many digits'],
  ['79120000001', 'GB', 'too many digits'],
  ['491510000001', 'DE', 'write it like'],
  ['33100000001', 'DE', 'could be +4933100000001 or +33100000001'],
])('%s typed in %s is refused: %s', (value, country, cause) => {
  expect(() => read(value, country)).toThrow(cause);
});

test('the quick reading of a mobile number agrees with the parser in every country', () => {
  for (const country of getCountries()) {
    const { number, nationalNumber } = getExampleNumber(country, examples);
    expect([country, plainMobile(number), plainMobile(nationalNumber, country)]).toEqual([
      country,
      number,
      number,
    ]);
    for (const start of ['', '0', '1', '8', '9']) {
      for (const digits of [start + nationalNumber, start + nationalNumber.slice(1)]) {
        const quick = plainMobile(digits, country);
        if (!quick) continue;
        const parsed = parsePhoneNumberFromString(digits, country);
        const right = parsed.isValid() ? parsed : parsePhoneNumberFromString(quick);
        expect([country, quick, right.isValid()]).toEqual([country, right.number, true]);
      }
    }
  }
});

test('only a number that is known to be a fixed line is a landline', () => {
  const numbers = ['+34910000001', '+34600000001', '+12025550123', '+447700900001'];
  expect(numbers.map(isLandline)).toEqual([true, false, false, false]);
});
