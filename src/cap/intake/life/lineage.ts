import { grouped } from '../../../platform/text/grouped';
import { CAP_LIMITS } from '../../cap-limits';
import type { CapAlert } from '../../document/cap-alert';
import { referencesIn } from '../../document/read-alert';
import type { Block } from './blocks';
import { addsPlaces, EXPIRED_REFERENCES, trackedEventsOf, valuesOf } from './conventions';

export interface Link {
  identifier: string;
  /** The one that it names, and its own, since some issuers name themselves in two ways. */
  senders: string[];
  /** Null where it names every earlier alert of that identifier. */
  sent: number | null;
}

/** As much of a document as tells how it stands to the others. */
export interface Outline {
  id: string;
  sender: string;
  identifier: string;
  sent: number;
  links: Link[];
  /** It says anew what holds, in place of what it references. */
  replaces: boolean;
  /** It ends a warning, somewhere or everywhere. */
  ends: boolean;
  /** Of its warnings. */
  hazards: string[];
  eventKeys: string[];
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)];
}

export function outlineOf(id: string, alert: CapAlert, blocks: Block[]): Outline {
  const { sender, identifier, msgType, infos } = alert;
  const replaces = blocks.some(({ role }) => role !== 'end');
  const expired = distinct(infos.flatMap((info) => valuesOf(info, EXPIRED_REFERENCES)));
  const events = infos.flatMap(trackedEventsOf);
  const onlyAdds = replaces && events.length > 0 && events.every(addsPlaces);
  // A new warning may name another only for the reader's sake.
  const references = [
    ...(msgType === 'Alert' && replaces ? [] : alert.references),
    ...referencesIn(expired, sender),
  ];
  return {
    ...{ id, sender, identifier, replaces },
    sent: Date.parse(alert.sent),
    links: references.slice(0, onlyAdds ? 0 : CAP_LIMITS.references).map((reference) => ({
      identifier: reference.identifier,
      senders: [reference.sender, sender],
      sent: reference.sent ? Date.parse(reference.sent) : null,
    })),
    ends: msgType === 'Cancel' || blocks.some(({ role }) => role === 'end'),
    hazards: distinct(blocks.flatMap(({ role, facts }) => (role === 'warning' ? facts.hazard : []))),
    eventKeys: distinct(blocks.flatMap(({ eventKeys }) => eventKeys)),
  };
}

export function overlap(some: string[], others: string[]): boolean {
  return some.some((one) => others.includes(one));
}

/** A document, or one that is referenced and has not arrived. */
interface Node {
  id: string;
  sent: number;
}

/** Which of a warning's documents come from which. The order of their arrival has no part in it. */
export class Lineage {
  private readonly byId: Map<string, Outline>;
  private readonly parents = new Map<string, Node[]>();
  private readonly ancestry = new Map<string, Set<string>>();
  private readonly replaced: Set<string>;

  constructor(readonly outlines: Outline[]) {
    this.byId = new Map(outlines.map((outline) => [outline.id, outline]));
    const byIdentifier = grouped(
      outlines,
      ({ identifier }) => identifier,
      (outline) => outline,
    );
    for (const own of outlines) {
      const parents = own.links.flatMap(({ identifier, senders, sent }): Node[] => {
        const named = (byIdentifier.get(identifier) ?? []).filter(
          (other) =>
            senders.includes(other.sender) && (sent === null ? other.sent < own.sent : other.sent === sent),
        );
        return named.length > 0 ? named : [{ id: `${identifier} ${sent}`, sent: sent ?? -Infinity }];
      });
      this.parents.set(
        own.id,
        parents.filter(({ id }) => id !== own.id),
      );
    }
    this.replaced = this.above(outlines.filter(({ replaces }) => replaces).map(({ id }) => id));
  }

  isReplaced({ id }: Outline): boolean {
    return this.replaced.has(id);
  }

  /** The stored documents that this one names. */
  referencedBy({ id }: Outline): string[] {
    return (this.parents.get(id) ?? []).flatMap((parent) => (this.byId.has(parent.id) ? parent.id : []));
  }

  /** An end is for what it references, and for what had since taken its place. It is not for another part of the same alert. */
  isFor(end: Outline, warning: Outline): boolean {
    if (this.ancestorsOf(end.id).has(warning.id)) return true;
    const ancestors = this.ancestorsOf(warning.id);
    return warning.sent < end.sent && this.subjectsOf(end.id, new Set()).some((id) => ancestors.has(id));
  }

  /** Those that may take something away from this warning, oldest first. */
  actorsOn(warning: Outline): Outline[] {
    const acts = (other: Outline): boolean =>
      (other.ends && this.isFor(other, warning)) ||
      (other.sent > warning.sent &&
        (overlap(other.eventKeys, warning.eventKeys) || overlap(other.hazards, warning.hazards)));
    return this.outlines
      .filter((other) => other.id !== warning.id && acts(other))
      .sort((a, b) => a.sent - b.sent || (a.identifier < b.identifier ? -1 : 1));
  }

  /** An issuer may list a whole history, of which only the latest is meant. An end of an end is about the same. */
  private subjectsOf(id: string, seen: Set<string>): string[] {
    if (seen.has(id)) return [];
    seen.add(id);
    const parents = this.parents.get(id) ?? [];
    const latest = Math.max(...parents.map(({ sent }) => sent));
    return parents
      .filter(({ sent }) => sent === latest)
      .flatMap((parent) =>
        this.byId.get(parent.id)?.replaces === false ? this.subjectsOf(parent.id, seen) : parent.id,
      );
  }

  private ancestorsOf(id: string): Set<string> {
    const ancestors = this.ancestry.get(id) ?? this.above([id]);
    this.ancestry.set(id, ancestors);
    return ancestors;
  }

  private above(ids: string[]): Set<string> {
    const parentsOf = (id: string): string[] => (this.parents.get(id) ?? []).map((parent) => parent.id);
    const found = new Set(ids.flatMap(parentsOf));
    // A set's iteration takes in what is added meanwhile.
    for (const id of found) for (const parent of parentsOf(id)) found.add(parent);
    return found;
  }
}
