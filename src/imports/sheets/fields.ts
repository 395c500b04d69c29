/** What a column of a member list can mean. docs/spreadsheets.md describes each. */
export const FIELDS = [
  'username',
  'name',
  'groups',
  'category',
  'countryCode',
  'languageCode',
  'timeZone',
  'email',
  'sms',
  'fax',
  'status',
  'topic',
  'expression',
  'channelTypes',
  'geocodeType',
  'geocode',
  'latitude',
  'longitude',
  'geometry',
  'features',
  'enabled',
  'subscription',
] as const;

export type Field = (typeof FIELDS)[number];

/** The cells of a row that are not empty. `email`, `sms`, `fax` and `groups` hold one item to a line. */
export type Cells = Partial<Record<Field, string>>;

/** The values of the `status` cell. An `inactive` member has lapsed and may come back. */
export type Status = 'active' | 'inactive' | 'unsubscribed';

export interface SheetRow {
  /** As a spreadsheet shows it. */
  row: number;
  cells: Cells;
  /** Each begins with the file's own heading. */
  faults?: string[];
}
