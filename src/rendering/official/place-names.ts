import type { BulletinArea } from '../bulletin';

/** An `areaDesc` is required, so agencies fill it with these. */
const PLACEHOLDER = /^(?:polygon(?:al event area)?|circle)$/i;
/** A shape without a name is called by the block's other names, unless the reader would have to search them. */
const MOST_NAMES_BORROWED = 5;
const COUNTY = /^[A-Z]{2}C(\d{3})$/;

/** One `areaDesc` may list a place for each of its UGC codes, in their order. SAME codes of counties follow them. */
function partsByArea(name: string, areas: BulletinArea[]): [BulletinArea, string][] {
  const parts = name.split('; ');
  const [ugc, same] = ['UGC', 'SAME'].map((type) => areas.filter(({ geocode }) => geocode?.type === type));
  if (parts.length !== ugc.length || name.endsWith('…')) return [];
  const follows =
    same.length === ugc.length &&
    same.every(
      ({ geocode }, at) => geocode?.value.slice(-3) === COUNTY.exec(ugc[at].geocode?.value ?? '')?.[1],
    );
  return [...ugc, ...(follows ? same : [])].map((area, at) => [area, parts[at % parts.length]]);
}

/** What the public calls the areas of one block. */
export class PlaceNames {
  private readonly ownNames: Map<BulletinArea, string>;
  private all?: string[];

  constructor(private readonly areas: BulletinArea[]) {
    const lists = new Map<string, BulletinArea[]>();
    for (const area of areas) {
      if (!area.name?.includes('; ')) continue;
      const list = lists.get(area.name) ?? [];
      lists.set(area.name, list);
      list.push(area);
    }
    this.ownNames = new Map([...lists].flatMap(([name, list]) => partsByArea(name, list)));
  }

  /** Of the areas at these positions, or else of all. Each name is given once. */
  of(positions?: number[]): string[] {
    const own = this.namesOf(positions?.map((position) => this.areas[position]) ?? []);
    if (own.length > 0) return own;
    this.all ??= this.namesOf(this.areas);
    return positions && this.all.length > MOST_NAMES_BORROWED ? [] : this.all;
  }

  private namesOf(areas: BulletinArea[]): string[] {
    const names = areas.flatMap((area) => this.ownNames.get(area) ?? area.name?.split('; ') ?? []);
    return [...new Set(names)].filter((name) => !PLACEHOLDER.test(name));
  }
}
