import type { OwnAddress } from '../../consumers/address-changes';
import type { Consumer, ProfileField } from '../../consumers/consumer.entity';
import type { SubscriptionInput } from '../../subscriptions/subscription.dto';
import type { Cells, Field, Status } from '../sheets/fields';

export interface StatedAddress extends Omit<OwnAddress, 'value'> {
  /** Missing if it is a national number that cannot be read without the person's country. */
  value?: string;
  /** A number without a country code, on a row that names no country. It is read again once the person is known. */
  typed?: string;
}

/** What one row says, as far as that can be read without the database. What it leaves out changes nothing. */
export interface StatedRow {
  row: number;
  username?: string;
  profile: Partial<Pick<Consumer, ProfileField>>;
  groups?: string[];
  addresses: StatedAddress[];
  faults?: string[];
  /** What identifies the person is what cannot be read. */
  isNameless?: boolean;
  /** A sheet's cells about a subscription. */
  cells?: Cells;
  status?: Status;
  /** The subscriptions of a JSON item. */
  subscriptions?: SubscriptionInput[];
}

export interface ListFile {
  rows: AsyncIterable<StatedRow[]>;
  /** In a sheet a person may have several rows. In JSON they have one item, whose addresses and subscriptions are whole. */
  isSheet: boolean;
  /** Each heading's field, or null. */
  columns: Record<string, string | null>;
  warnings: string[];
  /** What the file calls a field. */
  headingOf(field: Field): string;
}
