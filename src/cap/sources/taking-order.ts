import type { CapAlert, Identity } from '../document/cap-alert';
import { blocksIn } from '../intake/life/blocks';
import { Outline, outlineOf, overlap } from '../intake/life/lineage';

const RANKS = { end: 0, warning: 1, replaced: 2, lateEnd: 3 };

function hasExpired({ msgType, infos }: CapAlert, now: number): boolean {
  return msgType === 'Update' && infos.every(({ expires }) => expires && Date.parse(expires) <= now);
}

/** The identifiers of what is held, and of the alerts that lead back to it. */
function chainsFrom(held: Identity[], outlines: Outline[]): Set<string> {
  const chained = new Set(held.map(({ identifier }) => identifier));
  for (const { identifier, links } of outlines.toSorted((a, b) => a.sent - b.sent))
    if (links.some((link) => chained.has(link.identifier))) chained.add(identifier);
  return chained;
}

/**
 * Oldest first, but so that nobody is sent what the same poll takes back. The intake does not send an alert whose
 * successor it has. So ends go before all else, and an alert goes after its Update, unless it links that to one of the
 * alerts `held` in force.
 *
 * An end that takes back nothing of this poll goes last if the poll warns of its hazard anew, so that it is no all-clear to those whom that covers.
 */
export function inTakingOrder<T extends { alert: CapAlert }>(
  readings: T[],
  held: Identity[],
  now = Date.now(),
): T[] {
  const all = readings.map((reading) => {
    const blocks = blocksIn(reading.alert, now);
    const ended = blocks.flatMap(({ role, facts }) => (role === 'end' ? facts.hazard : []));
    return { reading, ended, outline: outlineOf('', reading.alert, blocks) };
  });
  const warnings = all.flatMap(({ outline }) => (outline.ends || !outline.replaces ? [] : outline));
  const identifiers = new Set(all.map(({ outline }) => outline.identifier));
  const hazards = new Set(warnings.flatMap((warning) => warning.hazards));
  const replaced = new Set(
    readings.flatMap(({ alert }) => alert.references.map(({ identifier }) => identifier)),
  );
  const chained = chainsFrom(
    held,
    all.map(({ outline }) => outline),
  );
  const takesBack = ({ links, eventKeys, sent }: Outline): boolean =>
    links.some(({ identifier }) => identifiers.has(identifier)) ||
    (eventKeys.length > 0 && warnings.some((one) => one.sent < sent && overlap(one.eventKeys, eventKeys)));
  const rankOf = ({ reading: { alert }, ended, outline }: (typeof all)[number]): number => {
    if (outline.ends)
      return ended.some((hazard) => hazards.has(hazard)) && !takesBack(outline) ? RANKS.lateEnd : RANKS.end;
    if (hasExpired(alert, now)) return RANKS.end;
    return replaced.has(alert.identifier) && !chained.has(alert.identifier) ? RANKS.replaced : RANKS.warning;
  };
  return all
    .map((one) => ({ ...one, rank: rankOf(one) }))
    .sort(
      (a, b) => a.rank - b.rank || (a.outline.sent - b.outline.sent) * (a.rank === RANKS.replaced ? -1 : 1),
    )
    .map(({ reading }) => reading);
}
