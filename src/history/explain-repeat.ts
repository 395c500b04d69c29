import type { Verdict } from './explain-naming';
import type { PersonRecord } from './explain.repository';

/** Undefined unless it was held back from them as a repeat. */
export function repeatVerdict({ repeatOf }: PersonRecord, wasTold: boolean): Verdict | undefined {
  if (!repeatOf || wasTold) return undefined;
  const detail = `It was held back as a repeat of ${repeatOf}, which was for them within the topic's repeatAfter.`;
  return { reason: 'repeat', repeatOf, detail };
}
