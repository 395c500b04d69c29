import type { Caller } from '../auth/caller';

/** A platform's back end passes on what its users choose. The admin speaks for the organisation, as its lists do. */
export function speaksForPerson({ role }: Pick<Caller, 'role'>): boolean {
  return role !== 'admin';
}

/** A field stays the person's own until someone else changes it. */
export function ownChangesAfter<Field>(before: Field[], changed: Field[], isOwn: boolean): Field[] {
  return isOwn ? [...new Set([...before, ...changed])] : before.filter((field) => !changed.includes(field));
}
