import { internationalNumber } from '../../channel-types/phones';
import { invalid, quote } from '../../platform/errors/problem';
import { phonesIn } from './cell-lists';
import type { Column } from './columns';
import { headingKey, numberIn } from './headings';
import { countryNamed } from './values';
import { cached, folded } from './words';

type Kind = 'mobile' | 'other' | 'fax' | 'pager';

/** A column of numbers, with the columns that say more of them. */
export interface PhoneColumn extends Column {
  label?: Column;
  country?: Column;
}

const kindLabelled = cached((label): Kind => {
  const words = folded(label);
  if (words.includes('fax')) return 'fax';
  if (/mobil|movil|cell|celular|handy|iphone|sms/.test(words)) return 'mobile';
  return words.includes('pager') ? 'pager' : 'other';
});

/** `SMS 2 Country` belongs to `SMS 2`. A lone one, whatever it is called, belongs to all. */
function describerOf(phone: Column, role: Column['role'], columns: Column[]): Column | undefined {
  const stemOf = ({ heading }: Column): string => headingKey(heading).slice(0, 3);
  const describers = columns.filter((column) => column.role === role);
  return (
    describers.find(
      (one) => numberIn(one.heading) === numberIn(phone.heading) && stemOf(one) === stemOf(phone),
    ) ??
    describers.find((one) => describers.length === 1 && role === 'phoneCountry' && !numberIn(one.heading))
  );
}

export function phoneColumnsOf(columns: Column[]): PhoneColumn[] {
  return columns
    .filter(({ role }) => role === 'sms' || role === 'phone' || role === 'fax')
    .map((phone) => ({
      ...phone,
      label: describerOf(phone, 'phoneLabel', columns),
      country: describerOf(phone, 'phoneCountry', columns),
    }));
}

export function kindOf({ role, label }: PhoneColumn, cells: string[]): Kind {
  if (role === 'fax') return 'fax';
  const text = label && cells[label.index];
  return (text && kindLabelled(text)) || 'mobile';
}

/** The numbers of a cell, in international form if they have a country of their own. */
export function numbersIn(
  cell: string,
  { heading, country: column }: PhoneColumn,
  cells: string[],
): string[] {
  const numbers = phonesIn(cell);
  const given = column && cells[column.index];
  if (!given || numbers.length === 0) return numbers;
  const callingCode = /^'?(?:\+|00)?([1-9]\d{0,2})$/.exec(given)?.[1];
  const country = callingCode ? `+${callingCode}` : countryNamed(given);
  if (!country) throw invalid(column.heading, `${quote(given)} is not a country or a calling code`);
  return numbers.map((number) => internationalNumber(number, heading, country));
}
