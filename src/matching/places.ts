import type { Geometry } from 'geojson';
import { CodeKey, Geocode, lineageOf, setOf, strictlyContains } from './codes';
import { Effort } from './effort';
import { Box } from './geometry/box';
import { BoxIndex } from './geometry/box-index';
import { Shape } from './geometry/shape';
import { comparableKey } from './us-counties';

/** An area as it is stored: a code, a geometry or both. */
export interface Area {
  name?: string;
  geocode?: Geocode;
  geometry?: Geometry;
  /** Areas of one element with the same number describe one place, and the finest of their shapes decides. */
  group?: number;
}

/** An area as it is compared. Its outline is its own geometry, or else the registered shape of its code. */
export interface Place {
  code?: CodeKey;
  hasGeometry: boolean;
  /** The outline's box. Absent if there is no outline. */
  box?: Box;
  /** The outline. A subscriber's is loaded only if its box does not settle the matter. */
  shape?: Shape;
  /** It has no outline, since a finer one of its group stands for it. */
  isNarrowed?: boolean;
  groupCodes?: GroupCodes;
}

/** The codes of a group of areas, as they are compared. */
export interface GroupCodes {
  keys: ReadonlySet<CodeKey>;
  /** The sets in which the group names every code that it is meant for. */
  sets: ReadonlySet<string>;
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

/** The group names codes of this one's set, and none around it. So those codes decide, and no outline does. */
function isLeftToCodes(code: CodeKey, { keys, sets }: GroupCodes): boolean {
  return sets.has(setOf(code)) && !lineageOf(code).some((outer) => outer !== code && keys.has(outer));
}

/** Whether an alert's area touches a subscriber's, by the first rule that applies. */
export function touches(
  subscribed: Place,
  alerted: Place,
  effort = new Effort(),
): boolean | typeof SHAPE_NEEDED {
  // A precise polygon is not widened by the country code beside it.
  if (subscribed.hasGeometry && alerted.hasGeometry) return outlinesMeet(subscribed, alerted, effort);

  if (!subscribed.code) return outlinesMeet(subscribed, alerted, effort);

  // Codes of one set are compared as codes, or neighbours would match through their common border.
  const [own, theirs] = [comparableKey(subscribed.code), alerted.code && comparableKey(alerted.code)];
  if (theirs && setOf(own) === setOf(theirs)) {
    if (!strictlyContains(theirs, own)) return lineageOf(theirs).includes(own);
    const isDrawnFiner = alerted.hasGeometry || alerted.isNarrowed;
    return isDrawnFiner && subscribed.box ? outlinesMeet(subscribed, alerted, effort) : true;
  }
  if (!subscribed.hasGeometry && alerted.groupCodes && isLeftToCodes(own, alerted.groupCodes)) return false;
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
      const key = comparableKey(place.code);
      append(this.byCode, key, place);
      for (const code of lineageOf(key)) append(this.byEnclosingCode, code, place);
    }
  }

  get searchBoxes(): Box[] {
    return [...new Set(this.all.map(({ shape }) => shape))].flatMap((shape) => shape?.searchBoxes ?? []);
  }

  get codes(): CodeKey[] {
    return [...new Set(this.all.flatMap(({ code }) => code ?? []))];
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
    const key = comparableKey(code);
    const enclosing = lineageOf(key).flatMap((ancestor) => this.byCode.get(ancestor) ?? []);
    return [...new Set([...byBox, ...enclosing, ...(this.byEnclosingCode.get(key) ?? [])])];
  }
}

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
