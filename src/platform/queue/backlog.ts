import type { Batch } from './batches';

export const MOST_BATCHES = 40;

/**
 * A lane's queue within this process: by priority, then first in, first out. It stays small. The rest waits in
 * the table, and newer rows must not overtake it.
 */
export class Backlog {
  private batches: Batch[] = [];
  /** Rows of this priority wait in the table with no job. */
  private leftFrom = Infinity;
  private leftSinceReadFrom = Infinity;

  get isEmpty(): boolean {
    return this.batches.length === 0;
  }

  get hasLeftRows(): boolean {
    return this.leftFrom < Infinity;
  }

  holds(id: string): boolean {
    return this.batches.some(({ ids }) => ids.includes(id));
  }

  /** Those of `batches` that would overtake nothing. The others are left in the table. */
  admit(batches: Batch[]): Batch[] {
    for (const { priority } of batches) if (priority >= this.leftFrom) this.leave(priority);
    return batches.filter(({ priority }) => priority < this.leftFrom);
  }

  add(batches: Batch[]): void {
    this.batches.push(...batches);
    const dropped = this.batches.sort((a, b) => a.priority - b.priority).splice(MOST_BATCHES);
    if (dropped.length > 0) this.leave(dropped[0].priority);
  }

  take(): Batch | undefined {
    return this.batches.shift();
  }

  /** Leaves everything to the next read of the table, which alone knows the order now. */
  forget(): void {
    this.batches = [];
    this.leave(0);
  }

  beginRead(): void {
    this.leftSinceReadFrom = Infinity;
  }

  /** `unreadFrom` is the priority at which the read was cut off. It may also have missed what was left meanwhile. */
  endRead(unreadFrom = Infinity): void {
    this.leftFrom = Math.min(unreadFrom, this.leftSinceReadFrom);
  }

  private leave(priority: number): void {
    this.leftFrom = Math.min(this.leftFrom, priority);
    this.leftSinceReadFrom = Math.min(this.leftSinceReadFrom, priority);
  }
}
