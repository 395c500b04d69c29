import { Problem } from '../../platform/errors/problem';
import { CAP_LIMITS } from '../cap-limits';

/** CAP repeats a notification's words in every block, and each block in every language, so it can be far larger. */
export class OutputLength {
  private length = 0;

  add(texts: readonly (string | undefined)[]): void {
    for (const text of texts) this.length += text?.length ?? 0;
    if (this.length > CAP_LIMITS.outputLength)
      throw new Problem(
        'too-large',
        `As CAP it would have more than ${CAP_LIMITS.outputLength} characters (outputLength).`,
      );
  }
}
