import { CodeKey, isHierarchical, setOf, US_HIERARCHY } from './codes';
import { AreaGroup, choiceIn, Shaped } from './finest-shapes';
import { Shape } from './geometry/shape';
import type { AlertPlace, GroupCodes } from './places';
import { comparableKey } from './us-counties';

/** Their issuers list every county or zone that a polygon is meant for. */
const EXHAUSTIVE_SETS = [US_HIERARCHY, 'UGC'];

/** What is known of codes' shapes. Those that decide nothing need not be loaded. */
export interface KnownShapes extends Shaped {
  get(key: CodeKey): { shape?: Shape } | undefined;
}

function isPlaceable(key: CodeKey, known: Shaped): boolean {
  return known.has(key) || isHierarchical(key);
}

function groupCodesOf({ members, bareKeys, isDrawn }: AreaGroup, known: Shaped): GroupCodes | undefined {
  if (members.length === 1) return undefined;
  const keys = new Set(bareKeys.map(comparableKey));
  const sets = [...new Set([...keys].map(setOf))];
  if (!isDrawn) return { keys, sets: new Set(sets) };
  // A polygon may reach past the codes beside it. They overrule it only if they are all that it is known by.
  const placeable = new Set(bareKeys.filter((key) => isPlaceable(key, known)).map(setOf));
  const overrules = (set: string): boolean =>
    EXHAUSTIVE_SETS.includes(set) || (placeable.size === 1 && placeable.has(set));
  return { keys, sets: new Set(sets.filter(overrules)) };
}

/** One place for each of an element's areas, in their order. In each group, only the finest have an outline. */
export function placesOf(groups: readonly AreaGroup[], element: number, known: KnownShapes): AlertPlace[] {
  const places = groups.flatMap((group) => {
    const { outlined, narrowed } = choiceIn(group, known);
    const groupCodes = groupCodesOf(group, known);
    return group.members.map(({ area: { geometry }, index, key }): AlertPlace => {
      const registered = key && outlined.has(key) ? known.get(key)?.shape : undefined;
      const shape = geometry ? new Shape(geometry) : registered;
      const isNarrowed = key !== undefined && !geometry && narrowed.has(key);
      const hasGeometry = geometry !== undefined || (group.isDrawn && isNarrowed && isPlaceable(key, known));
      return { element, area: index, code: key, hasGeometry, shape, box: shape?.box, isNarrowed, groupCodes };
    });
  });
  return places.sort((a, b) => a.area - b.area);
}
