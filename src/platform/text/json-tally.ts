import { Problem } from '../errors/problem';
import { LIMITS } from '../limits';

/** Counts what a JSON text holds before it is built, since three bytes of it can cost sixty in memory. */
export class JsonTally {
  private values = 0;
  private objects = 0;

  constructor(private readonly what: string) {}

  addValue(): void {
    if (++this.values > LIMITS.jsonValues) this.refuse(`${LIMITS.jsonValues} JSON values (jsonValues)`);
  }

  addObject(): void {
    if (++this.objects > LIMITS.jsonObjects) this.refuse(`${LIMITS.jsonObjects} JSON objects (jsonObjects)`);
  }

  checkMembers(count: number): void {
    if (count > LIMITS.jsonMembers) this.refuse(`${LIMITS.jsonMembers} members in one object (jsonMembers)`);
  }

  checkDepth(depth: number): void {
    if (depth > LIMITS.jsonDepth)
      throw new Problem('invalid-input', `${this.what} is nested deeper than ${LIMITS.jsonDepth} levels.`);
  }

  private refuse(limit: string): never {
    throw new Problem('too-large', `${this.what} may have at most ${limit}.`);
  }
}
