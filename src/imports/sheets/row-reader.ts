import { Problem, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { emailsIn, groupsIn, isPlaceholder, nameBesideEmail } from './cell-lists';
import type { Column } from './columns';
import type { Role } from './dictionary';
import { Cells, Field, FIELDS, SheetRow, Status } from './fields';
import { numberIn } from './headings';
import { kindOf, numbersIn, PhoneColumn, phoneColumnsOf } from './phone-columns';
import { expectedIn, statusIn, stricterOf, tellsStatus } from './statuses';

const COMPOSED: Role[] = ['name', 'groups', 'email', 'sms', 'fax', 'status', 'latitude', 'longitude'];
const LISTS: Role[] = ['groups', 'email', 'sms', 'phone', 'fax'];
/** In these a dash is taken as written: a filter or an area that is left out widens a subscription. */
const LITERAL: Role[] = ['username', 'category', 'topic', 'expression', 'geocodeType', 'geocode', 'geometry'];
const FORMULA_ERROR =
  /^#(?:REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|SPILL!|CALC!|¡?(?:VALOR|REF)!|¿NOMBRE\?|WERT!|BEZUG!|HODNOTA!|ODKAZ!|NÁZEV\?)$/;

function joined(known: string | undefined, items: string[]): string | undefined {
  if (items.length === 0) return known;
  return known === undefined ? items.join('\n') : `${known}\n${items.join('\n')}`;
}

/** Beside one part of a name, `Name`, `Nombre` or `Jméno` is the other part, unless it holds both. */
function wholeName(name: string, first: string, middle: string, last: string): string {
  const holds = (part: string): boolean =>
    name.length > part.length && ` ${name.replaceAll(',', ' ')} `.includes(` ${part} `);
  if (name && ((first && last) || holds(first || last) || !(first || last))) return name;
  return [first || name, middle, last || (first && name)].filter(Boolean).join(' ');
}

/** Turns the cells of a row into fields. */
export class RowReader {
  private readonly plain: (Column & { role: Field })[];
  private readonly names: Column[][];
  private readonly groups: Column[];
  private readonly emails: Column[];
  private readonly phones: PhoneColumn[];
  private readonly statuses: Column[];
  private readonly points: [latitude?: Column, longitude?: Column][];

  /** `unescaped` gives the text that a cell stands for in its kind of file. */
  constructor(
    private readonly columns: Column[],
    private readonly unescaped: (cell: string) => string,
  ) {
    const all = (role: Role): Column[] => columns.filter((column) => column.role === role);
    const isPlain = (column: Column): column is Column & { role: Field } =>
      (FIELDS as readonly Role[]).includes(column.role) && !COMPOSED.includes(column.role);
    this.plain = columns.filter(isPlain);
    this.names = (['name', 'firstName', 'middleName', 'lastName'] as const).map(all);
    this.groups = all('groups');
    this.emails = all('email');
    this.phones = phoneColumnsOf(columns);
    this.statuses = columns.filter(tellsStatus);
    const inOrder = (role: Role): Column[] =>
      all(role).sort((a, b) => Number(numberIn(a.heading) ?? 0) - Number(numberIn(b.heading) ?? 0));
    const [latitudes, longitudes] = [inOrder('latitude'), inOrder('longitude')];
    const count = Math.max(latitudes.length, longitudes.length);
    this.points = Array.from({ length: count }, (_, index) => [latitudes.at(index), longitudes.at(index)]);
  }

  /** Takes `texts` for its own. */
  read(row: number, texts: string[]): SheetRow {
    const cells: Cells = {};
    const faults: string[] = [];
    for (const column of this.columns) texts[column.index] = this.clean(texts[column.index], column, faults);
    for (const { index, role } of this.plain) if (texts[index]) cells[role] ??= texts[index];
    this.readLists(texts, cells);
    this.readName(texts, cells);
    this.readPhones(texts, cells, faults);
    this.readStatus(texts, cells, faults);
    this.readPoints(texts, cells, faults);
    return faults.length > 0 ? { row, cells, faults } : { row, cells };
  }

  private clean(text: string | undefined, { heading, role }: Column, faults: string[]): string {
    if (!text || (isPlaceholder(text) && !LITERAL.includes(role))) return '';
    if (text.includes('\0')) faults.push(`${heading}: contains a NUL character`);
    else if (text.startsWith('#') && FORMULA_ERROR.test(text))
      faults.push(
        `${heading}: holds a formula without a result (${text}). Correct it and save the file again`,
      );
    else if (text.length > LIMITS.textLength && LISTS.includes(role))
      faults.push(`${heading}: must have at most ${LIMITS.textLength} characters`);
    else return this.unescaped(text).toWellFormed();
    return '';
  }

  private readLists(texts: string[], cells: Cells): void {
    let groups: string | undefined;
    let email: string | undefined;
    for (const { index } of this.groups) if (texts[index]) groups = joined(groups, groupsIn(texts[index]));
    for (const { index } of this.emails) if (texts[index]) email = joined(email, emailsIn(texts[index]));
    if (groups) cells.groups = groups;
    if (email) cells.email = email;
  }

  private readName(texts: string[], cells: Cells): void {
    const [name, first, middle, last] = this.names.map((columns) =>
      columns.reduce(
        (words, { index }) => (words && texts[index] ? `${words} ${texts[index]}` : words || texts[index]),
        '',
      ),
    );
    const email = this.emails.length > 0 ? texts[this.emails[0].index] : '';
    const whole = wholeName(name, first, middle, last) || (email.endsWith('>') && nameBesideEmail(email));
    if (whole) cells.name = whole;
  }

  private readPhones(texts: string[], cells: Cells, faults: string[]): void {
    const numbers: Partial<Record<ReturnType<typeof kindOf>, string>> = {};
    for (const column of this.phones) {
      if (!texts[column.index]) continue;
      const kind = kindOf(column, texts);
      try {
        numbers[kind] = joined(numbers[kind], numbersIn(texts[column.index], column, texts));
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        faults.push(error.message);
      }
    }
    const sms = numbers.mobile ?? numbers.other;
    if (sms) cells.sms = sms;
    if (numbers.fax) cells.fax = numbers.fax;
  }

  private readStatus(texts: string[], cells: Cells, faults: string[]): void {
    let strictest: Status | undefined;
    for (const column of this.statuses) {
      const text = texts[column.index];
      const status = text && statusIn(text, column);
      if (status) strictest = stricterOf(strictest, status);
      else if (text)
        faults.push(`${column.heading}: ${quote(text)} is not understood. Write ${expectedIn(column)}`);
    }
    if (strictest) cells.status = strictest;
  }

  /** A person's first point is handed on as written, and any further ones as their geometry. */
  private readPoints(texts: string[], cells: Cells, faults: string[]): void {
    const further: number[][] = [];
    for (const columns of this.points) {
      const [latitude, longitude] = columns.map((column) =>
        column ? texts[column.index].replace(/^'/, '') : '',
      );
      if (!latitude && !longitude) continue;
      if (!cells.latitude && !cells.longitude) {
        if (latitude) cells.latitude = latitude;
        if (longitude) cells.longitude = longitude;
        continue;
      }
      const position = [longitude, latitude].map((text) =>
        Number(text.replace(',', '.').replace('−', '-') || NaN),
      );
      if (position.every(Number.isFinite)) further.push(position);
      else
        faults.push(
          `${columns
            .map((one) => one?.heading)
            .filter(Boolean)
            .join(', ')}: must both be decimal degrees`,
        );
    }
    if (further.length > 0) cells.geometry = JSON.stringify({ type: 'MultiPoint', coordinates: further });
  }
}
