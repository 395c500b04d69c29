import { pathTo } from '../../platform/errors/problem';
import type { CapAlert } from '../document/cap-alert';
import type { Part } from './alert-statement';
import type { Family } from './families';
import { Block, hasLapsed } from './life/blocks';
import type { Outline } from './life/lineage';

/** A document as it comes in. */
export interface Arrival {
  alert: CapAlert;
  blocks: Block[];
  outline: Outline;
  now: number;
}

/** Why an alert neither goes out nor acts on what it references. A test must not cancel a real warning. */
export function inertness({ status, scope, msgType, infos }: CapAlert): string | undefined {
  if (status !== 'Actual') return `status: is ${status}`;
  if (scope !== 'Public') return `scope: is ${scope}`;
  if (msgType === 'Ack' || msgType === 'Error') return `msgType: is ${msgType}`;
  return infos.length === 0 && msgType !== 'Cancel' ? 'info: is missing' : undefined;
}

export function hasExpired({ blocks, now }: Arrival): boolean {
  return blocks.length > 0 && blocks.every((block) => hasLapsed(block, now));
}

export function isHead({ outline }: Arrival, { heads }: Family): boolean {
  return heads.some(({ id }) => id === outline.id);
}

/** One that came after its own Update or Cancel may still be the link between that and what people were told. */
export function isNews(arrival: Arrival, family: Family): boolean {
  const { relatives, heads, lineage, threadMembers } = family;
  const { outline } = arrival;
  const closesOthers = relatives.some(({ id, isOpen }) => isOpen && !heads.some((head) => head.id === id));
  if (isHead(arrival, family) || closesOthers || threadMembers.length > 1) return true;
  const isLatest = relatives.every(({ sent }) => sent <= outline.sent);
  const actsOn = (one: Outline): boolean => lineage.actorsOn(one).includes(outline);
  return (
    (outline.ends && isLatest) ||
    relatives.some((one) => one.isOpen && (actsOn(one) || outline.links.length > 0))
  );
}

/** All that is in force, then the words of what has ended. */
export function partsOf(arrival: Arrival, family: Family): Part[] {
  const { outline, blocks, now } = arrival;
  const marked = (parts: Family['heads']): Part[] =>
    parts.map((part) => ({ ...part, isOwn: part.id === outline.id }));
  // An Update that is only read late does not say that the warning is over where it lay.
  const isLate = hasExpired(arrival) && !family.lineage.isReplaced(outline);
  const lapsed = blocks.filter((block) => isLate && block.role === 'warning' && hasLapsed(block, now));
  const ends = blocks.filter(({ role }) => role === 'end');
  return [
    ...marked(family.heads),
    { isOwn: true, blocks: lapsed },
    { isOwn: true, blocks: ends },
    ...family.ends.filter(({ id }) => id !== outline.id),
  ].filter((part) => part.blocks.length > 0);
}

/** The blocks of a document that goes to nobody. */
export function keptOf(arrival: Arrival): Block[] {
  return arrival.blocks.filter((block) => hasExpired(arrival) || !hasLapsed(block, arrival.now));
}

export function leftOutOf(arrival: Arrival): string[] {
  const { blocks, now } = arrival;
  if (hasExpired(arrival)) return [];
  return blocks
    .filter((block) => block.role === 'warning' && hasLapsed(block, now))
    .map(({ index }) => `${pathTo('info', index)}: has expired, and was left out`);
}

/** Why a document that acts gave nobody anything to hear. */
export function causeOfSilence(arrival: Arrival, { lineage }: Family): string {
  const { outline } = arrival;
  if (!outline.replaces) return 'references: name no alert that is in force here';
  if (hasExpired(arrival)) return 'expires: has passed';
  if (outline.hazards.length === 0) return 'info: says that there is no warning';
  if (lineage.isReplaced(outline)) return 'identifier: was updated before it arrived';
  const actors = lineage.actorsOn(outline);
  return actors.length === 0 || actors.some(({ ends }) => ends)
    ? 'identifier: was cancelled before it arrived'
    : 'sent: is earlier than what has since replaced its references';
}

/** What the poster should know of a document that went out. */
export function remarkOn(arrival: Arrival, family: Family, isFollowup: boolean): string | undefined {
  const { alert, outline } = arrival;
  if (!isFollowup)
    return alert.msgType === 'Update'
      ? 'references: name no alert that is in force here, so it is sent as a new one'
      : undefined;
  if (!outline.replaces) {
    const isMute = hasExpired(arrival) && arrival.blocks.every(({ facts }) => facts.ending?.isMute);
    return isMute
      ? 'expires: has passed, so people are told only that what it references is withdrawn'
      : undefined;
  }
  if (isHead(arrival, family) || outline.hazards.length === 0) return undefined;
  return `${causeOfSilence(arrival, family)}, so it only takes the place of what it references`;
}
