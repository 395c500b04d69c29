const LONGEST_DOUBT_MS = 1000;

interface Doubt {
  since: number;
  settle(isBelieved: boolean): void;
}

/** Refusals that wait a moment for the sends beside them, to see whether those are refused too. */
export class Doubts {
  private readonly open = new Set<Doubt>();

  /** True if a later send is accepted, or if nothing more happens. */
  isBelieved(): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => doubt.settle(true), LONGEST_DOUBT_MS);
      const doubt: Doubt = {
        since: performance.now(),
        settle: (isBelieved) => {
          clearTimeout(timer);
          this.open.delete(doubt);
          resolve(isBelieved);
        },
      };
      this.open.add(doubt);
    });
  }

  /** A send that began before a refusal says nothing of it: it may have had the last of a quota. */
  accepted(beganAt: number): void {
    for (const doubt of this.open) if (doubt.since <= beganAt) doubt.settle(true);
  }

  disbelieveAll(): void {
    for (const doubt of this.open) doubt.settle(false);
  }
}
