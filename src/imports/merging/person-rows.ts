import { CONTACT_TYPES } from '../../channel-types/channel-types';
import type { OwnAddress } from '../../consumers/address-changes';
import { distinctGroups } from '../../consumers/groups';
import { distinctAddresses, readAddress } from '../../delivery/addresses';
import type { AreaReader } from '../../geocodes/areas';
import { pathTo, quote } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import type { SubscriptionReader } from '../../subscriptions/subscription-reader';
import type { ImportOptions } from '../import-options';
import type { RowErrorView } from '../import.dto';
import { Faults } from '../rows/faults';
import type { ListFile, StatedAddress, StatedRow } from '../rows/stated-row';
import type { StatedTerms, SubscriptionCells } from '../rows/subscription-cells';
import type { Field } from '../sheets/fields';
import { namesAgree } from './names';
import type { ListedPerson, StoredPerson } from './plan';

export interface RowContext {
  file: ListFile;
  options: ImportOptions;
  reader: SubscriptionReader;
  cells: SubscriptionCells;
  hasTopicColumn: boolean;
}

const LONGEST_CALLING_CODE = '+420';
const AGREED_FIELDS = [
  ['category', 'category'],
  ['country', 'countryCode'],
  ['language', 'languageCode'],
  ['timeZone', 'timeZone'],
] as const;

/** Joins the rows of one person into what the list says of them, and gathers each row's faults. */
export class PersonRows {
  readonly listed: ListedPerson;
  private readonly faults = new Map<number, Faults>();
  readonly areaReaders: { row: number; areaReader: AreaReader }[] = [];
  /** Rows that were joined to the first, although they give another name. */
  readonly otherNames: StatedRow[] = [];

  constructor(
    private readonly context: RowContext,
    private readonly rows: StatedRow[],
    private readonly stored: StoredPerson | undefined,
  ) {
    const [first, ...later] = rows;
    this.listed = {
      profile: { ...first.profile },
      addresses: [],
      optedOutAddresses: [],
      wholeTypes: [],
      subscriptions: [],
      namesTopics: false,
      optsOutOfAll: false,
    };
    const { listed } = this;
    for (const row of later) this.addProfile(row);
    for (const row of rows) {
      for (const address of row.addresses) this.addAddress(address, this.faultsOf(row));
      const groups = row.status === 'inactive' ? [] : row.groups;
      if (groups) listed.groups = distinctGroups([...(listed.groups ?? []), ...groups]);
    }
    listed.addresses = distinctAddresses(listed.addresses);
    const types = listed.addresses.map(({ type }) => type);
    listed.wholeTypes = context.file.isSheet || types.length === 0 ? types : CONTACT_TYPES;
    // A row that only adds a group or an address says nothing of areas, so it comes after those that do.
    for (const row of rows) if (row.cells) this.addSubscriptions(row);
    for (const row of rows) if (!row.cells) this.addSubscriptions(row);
    if (listed.optsOutOfAll) for (const subscription of listed.subscriptions) subscription.optsOut = true;
  }

  faultsOf({ row, faults: known = [] }: StatedRow): Faults {
    const faults = this.faults.get(row) ?? new Faults([...known]);
    this.faults.set(row, faults);
    return faults;
  }

  errors(): RowErrorView[] {
    const errors = this.rows
      .map((row) => ({ row: row.row, detail: this.faultsOf(row).all.join('; ') }))
      .filter(({ detail }) => detail);
    if (errors.length > 0 && this.rows.some(({ status }) => status === 'unsubscribed'))
      errors[0].detail += `; ${this.heading('status')}: this person's opt-out is not saved until that is fixed`;
    return errors;
  }

  private heading(field: Field): string {
    return this.context.file.headingOf(field);
  }

  private addProfile(row: StatedRow): void {
    const { profile } = this.listed;
    const { name } = row.profile;
    if (profile.name && name && !namesAgree(name, profile.name)) this.addOtherName(row);
    if (profile.name === undefined) profile.name = name;
    for (const [field, column] of AGREED_FIELDS) {
      const value = row.profile[field];
      if (value !== undefined && (profile[field] ??= value) !== value)
        this.faultsOf(row).add(
          this.heading(column),
          `differs from row ${this.rows[0].row}, which is about the same person`,
        );
    }
  }

  /** A couple with one address can be told as one person, unless only one of them has left. */
  private addOtherName(row: StatedRow): void {
    const [first] = this.rows;
    this.otherNames.push(row);
    if ((row.status ?? 'active') !== (first.status ?? 'active'))
      this.faultsOf(row).add(
        this.heading('status'),
        `differs from row ${first.row}, which has the same address. Give two people a username each`,
      );
  }

  private addAddress(address: StatedAddress, faults: Faults): void {
    const { type, typed } = address;
    if (typed === undefined) return void this.listed.addresses.push(address as OwnAddress);
    const value = this.nationalNumber(address, faults);
    if (value) this.listed.addresses.push({ type, value });
  }

  /** A number that the person already has is that number, whatever country this import would read it by. */
  private nationalNumber({ type, typed = '', value }: StatedAddress, faults: Faults): string | undefined {
    const { country: asked, defaults } = this.context.options;
    let { country } = this.listed.profile;
    if (!country && this.stored) {
      const { consumer, addresses } = this.stored;
      const digits = typed.replace(/\D/g, '').replace(/^0+/, '');
      const isThis = (known: string): boolean =>
        known.endsWith(digits) && known.length - digits.length <= LONGEST_CALLING_CODE.length;
      const known = addresses.find((address) => address.type === type && isThis(address.value));
      if (known) return known.value;
      if (!asked && !consumer.ownChanges.includes('country')) country = consumer.country;
    }
    country ??= defaults.country;
    if (value && country === defaults.country) return value;
    const heading = this.heading(type === 'FAX' ? 'fax' : 'sms');
    return faults.attempt(heading, () => readAddress({ type, value: typed }, '', country).value);
  }

  private addSubscriptions(row: StatedRow): void {
    const { options, reader, cells, hasTopicColumn } = this.context;
    const faults = this.faultsOf(row);
    const topic = row.cells?.topic ?? options.topic;
    if (row.cells?.topic ?? row.subscriptions) this.listed.namesTopics = true;
    if (row.subscriptions?.length) {
      row.subscriptions.forEach((input, index) => {
        const path = pathTo('subscriptions', index);
        const read = faults.attempt('', () => reader.read(input, path));
        // Quiet hours are seldom known to whoever keeps a list, so leaving them out does not remove them.
        if (read)
          this.addTerms(row, { ...read, terms: { ...read.terms, timing: read.terms.timing ?? undefined } });
      });
    } else if (topic) {
      const stated = cells.read(topic, row.cells ?? {}, faults);
      if (stated) this.addTerms(row, stated);
    } else if (row.status === 'unsubscribed') this.listed.optsOutOfAll = true;
    else if (row.cells && hasTopicColumn) {
      const stray = Object.keys(row.cells)[0] as Field;
      faults.add(this.heading('topic'), `is required with ${this.heading(stray)}`);
    }
  }

  /** A person has one subscription to a topic, so its rows can differ only in their areas. */
  private addTerms(row: StatedRow, { topic, terms, areaReader }: StatedTerms): void {
    if (row.status === 'inactive') terms.enabled = false;
    if (row.status === 'active') terms.enabled ??= true;
    if (areaReader) this.areaReaders.push({ row: row.row, areaReader });
    const optsOut = row.status === 'unsubscribed';
    const known = this.listed.subscriptions.find((subscription) => subscription.topic.id === topic.id);
    if (!known) return void this.listed.subscriptions.push({ topic, terms, optsOut });

    known.optsOut ||= optsOut;
    if (!row.cells && this.context.file.isSheet) return;
    const faults = this.faultsOf(row);
    const apartFromAreas = ({ areas = [], enabled = true, ...rest }: StatedTerms['terms']): string =>
      JSON.stringify([rest, enabled, areas.length > 0]);
    if (!this.context.file.isSheet) faults.add('subscriptions', `${quote(topic.name)} is given twice`);
    else if (apartFromAreas(known.terms) !== apartFromAreas(terms))
      faults.add(
        this.heading('topic'),
        'is on an earlier row of this person; such rows may differ only in their area',
      );
    else if (known.terms.areas && terms.areas) {
      known.terms.areas = known.terms.areas.concat(terms.areas).slice(0, LIMITS.subscriptionAreas + 1);
      if (known.terms.areas.length > LIMITS.subscriptionAreas)
        faults.add(
          this.heading('topic'),
          `a subscription may have at most ${LIMITS.subscriptionAreas} areas`,
        );
    }
  }
}
