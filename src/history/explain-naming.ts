import type { NamedPerson } from '../notifications/naming/named-people.repository';
import { quote } from '../platform/errors/problem';
import type { PersonRecord } from './explain.repository';
import type { ExplanationView } from './history.dto';

export type Verdict = Pick<ExplanationView, 'reason' | 'detail' | 'group' | 'repeatOf'>;

function asMember(group?: string): string {
  return group === undefined ? '' : ` as a member of the group ${quote(group)}`;
}

function named(group?: string): Verdict {
  return { reason: 'named', group, detail: `They were named${asMember(group)}.` };
}

function left(group?: string): Verdict {
  return {
    reason: 'left-topic',
    group,
    detail: `They were named${asMember(group)}, but had left the topic.`,
  };
}

/**
 * Undefined unless naming is what decided. Groups change, so the record speaks for what has gone out. `now` is the
 * person if the notification names them as things stand.
 */
export function namingVerdict(
  record: PersonRecord,
  wasTold: boolean,
  now?: NamedPerson,
): Verdict | undefined {
  const group = record.group ?? undefined;
  if (wasTold) return record.wasNamed ? named(group) : undefined;
  if (record.hadLeft) return left(group);
  if (!now || record.isFannedOut) return undefined;
  if (now.hasLeft) return left(now.group);
  const detail = `They are named${asMember(now.group)}, and the notification has not come to them yet.`;
  return { reason: 'pending', group: now.group, detail };
}

/** For someone whom it would name now, but did not when it went out. */
export function namedTooLate({ group }: NamedPerson): string {
  return `They ${group === undefined ? 'were registered' : `joined the group ${quote(group)}`} after it went out.`;
}
