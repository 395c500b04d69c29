import { CodeKey, countryNamedBy, setOf } from '../../matching/codes';
import type { AreaGroup } from '../../matching/finest-shapes';
import type { AlertPlace } from '../../matching/places';
import type { BulletinArea } from '../../rendering/bulletin';

type Names = ReadonlyMap<CodeKey, { name?: string | null }>;

/** The sets of which several codes share one name. Such a name is a list of them, or that of a region around them. */
function listedSetsOf({ members }: AreaGroup): Set<string> {
  const [seen, listed] = [new Set<string>(), new Set<string>()];
  for (const { key, area } of members) {
    if (!key) continue;
    const named = `${setOf(key)}:${area.name}`;
    if (seen.has(named)) listed.add(setOf(key));
    seen.add(named);
  }
  return listed;
}

/** An element's areas as messages name them. Someone in one county of forty reads the name of that one. */
export function describeAreas(groups: AreaGroup[], places: AlertPlace[], names: Names): BulletinArea[] {
  const areas = new Array<BulletinArea>(places.length);
  for (const group of groups) {
    const listed = listedSetsOf(group);
    for (const { area, index, key } of group.members) {
      const registered = (key && !area.geometry ? names.get(key)?.name : undefined) ?? undefined;
      areas[index] = {
        name: key && listed.has(setOf(key)) ? (registered ?? area.name) : (area.name ?? registered),
        geocode: area.geocode,
        country: key && countryNamedBy(key),
        box: area.geometry && places[index].box,
      };
    }
  }
  return areas;
}
