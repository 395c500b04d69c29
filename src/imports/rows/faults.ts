import { Problem } from '../../platform/errors/problem';

const MOST_FOR_A_ROW = 20;

/** Gathers all that is wrong with a row, so that one attempt shows everything there is to fix. */
export class Faults {
  constructor(readonly all: string[] = []) {}

  add(heading: string, detail: string): undefined {
    const fault = heading ? `${heading}: ${detail}` : detail;
    if (this.all.length < MOST_FOR_A_ROW && !this.all.includes(fault)) this.all.push(fault);
  }

  /** Undefined if `read` refuses. With a heading, that stands in place of the path in the refusal. */
  attempt<T>(heading: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (!heading || error.errors.length === 0) this.add(heading, error.message);
      else for (const { detail } of error.errors) this.add(heading, detail);
    }
  }
}
