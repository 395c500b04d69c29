/**
 * Counts the steps of one comparison, each about as much work as looking at one edge. Once they are spent, whatever
 * is undecided counts as a match: a needless alert is better than a missed one. Steps are counted and not time, so
 * that sending, the preview and explain agree.
 */
export class Effort {
  constructor(private steps = Infinity) {}

  get isSpent(): boolean {
    return this.steps < 0;
  }

  /** False if there were not so many left. */
  spend(steps: number): boolean {
    this.steps -= steps;
    return this.steps >= 0;
  }
}
