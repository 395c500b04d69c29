import { differenceOf, isPlaced } from './area-difference';
import type { Block } from './blocks';
import { Lineage, Outline, overlap } from './lineage';

export interface ReadDocument extends Outline {
  blocks: Block[];
  isCancel: boolean;
}

function areConcurrent({ facts: one }: Block, { facts: other }: Block): boolean {
  const beginsInTime = (a: typeof one, b: typeof one): boolean =>
    (a.onset ?? -Infinity) < (b.until ?? Infinity);
  return beginsInTime(one, other) && beginsInTime(other, one);
}

/** Translations have the same areas, which are taken away once. */
function distinctByAreas(blocks: Block[]): Block[] {
  return [...new Map(blocks.map((block) => [JSON.stringify(block.info.areas), block])).values()];
}

function without(block: Block, other: Block): Block | undefined {
  const [own, theirs] = [block.info.areas, other.info.areas];
  if (!own.some(isPlaced) && (other.role === 'end' || !theirs.some(isPlaced))) return undefined;
  if (!own.some(isPlaced)) return block;
  if (!theirs.some(isPlaced)) {
    if (other.role !== 'end') return block;
    // It may still call some of the areas by their names.
    const areas = own.filter(({ areaDesc }) => !theirs.some((area) => area.areaDesc === areaDesc));
    return areas.length < own.length && areas.length > 0
      ? { ...block, info: { ...block.info, areas } }
      : undefined;
  }
  const { areas, except } = differenceOf(own, theirs, overlap(block.eventKeys, other.eventKeys));
  if (!areas.some(isPlaced)) return undefined;
  return { ...block, info: { ...block.info, areas }, except: [...block.except, ...except] };
}

/** The blocks of `actor` that end `block`, or take its place, within their own areas. */
function blocksAgainst(block: Block, warning: Outline, actor: ReadDocument, lineage: Lineage): Block[] {
  const [isLater, isReferenced] = [actor.sent > warning.sent, actor.ends && lineage.isFor(actor, warning)];
  const { hazard, isCoded } = block.facts;
  return actor.blocks.filter((other) => {
    if (other.eventKeys.length > 0 && block.eventKeys.length > 0)
      return overlap(other.eventKeys, block.eventKeys) && (isLater || (isReferenced && other.role === 'end'));
    if (other.role === 'warning')
      return isLater && other.facts.hazard === hazard && areConcurrent(block, other);
    if (other.role !== 'end' || !isReferenced) return false;
    if (other.facts.hazard === hazard) return true;
    // An end may call the event by another name. It does not end one hazard by naming another.
    const namesAnother = lineage.outlines.some(({ hazards }) => hazards.includes(other.facts.hazard));
    return !namesAnother && (actor.isCancel || !isCoded || !other.facts.isCoded);
  });
}

/** What is left of a warning that nothing replaces, after `lineage.actorsOn` it. Expiry is not looked at. */
export function remainderOf(warning: ReadDocument, actors: ReadDocument[], lineage: Lineage): Block[] {
  if (actors.some((actor) => actor.blocks.length === 0 && lineage.isFor(actor, warning))) return [];
  return warning.blocks.flatMap((block) => {
    if (block.role !== 'warning') return [];
    const others = actors.flatMap((actor) => distinctByAreas(blocksAgainst(block, warning, actor, lineage)));
    return others.reduce<Block | undefined>((left, other) => left && without(left, other), block) ?? [];
  });
}
