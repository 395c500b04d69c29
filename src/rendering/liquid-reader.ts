import type { Context } from 'liquidjs';
import type { Descriptor } from '../matching/parameters';
import type { Formats } from './formats';

/** Whom a topic's template writes for. Under a symbol, it is out of the template's own reach. */
export const READER = Symbol('reader');

export interface Reader {
  formats: Formats;
  /** The times behind `issuedAt` and `expiresAt`, which a template sees as texts. */
  moments: Map<unknown, Date>;
  /** Under the names of the variables that hold their values. */
  descriptors: Record<'values' | 'features', Descriptor[]>;
}

export function readerOf({ environments }: Context): Reader | undefined {
  return (environments as { [READER]?: Reader })[READER];
}
