import type { CapAlert } from '../../document/cap-alert';
import { Block, blocksIn, hasLapsed } from './blocks';
import { Lineage, Outline } from './lineage';
import { ReadDocument, remainderOf } from './remainder';

/** A document that nothing has replaced, and what is left of its warnings. */
export interface Head {
  id: string;
  blocks: Block[];
}

export interface State {
  /** The latest first. */
  heads: Head[];
  /** The ends that no warning has come after. Their words are for those whom no head covers. */
  ends: Head[];
}

/** Those that may still be heads. What has been replaced, ended or has lapsed never comes back. */
export function candidatesIn(lineage: Lineage, openIds: Set<string>): Outline[] {
  return lineage.outlines.filter(
    (one) => openIds.has(one.id) && one.hazards.length > 0 && !lineage.isReplaced(one),
  );
}

function lastEndsIn({ outlines }: Lineage): Outline[] {
  const lastEnd = Math.max(...outlines.flatMap(({ ends, sent }) => (ends ? sent : [])));
  const lastWarning = Math.max(...outlines.flatMap(({ replaces, sent }) => (replaces ? sent : [])));
  return outlines.filter(({ ends, sent }) => ends && sent === lastEnd && sent >= lastWarning);
}

/** The documents that `stateOf` must be given. Of the others, the outline is enough. */
export function idsToRead(lineage: Lineage, openIds: Set<string>): string[] {
  const candidates = candidatesIn(lineage, openIds);
  const all = [...candidates, ...candidates.flatMap((one) => lineage.actorsOn(one)), ...lastEndsIn(lineage)];
  return [...new Set(all.map(({ id }) => id))];
}

/** What a warning's documents say together, whatever the order in which they came. */
export function stateOf(
  lineage: Lineage,
  openIds: Set<string>,
  alerts: Map<string, CapAlert>,
  now: number,
): State {
  const documents = new Map<string, ReadDocument>();
  for (const outline of lineage.outlines) {
    const alert = alerts.get(outline.id);
    if (alert)
      documents.set(outline.id, {
        ...outline,
        blocks: blocksIn(alert, now),
        isCancel: alert.msgType === 'Cancel',
      });
  }
  const read = (outlines: Outline[]): ReadDocument[] => outlines.flatMap(({ id }) => documents.get(id) ?? []);
  const heads = read(candidatesIn(lineage, openIds))
    .sort((a, b) => b.sent - a.sent || (a.identifier < b.identifier ? -1 : 1))
    .map((one) => ({
      id: one.id,
      blocks: remainderOf(one, read(lineage.actorsOn(one)), lineage).filter(
        (block) => !hasLapsed(block, now),
      ),
    }));
  const ends = read(lastEndsIn(lineage)).map(({ id, blocks }) => ({
    id,
    blocks: blocks.filter(({ role }) => role === 'end'),
  }));
  return { heads: heads.filter(({ blocks }) => blocks.length > 0), ends };
}
