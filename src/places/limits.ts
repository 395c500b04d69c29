export const PLACE_LIMITS = {
  places: 20_000,
  radiusKm: 500,
  /** Of a code's outline that is still sent to a map. */
  outlineBytes: 1_000_000,
  townsFound: 10,
} as const;
