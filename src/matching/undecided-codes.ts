import { CodeKey, keyOf, lineageOf, setOf } from './codes';
import type { Area } from './places';

/**
 * Of subscribers' codes that have no shape, those that an alert's areas may touch unnoticed: none matches it as a
 * code, and one of them has no code of its set. Areas of one name are one place under several codes.
 */
export function undecidedCodes(shapeless: readonly CodeKey[], areas: readonly Area[]): CodeKey[] {
  const places = new Set<unknown>();
  const placesBySet = new Map<string, Set<unknown>>();
  const alerted = new Set<CodeKey>();
  for (const area of areas) {
    const place = area.name ?? area;
    places.add(place);
    const key = area.geocode && keyOf(area.geocode);
    if (!key) continue;
    alerted.add(key);
    placesBySet.set(setOf(key), (placesBySet.get(setOf(key)) ?? new Set()).add(place));
  }
  const enclosing = new Set([...alerted].flatMap(lineageOf));
  return shapeless.filter(
    (code) =>
      (placesBySet.get(setOf(code))?.size ?? 0) < places.size &&
      !enclosing.has(code) &&
      !lineageOf(code).some((outer) => alerted.has(outer)),
  );
}
