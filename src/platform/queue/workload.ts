export const PRIORITIES = ['urgent', 'normal', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** Priorities are stored as ranks, which sort most urgent first. */
export function rankOf(priority: Priority): number {
  return PRIORITIES.indexOf(priority);
}

export interface WorkItem {
  id: string;
  rank: number;
}

export interface JobContext {
  urgent: boolean;
  /** Aborted when the process is shutting down: finish what has begun and hand back the rest. */
  stopping: AbortSignal;
  /** Lets work go on after its job, so that it keeps no other job waiting. A shutdown still waits for it. */
  detach(work: Promise<void>): void;
}

/**
 * Work whose truth is a table. A job only names rows, so it may be lost or repeated at no cost but time.
 *
 * An unfinished row is in one of two conditions. With a due time, it waits for that time: a schedule, a retry
 * or the end of a lease. Without one, it is ready, and any worker may claim it.
 */
export interface Workload {
  readonly name: string;
  readonly batchSize: number;
  /** Jobs at a time, in each of the urgent and the bulk lane. */
  readonly concurrency: number;
  /** Makes rows ready whose due time has come. */
  releaseDue(ranks: number[], limit: number): Promise<WorkItem[]>;
  findReady(ranks: number[], limit: number): Promise<WorkItem[]>;
  /** Claims those of the rows that are still ready, and works on them. */
  process(ids: string[], context: JobContext): Promise<void>;
}
