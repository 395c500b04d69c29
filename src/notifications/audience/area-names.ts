import { CodeKey, countryNamedBy, setOf } from '../../matching/codes';
import type { AreaGroup } from '../../matching/finest-shapes';
import type { AlertPlace, Area } from '../../matching/places';
import type { BulletinArea } from '../../rendering/bulletin';
import type { Gazetteer } from '../../towns/gazetteer';
import { Locality, localityOf } from '../../towns/locality';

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

/** A message could show it only by its coordinates. */
export function isNameless({ name, geocode }: Area): boolean {
  return !name && !geocode;
}

function localityOnce({ shape }: AlertPlace, towns: Gazetteer): BulletinArea['locality'] {
  let known: { locality?: Locality } | undefined;
  return () => (known ??= { locality: shape && localityOf(shape, towns) }).locality;
}

/** An element's areas as messages name them. Someone in one county of forty reads the name of that one. */
export function describeAreas(
  groups: AreaGroup[],
  places: AlertPlace[],
  names: Names,
  towns?: Gazetteer,
): BulletinArea[] {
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
        locality: towns && isNameless(area) ? localityOnce(places[index], towns) : undefined,
      };
    }
  }
  return areas;
}
