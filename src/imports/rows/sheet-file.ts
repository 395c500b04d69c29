import { readAddress } from '../../delivery/addresses';
import { LIMITS } from '../../platform/limits';
import type { Cells, Field, Status } from '../sheets/fields';
import type { Sheet, SheetRow } from '../sheets/open-sheet';
import { Faults } from './faults';
import { readLine, readProfileTexts } from './profile-values';
import type { ListFile, StatedAddress, StatedRow } from './stated-row';

export const AREA_FIELDS: Field[] = ['geocodeType', 'geocode', 'latitude', 'longitude', 'geometry'];
export const TERM_FIELDS: Field[] = ['expression', 'channelTypes', 'features', 'enabled', 'subscription'];

const SUBSCRIPTION_FIELDS: Field[] = ['topic', ...TERM_FIELDS, ...AREA_FIELDS];
const ADDRESS_COLUMNS = [
  ['EMAIL', 'email'],
  ['SMS', 'sms'],
  ['FAX', 'fax'],
] as const;

class RowReader {
  private readonly headingOf = (field: Field): string => this.sheet.headingOf(field);

  constructor(
    private readonly sheet: Sheet,
    private readonly likelyCountry: string | undefined,
  ) {}

  read({ row, cells, faults: known }: SheetRow): StatedRow {
    const faults = new Faults(known);
    const profile = readProfileTexts(cells, this.headingOf, faults);
    const stated: StatedRow = { row, profile, addresses: [], status: cells.status as Status | undefined };
    const { username } = cells;
    if (username) stated.username = faults.attempt(this.headingOf('username'), () => readLine(username));
    if (cells.groups)
      stated.groups = this.itemsOf(cells, 'groups', LIMITS.consumerGroups, faults).flatMap(
        (group) => faults.attempt(this.headingOf('groups'), () => readLine(group)) ?? [],
      );
    this.readAddresses(cells, stated, faults);
    for (const field of SUBSCRIPTION_FIELDS) if (cells[field]) (stated.cells ??= {})[field] = cells[field];

    const hasEmail = stated.addresses.at(0)?.type === 'EMAIL';
    if (username ? !stated.username : cells.email && !hasEmail) stated.isNameless = true;
    if (faults.all.length > 0) stated.faults = faults.all;
    return stated;
  }

  private readAddresses(cells: Cells, { addresses, profile }: StatedRow, faults: Faults): void {
    const country = profile.country ?? this.likelyCountry;
    for (const [type, field] of ADDRESS_COLUMNS) {
      for (const value of this.itemsOf(cells, field, LIMITS.consumerAddresses, faults)) {
        const isUnsettled = type !== 'EMAIL' && !profile.country && !value.startsWith('+');
        const address: StatedAddress | undefined = (isUnsettled ? new Faults() : faults).attempt(
          this.headingOf(field),
          () => readAddress({ type, value }, '', country),
        );
        if (isUnsettled) addresses.push({ type, value: address?.value, typed: value });
        else if (address) addresses.push(address);
      }
    }
  }

  private itemsOf(cells: Cells, field: Field, most: number, faults: Faults): string[] {
    const items = cells[field]?.split('\n', most + 1) ?? [];
    if (items.length <= most) return items;
    faults.add(this.headingOf(field), `may list at most ${most} items`);
    return [];
  }
}

/** `likelyCountry` is for the phone numbers of rows that name no country. */
export function sheetFile(sheet: Sheet, likelyCountry: string | undefined): ListFile {
  const reader = new RowReader(sheet, likelyCountry);
  async function* rows(): AsyncGenerator<StatedRow[]> {
    for await (const batch of sheet.rows) yield batch.map((row) => reader.read(row));
  }
  const { columns, warnings } = sheet;
  return { rows: rows(), isSheet: true, columns, warnings, headingOf: (field) => sheet.headingOf(field) };
}
