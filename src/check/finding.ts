import { withAdvice } from '../platform/errors/caught';

/** Longer than the providers' default timeouts, whose errors say more. */
const PATIENCE_MS = 40_000;

export interface Verdict {
  status: 'ok' | 'warning' | 'failed';
  /** Unless all is well, it says what to change. */
  detail: string;
}

export interface Finding extends Verdict {
  name: string;
}

export const ok = (detail: string): Verdict => ({ status: 'ok', detail });
export const warning = (detail: string): Verdict => ({ status: 'warning', detail });
export const failed = (detail: string): Verdict => ({ status: 'failed', detail });

export function okUnless(warnings: string[], detail: string): Verdict {
  return warnings.length > 0 ? warning([detail, ...warnings].join(' ')) : ok(detail);
}

/** Never rejects, and ends in bounded time. `advice` follows an error that `test` throws. */
export async function findingOf(
  name: string,
  advice: string,
  test: () => Promise<Verdict> | Verdict,
): Promise<Finding> {
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`No response came within ${PATIENCE_MS / 1000} s`)),
      PATIENCE_MS,
    );
  });
  try {
    return { name, ...(await Promise.race([test(), overdue])) };
  } catch (error) {
    return { name, ...failed(withAdvice(error, advice)) };
  } finally {
    clearTimeout(timer);
  }
}
