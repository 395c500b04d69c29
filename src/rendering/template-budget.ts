import { createContext, Script } from 'node:vm';
import { codeOf } from '../platform/errors/caught';
import { LIMITS } from '../platform/limits';

/** An ordinary template takes less, and so never runs out, however many variants there are. */
const EARNED_MS = 2;
const LEAST_TIMEOUT_MS = 100;

// Liquid looks at its clock only between tags, and one filter can run for minutes. V8's watchdog stops anything.
const watched = { context: createContext({}), script: new Script('work()') };

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The time that all of a topic's templates together may take for one notification. */
export class TemplateBudget {
  private leftMs: number = LIMITS.templateMilliseconds;

  get isSpent(): boolean {
    return this.leftMs <= 0;
  }

  /** Throws if `work` uses up what is left. */
  spend<T>(work: () => T): T {
    const [startedAt, usedBefore] = [performance.now(), processorMs()];
    const timeout = Math.ceil(Math.max(this.leftMs, LEAST_TIMEOUT_MS));
    let result: T;
    try {
      watched.context.work = work;
      result = watched.script.runInContext(watched.context, { timeout }) as T;
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      this.leftMs = 0;
      throw overrun();
    } finally {
      watched.context.work = undefined;
      // The clock also runs while other processes do, and processor time also counts other threads.
      const tookMs = Math.min(performance.now() - startedAt, processorMs() - usedBefore);
      if (!this.isSpent)
        this.leftMs = Math.min(this.leftMs - tookMs + EARNED_MS, LIMITS.templateMilliseconds);
    }
    if (this.isSpent) throw overrun();
    return result;
  }
}

function overrun(): Error {
  return new Error(
    `templates may take ${LIMITS.templateMilliseconds} ms for one notification (templateMilliseconds)`,
  );
}
