import { CodeKey, keyOf, lineageOf, setOf } from './codes';
import type { Area } from './places';
import { comparableKey } from './us-counties';

/**
 * Of subscribers' codes that have no shape, those that an alert's areas may touch unnoticed: none matches it as a
 * code, and one of them has no code of its set. Areas of one group or name are one place under several codes.
 */
export function undecidedCodes(
  shapeless: readonly CodeKey[],
  elements: readonly { areas?: readonly Area[] }[],
): CodeKey[] {
  const places = new Set<unknown>();
  const placesBySet = new Map<string, Set<unknown>>();
  const alerted = new Set<CodeKey>();
  for (const [element, { areas = [] }] of elements.entries()) {
    for (const area of areas) {
      const place = area.group === undefined ? (area.name ?? area) : `${element}\n${area.group}`;
      places.add(place);
      const given = area.geocode && keyOf(area.geocode);
      if (!given) continue;
      const key = comparableKey(given);
      alerted.add(key);
      placesBySet.set(setOf(key), (placesBySet.get(setOf(key)) ?? new Set()).add(place));
    }
  }
  const enclosing = new Set([...alerted].flatMap(lineageOf));
  return shapeless.filter((given) => {
    const code = comparableKey(given);
    return (
      (placesBySet.get(setOf(code))?.size ?? 0) < places.size &&
      !enclosing.has(code) &&
      !lineageOf(code).some((outer) => alerted.has(outer))
    );
  });
}
