import type { CapAlert } from '../document/cap-alert';
import type { Identity } from '../intake/cap-intake';

/** One absence may be a slip of the agency's server. */
const ABSENCES_TO_END = 2;

/** An alert in force that the source has listed under its present URL. */
export interface Watched extends Identity {
  /** Complete polls in a row that have not listed it. */
  absences: number;
}

export function identityOf({ sender, identifier, sent }: Identity): Identity {
  return { sender, identifier, sent };
}

export function keyOf({ sender, identifier, sent }: Identity): string {
  return JSON.stringify([sender, identifier, Date.parse(sent)]);
}

export interface Sighting {
  inForce: Identity[];
  listed: Identity[];
  /** By the producer's other sources. */
  listedElsewhere: Identity[];
  isComplete: boolean;
}

/** What is watched after a poll, and which of it has left the source for good. */
export function afterPoll(before: Watched[], poll: Sighting): { watched: Watched[]; gone: Identity[] } {
  const [listed, elsewhere] = [poll.listed, poll.listedElsewhere].map((some) => new Set(some.map(keyOf)));
  const absences = new Map(before.map((one) => [keyOf(one), one.absences]));
  // A feed that lists nothing looks the same whether the weather is calm or the agency's server is broken.
  const isProof = poll.isComplete && listed.size > 0;
  const watched = poll.inForce.flatMap((alert) => {
    const key = keyOf(alert);
    if (listed.has(key)) return { ...identityOf(alert), absences: 0 };
    const soFar = absences.get(key);
    if (soFar === undefined) return [];
    return { ...identityOf(alert), absences: isProof && !elsewhere.has(key) ? soFar + 1 : 0 };
  });
  return { watched, gone: watched.filter((one) => one.absences >= ABSENCES_TO_END).map(identityOf) };
}

/** A bulletin references only the one before it, which may have come and gone between two polls. */
export function asSuccessorOf(earlier: Identity[], alert: CapAlert): CapAlert {
  const named = new Set(alert.references.map(({ identifier }) => identifier));
  if (alert.msgType !== 'Update' || earlier.some(({ identifier }) => named.has(identifier))) return alert;
  const replaced = earlier.filter(
    ({ sender, sent }) => sender === alert.sender && Date.parse(sent) < Date.parse(alert.sent),
  );
  return { ...alert, references: [...alert.references, ...replaced.map(identityOf)] };
}
