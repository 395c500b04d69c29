import Flatbush from 'flatbush';
import { foldWords } from '../platform/text/fold';
import { rowsWith, textAt, TownTable } from './town-table';

export interface Town {
  /** GeoNames' id. */
  id: number;
  name: string;
  country: string;
  region?: string;
  longitude: number;
  latitude: number;
  population: number;
}

export interface Neighbour {
  name: string;
  km: number;
}

interface Near {
  row: number;
  km: number;
}

type Position = [longitude: number, latitude: number];

const KM_A_DEGREE = 111.2;
const RADIAN = Math.PI / 180;
/** A landmark is a town that people from further away have heard of. */
const LANDMARK = { leastPopulation: 20_000, timesLarger: 3, withinKm: 150 };

/** Good to a percent over the few hundred kilometres that it is used for. */
export function kmBetween([x, y]: Position, [otherX, otherY]: Position): number {
  return KM_A_DEGREE * Math.hypot((x - otherX) * Math.cos(((y + otherY) / 2) * RADIAN), y - otherY);
}

/** Finds towns by name and by position. Every answer depends on the list alone, so all processes agree. */
export class Gazetteer {
  private readonly index: Flatbush;

  constructor(private readonly table: TownTable) {
    this.index = Flatbush.from(table.index);
  }

  byId(id: number): Town | undefined {
    const row = this.table.ids.indexOf(id);
    return row < 0 ? undefined : this.townAt(row);
  }

  /** Towns with a word that begins as typed: those of `homeCountry` first, then whole names, then the larger. */
  search(typed: string, limit: number, homeCountry?: string): Town[] {
    const words = foldWords(typed);
    if (!words) return [];
    const { spellings, labels } = this.table;
    const ranks: number[][] = [[], [], [], []];
    for (const row of rowsWith(spellings, words)) {
      const names = `${textAt(spellings, row)}\t`;
      if (!names.includes(`\t${words}`) && !names.includes(` ${words}`)) continue;
      const isAbroad = !homeCountry || !textAt(labels, row).includes(`\t${homeCountry}\t`);
      const rank = ranks[(isAbroad ? 2 : 0) + (names.includes(`\t${words}\t`) ? 0 : 1)];
      if (rank.length < limit) rank.push(row);
    }
    return ranks
      .flat()
      .slice(0, limit)
      .map((row) => this.townAt(row));
  }

  /** A much larger town nearby, which tells a town from its namesakes. */
  landmarkOf({ longitude, latitude, population }: Town): Neighbour | undefined {
    const least = Math.max(LANDMARK.leastPopulation, LANDMARK.timesLarger * population);
    // A city is better known than its suburb, which may be a little nearer.
    const remoteness = ({ row, km }: Near): number => km / Math.cbrt(this.table.populations[row]);
    const best = this.around([longitude, latitude], LANDMARK.withinKm, least)
      .sort((one, other) => remoteness(one) - remoteness(other))
      .at(0);
    return best && { name: this.townAt(best.row).name, km: Math.max(1, Math.round(best.km)) };
  }

  nearest(position: Position, withinKm: number): Town | undefined {
    const nearest = this.around(position, withinKm).at(0);
    return nearest && this.townAt(nearest.row);
  }

  /** The largest town in a box that `accepts` its position. Only the `mostTried` largest are asked about. */
  largestIn(
    [west, south, east, north]: readonly number[],
    accepts: (position: Position) => boolean,
    mostTried: number,
  ): Town | undefined {
    const rows = Uint32Array.from(this.index.search(west, south, east, north)).sort();
    const row = rows.subarray(0, mostTried).find((one) => accepts(this.positionAt(one)));
    return row === undefined ? undefined : this.townAt(row);
  }

  /** Nearest first. */
  private around([x, y]: Position, withinKm: number, leastPopulation = 0): Near[] {
    const height = withinKm / KM_A_DEGREE;
    const width = height / Math.max(0.05, Math.cos(y * RADIAN));
    return this.index
      .search(
        x - width,
        y - height,
        x + width,
        y + height,
        (row) => this.table.populations[row] >= leastPopulation,
      )
      .map((row) => ({ row, km: kmBetween([x, y], this.positionAt(row)) }))
      .filter(({ km }) => km <= withinKm)
      .sort((one, other) => one.km - other.km || one.row - other.row);
  }

  private positionAt(row: number): Position {
    return [this.table.positions[2 * row], this.table.positions[2 * row + 1]];
  }

  private townAt(row: number): Town {
    const [name, country, region] = textAt(this.table.labels, row).split('\t');
    const [longitude, latitude] = this.positionAt(row).map((degrees) => Number(degrees.toFixed(4)));
    const [id, population] = [this.table.ids[row], this.table.populations[row]];
    return { id, name, country, region: region || undefined, longitude, latitude, population };
  }
}
