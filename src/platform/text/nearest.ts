import leven from 'leven';

const FEWEST_SLIPS_ALLOWED = 2;
const SHORTEST_ABBREVIATION = 4;

function lettersOf(name: string): string {
  return Array.from(name).sort().join('');
}

function slipsBetween(given: string, known: string): number {
  const slips = leven(given, known);
  // Two letters that changed places are one slip of the fingers.
  if (slips === 2 && lettersOf(given) === lettersOf(known)) return 1;
  const abbreviates = given.length >= SHORTEST_ABBREVIATION && known.startsWith(given);
  return abbreviates ? Math.min(slips, FEWEST_SLIPS_ALLOWED) : slips;
}

/** The known name that a misspelt one most likely stands for, if any is near. */
export function nearestName(given: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let fewest = Math.max(FEWEST_SLIPS_ALLOWED, Math.floor(given.length / 4)) + 1;
  for (const name of known) {
    const slips = slipsBetween(given.toLowerCase(), name.toLowerCase());
    if (slips < Math.min(fewest, given.length)) [nearest, fewest] = [name, slips];
  }
  return nearest;
}
