import type { Geometry } from 'geojson';
import { CodeKey, Geocode, lineageOf, setOf, strictlyContains } from './codes';
import { Effort } from './effort';
import { Box } from './geometry/box';
import { BoxIndex } from './geometry/box-index';
import { Shape } from './geometry/shape';

/** An area as it is stored: a code, a geometry or both. */
export interface Area {
  name?: string;
  geocode?: Geocode;
  geometry?: Geometry;
}

/** An area as it is compared. Its outline is its own geometry, or else the registered shape of its code. */
export interface Place {
  code?: CodeKey;
  hasGeometry: boolean;
  /** The outline's box. Absent if there is no outline. */
  box?: Box;
  /** The outline. A subscriber's is loaded only if its box does not settle the matter. */
  shape?: Shape;
}

export interface AlertPlace extends Place {
  element: number;
  /** Its index among the element's areas. */
  area: number;
}

export const SHAPE_NEEDED = Symbol('shape needed');

function outlinesMeet(subscribed: Place, { shape }: Place, effort: Effort): boolean | typeof SHAPE_NEEDED {
  if (!subscribed.box || !shape) return false;
  if (subscribed.shape) return shape.intersects(subscribed.shape, effort);
  const location = shape.locate(subscribed.box, effort);
  return location === 'boundary' ? SHAPE_NEEDED : location === 'inside';
}

/** Whether an alert's area touches a subscriber's, by the first rule that applies. */
export function touches(
  subscribed: Place,
  alerted: Place,
  effort = new Effort(),
): boolean | typeof SHAPE_NEEDED {
  // A precise polygon is not widened by the country code beside it.
  if (subscribed.hasGeometry && alerted.hasGeometry) return outlinesMeet(subscribed, alerted, effort);

  // Codes of one set are compared as codes, or neighbours would match through their common border.
  if (subscribed.code && alerted.code && setOf(subscribed.code) === setOf(alerted.code)) {
    if (!strictlyContains(alerted.code, subscribed.code))
      return lineageOf(alerted.code).includes(subscribed.code);
    return alerted.hasGeometry && subscribed.box ? outlinesMeet(subscribed, alerted, effort) : true;
  }
  return outlinesMeet(subscribed, alerted, effort);
}

/** An alert's areas, indexed so that a subscriber's area is compared with only the few that could touch it. */
export class AlertPlaces {
  private readonly outlined: { place: AlertPlace; box: Box }[];
  private readonly boxIndex: BoxIndex;
  private readonly byCode = new Map<CodeKey, AlertPlace[]>();
  /** Under each code, the places at or inside it. */
  private readonly byEnclosingCode = new Map<CodeKey, AlertPlace[]>();

  constructor(readonly all: AlertPlace[]) {
    this.outlined = all.flatMap((place) => (place.box ? [{ place, box: place.box }] : []));
    this.boxIndex = new BoxIndex(this.outlined.length, (index) => this.outlined[index].box);
    for (const place of all) {
      if (!place.code) continue;
      append(this.byCode, place.code, place);
      for (const code of lineageOf(place.code)) append(this.byEnclosingCode, code, place);
    }
  }

  get searchBoxes(): Box[] {
    return [...new Set(this.all.map(({ shape }) => shape))].flatMap((shape) => shape?.searchBoxes ?? []);
  }

  get codes(): CodeKey[] {
    return [...this.byCode.keys()];
  }

  touching(subscribed: Place, effort = new Effort()): AlertPlace[] | typeof SHAPE_NEEDED {
    const touched: AlertPlace[] = [];
    const near = this.near(subscribed);
    if (!effort.spend(near.length)) return near;
    for (const place of near) {
      const verdict = touches(subscribed, place, effort);
      if (verdict === SHAPE_NEEDED) return SHAPE_NEEDED;
      if (verdict) touched.push(place);
    }
    return touched;
  }

  private near({ box, code }: Place): AlertPlace[] {
    const byBox = box ? this.boxIndex.search(box).map((index) => this.outlined[index].place) : [];
    if (!code) return byBox;
    const enclosing = lineageOf(code).flatMap((ancestor) => this.byCode.get(ancestor) ?? []);
    return [...new Set([...byBox, ...enclosing, ...(this.byEnclosingCode.get(code) ?? [])])];
  }
}

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
