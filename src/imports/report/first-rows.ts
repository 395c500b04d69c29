/** Counts what is added, and keeps only what is on the first rows. People are not imported in the file's order. */
export class FirstRows<T extends { row?: number }> {
  count = 0;
  private items: T[] = [];
  private lastRow = Infinity;

  constructor(private readonly most: number) {}

  /** `make` is called only if the item may be kept. One without a row comes before all others. */
  add(row: number | undefined, make: () => T): void {
    this.count++;
    if ((row ?? 0) >= this.lastRow) return;
    if (this.items.push(make()) >= 2 * this.most) this.lastRow = this.kept().at(-1)?.row ?? 0;
  }

  kept(): T[] {
    return (this.items = this.items.sort((a, b) => (a.row ?? 0) - (b.row ?? 0)).slice(0, this.most));
  }
}
