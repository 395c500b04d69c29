import type { ChannelType } from '../channel-types/channel-types';
import { Problem } from '../platform/errors/problem';

/** One row of a file, split up but not yet checked. */
export interface RawRow {
  row: number;
  /** Empty if the row names nobody. */
  username: string;
  data?: unknown;
  fault?: string;
}

export interface ImportFile {
  rows: AsyncIterable<RawRow>;
  /** The kinds of address that the file speaks of. People keep their addresses of other kinds. */
  addressTypes: ChannelType[];
  /** Whether several rows may describe one consumer. */
  joinsRows: boolean;
  /** The row as JSON input. `first` is the consumer's first row. */
  consumerOf(data: unknown, first: unknown): unknown;
}

/** The caller's fault in words. Any other error goes on its way. */
export function faultIn(error: unknown): string {
  if (error instanceof Problem) return error.message;
  throw error;
}
