import { CodeKey, countryNamedBy, keyOf, setOf } from './codes';
import type { Area } from './places';

/** A zone of fire weather may share its UGC code with a forecast zone that lies elsewhere. */
export const FIRE_ZONE_TYPE = 'UGC_FIRE';

/** For each set, the finer ones by which agencies name the same area. Of other sets nothing is assumed. */
const FINER_SETS = new Map([
  ['SAME', ['UGC', FIRE_ZONE_TYPE]],
  ['FIPS6', ['UGC', FIRE_ZONE_TYPE]],
  ['NUTS3', ['EMMA_ID']],
  ['NUTS2', ['EMMA_ID', 'NUTS3']],
  ['FIPS', ['EMMA_ID']],
  ['CISORP', ['EMMA_ID']],
]);

export interface Shaped {
  has(key: CodeKey): boolean;
}

export interface ShapeChoice {
  /** The codes whose shapes together are the area. */
  outlined: Set<CodeKey>;
  /** The codes that give way to finer ones. */
  narrowed: Set<CodeKey>;
}

/**
 * Chooses among the codes that describe one area. A set gives way to a finer one only if every code of the finer one
 * has a shape, so that nobody in a zone without one is missed.
 */
export function finestShapes(keys: readonly CodeKey[], shaped: Shaped): ShapeChoice {
  const all = new Set(keys);
  const hasOutline = (key: CodeKey): boolean =>
    shaped.has(key) && !(key.startsWith('UGC:') && all.has(`${FIRE_ZONE_TYPE}${key.slice('UGC'.length)}`));
  const complete = new Set(keys.filter((key) => !countryNamedBy(key)).map(setOf));
  for (const key of keys) if (!hasOutline(key) || countryNamedBy(key)) complete.delete(setOf(key));

  const narrowed = new Set(
    keys.filter((key) =>
      countryNamedBy(key) ? complete.size > 0 : FINER_SETS.get(setOf(key))?.some((set) => complete.has(set)),
    ),
  );
  return { narrowed, outlined: new Set(keys.filter((key) => hasOutline(key) && !narrowed.has(key))) };
}

/** The areas of one element that describe the same place. */
export interface AreaGroup {
  /** Each with its index among the element's areas. */
  members: { area: Area; index: number; key?: CodeKey }[];
  /** The codes that have no geometry beside them. */
  bareKeys: CodeKey[];
  isDrawn: boolean;
}

/** An area with no `group` makes one by itself. */
export function groupsOf(areas: readonly Area[]): AreaGroup[] {
  const groups = new Map<number | string, AreaGroup>();
  for (const [index, area] of areas.entries()) {
    const id = area.group ?? `area ${index}`;
    const group = groups.get(id) ?? { members: [], bareKeys: [], isDrawn: false };
    groups.set(id, group);
    const key = area.geocode && keyOf(area.geocode);
    group.members.push({ area, index, key });
    if (area.geometry) group.isDrawn = true;
    else if (key) group.bareKeys.push(key);
  }
  return [...groups.values()];
}

export function bareKeysOf(groups: readonly AreaGroup[]): CodeKey[] {
  return [...new Set(groups.flatMap(({ bareKeys }) => bareKeys))];
}

/** A geometry is finer than any code. */
export function choiceIn({ bareKeys, isDrawn }: AreaGroup, shaped: Shaped): ShapeChoice {
  return isDrawn ? { outlined: new Set(), narrowed: new Set(bareKeys) } : finestShapes(bareKeys, shaped);
}

/** The codes whose shapes decide who is in these groups. */
export function outlinedKeysOf(groups: readonly AreaGroup[], shaped: Shaped): CodeKey[] {
  return [...new Set(groups.flatMap((group) => [...choiceIn(group, shaped).outlined]))];
}
