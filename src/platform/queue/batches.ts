import type { WorkItem } from './workload';

export interface JobData {
  ids: string[];
}

export interface Batch extends JobData {
  /** As Bull counts it: 1 goes first. */
  priority: number;
}

/** Rows that have waited for their time keep their place, ahead of newer ones of their rank. */
export function priorityOf(rank: number, { hasWaited = false } = {}): number {
  return 2 * rank + (hasWaited ? 1 : 2);
}

/** Leaves out the items whose rank is not among `ranks`. */
export function batchesOf(
  items: WorkItem[],
  ranks: number[],
  size: number,
  { hasWaited = false } = {},
): Batch[] {
  return ranks.flatMap((rank) => {
    const ids = items.filter((item) => item.rank === rank).map(({ id }) => id);
    return Array.from({ length: Math.ceil(ids.length / size) }, (_, index) => ({
      priority: priorityOf(rank, { hasWaited }),
      ids: ids.slice(index * size, (index + 1) * size),
    }));
  });
}
