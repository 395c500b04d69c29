import { hash } from 'node:crypto';
import type { Area } from '../matching/places';
import type { Terms } from './subscription-reader';
import type { SubscriptionEntity, Term } from './subscription.entity';

/** A subscription as it is written. Without `areas`, it keeps those that it has. */
export interface SubscriptionRow extends Omit<SubscriptionEntity, 'createdAt' | 'updatedAt'> {
  areas?: Area[];
}

/** Outlines can be huge, so only their digest is read to tell whether they change. */
export interface StoredTerms extends SubscriptionRow {
  areasDigest: string | null;
}

/** Gives what `digestOf` does, for the subscription `s`. */
export const AREAS_DIGEST = `(
  SELECT encode(sha256(convert_to(
    string_agg(format(E'%s\\t%s\\t%s\\t%s', name, code_type, code_value, geometry), E'\\n' ORDER BY position), 'UTF8'
  )), 'hex') FROM subscription_area WHERE subscription_id = s.id
)`;

function digestOf(areas: Area[]): string | null {
  if (areas.length === 0) return null;
  const lines = areas.map(({ name, geocode, geometry }) =>
    [name, geocode?.type, geocode?.value, geometry && JSON.stringify(geometry)].join('\t'),
  );
  return hash('sha256', lines.join('\n'));
}

function inAnyOrder(items: unknown[] | null): string | undefined {
  return items
    ?.map((item) => JSON.stringify(item))
    .sort()
    .join();
}

/** Whether `given` says something else than is stored. What it leaves out does not differ. */
export function differs(stored: StoredTerms, given: Partial<Terms>, term: Term): boolean {
  if (term === 'areas') return given.areas !== undefined && digestOf(given.areas) !== stored.areasDigest;
  if (term === 'features' || term === 'channelTypes')
    return given[term] !== undefined && inAnyOrder(given[term]) !== inAnyOrder(stored[term]);
  return given[term] !== undefined && JSON.stringify(given[term]) !== JSON.stringify(stored[term]);
}
