import { foldCase } from '../platform/text/fold';

/** Groups are compared by this, so `Board` and `board` are one. */
export function groupKey(group: string): string {
  return foldCase(group);
}

/** Keeps the first spelling of each. */
export function distinctGroups(groups: string[]): string[] {
  const seen = new Set<string>();
  return groups.filter((group) => seen.size < seen.add(groupKey(group)).size);
}
