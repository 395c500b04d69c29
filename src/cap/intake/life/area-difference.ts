import { Shape } from '../../../matching/geometry/shape';
import type { CapArea, CapPair } from '../../document/cap-alert';
import { isDrawn, isHole } from '../area-codes';
import { coarseSetsOf, singleCodesOf } from './conventions';

/** What is left of some areas. Where that cannot be said as areas, `except` has what no longer counts of them. */
export interface Difference {
  areas: CapArea[];
  except: CapArea[];
}

type CodesBySet = Map<string, Set<string>>;

function codesIn(areas: CapArea[]): CapPair[] {
  return singleCodesOf(areas.flatMap(({ geocodes }) => geocodes)).filter((pair) => !isHole(pair));
}

function bySet(codes: CapPair[]): CodesBySet {
  const sets: CodesBySet = new Map();
  for (const { valueName, value } of codes)
    sets.set(valueName, (sets.get(valueName) ?? new Set<string>()).add(value.toUpperCase()));
  return sets;
}

export function isPlaced(area: CapArea): boolean {
  return isDrawn(area) || codesIn([area]).length > 0;
}

export function isExact(areas: CapArea[]): boolean {
  const codes = codesIn(areas);
  const coarse = coarseSetsOf(codes);
  return !codes.some(({ valueName }) => coarse.includes(valueName));
}

function holesOf({ geocodes }: CapArea): string[] {
  return geocodes.filter(isHole).map(({ value }) => value);
}

/** Each shape as a text, the same wherever its ring begins. */
function outlinesOf(area: CapArea): string[] {
  const rings = area.polygons.map((ring) => [...new Set(ring.map(String))].sort());
  return [...rings, ...area.circles].map((shape) => JSON.stringify([shape, holesOf(area)]));
}

function shapeOf(rings: CapArea['polygons']): Shape {
  return new Shape({ type: 'MultiPolygon', coordinates: rings.map((ring) => [ring]) });
}

function asArea(geocodes: CapPair[]): CapArea {
  return { areaDesc: '', polygons: [], circles: [], geocodes };
}

/** The areas that are taken away, read once. */
class Subtrahend {
  private readonly codes: CodesBySet;
  private readonly coarse: string[];
  private readonly outlines: Set<string>;
  private readonly names: Set<string>;
  private readonly drawn: CapArea[];
  /** All of it, without the codes that reach further. */
  private readonly whole: CapArea[];
  private readonly coded: CapArea;
  private solid?: Shape;

  constructor(
    areas: CapArea[],
    private readonly isIssuedByCode: boolean,
  ) {
    const codes = codesIn(areas);
    const isFine = ({ valueName }: CapPair): boolean => !this.coarse.includes(valueName);
    this.codes = bySet(codes);
    this.coarse = coarseSetsOf(codes);
    this.outlines = new Set(areas.flatMap(outlinesOf));
    this.names = new Set(areas.flatMap(({ areaDesc }) => areaDesc.split('; ')));
    this.drawn = areas.filter(isDrawn);
    this.coded = asArea(codes.filter(isFine));
    this.whole = [...this.drawn, asArea(codesIn(areas.filter((area) => !isDrawn(area))).filter(isFine))];
  }

  from(area: CapArea): Difference {
    if (!isPlaced(area)) return { areas: this.names.has(area.areaDesc) ? [] : [area], except: [] };
    const own = bySet(codesIn([area]));
    const shared = [...own].flatMap(([set, codes]) => {
      const theirs = this.codes.get(set);
      return theirs
        ? { set, size: codes.size, hits: [...codes].filter((code) => theirs.has(code)).length }
        : [];
    });
    if (shared.length === 0) return this.byOutline(area, this.whole);
    if (shared.some(({ hits }) => hits === 0)) return { areas: [area], except: [] };

    // A set with fewer codes is coarser, and one of its codes may hold both what ends and what goes on.
    const fine = shared.filter(({ set }) => !this.coarse.includes(set));
    if (fine.length === 0) return this.byOutline(area, this.whole);
    const most = Math.max(...fine.map(({ size }) => size));
    const finest = fine.filter(({ size }) => size === most);
    const fewestHits = Math.min(...finest.map(({ hits }) => hits));
    if (fewestHits === most) {
      // Two polygons may lie side by side under the same code.
      const isByOutline = isDrawn(area) && this.drawn.length > 0 && !this.isIssuedByCode;
      return isByOutline ? this.byOutline(area, this.drawn) : { areas: [], except: [] };
    }
    // Only the codes count here, since a cancellation for one county may carry the polygon that remains.
    const sets = finest.filter(({ hits }) => hits === fewestHits).map(({ set }) => set);
    const geocodes = singleCodesOf(area.geocodes).filter(
      ({ valueName, value }) =>
        !sets.includes(valueName) || !this.codes.get(valueName)?.has(value.toUpperCase()),
    );
    const names = area.areaDesc.split('; ').filter((name) => !this.names.has(name));
    const gone = asArea(this.coded.geocodes.filter(({ valueName }) => sets.includes(valueName)));
    return {
      areas: [{ ...area, geocodes, areaDesc: names.join('; ') || area.areaDesc }],
      except: isDrawn(area) || own.size > sets.length ? [gone] : [],
    };
  }

  private surrounds(rings: CapArea['polygons']): boolean {
    if (rings.length === 0) return false;
    if (!this.solid) {
      const own = this.drawn.flatMap((area) => (holesOf(area).length > 0 ? [] : area.polygons));
      if (own.length === 0) return false;
      this.solid = shapeOf(own);
    }
    return this.solid.locate(shapeOf(rings).box) === 'inside';
  }

  private byOutline(area: CapArea, except: CapArea[]): Difference {
    if (!isDrawn(area)) return { areas: [area], except };
    const isLeft = outlinesOf(area).map(
      (outline, index) =>
        !this.outlines.has(outline) && !this.surrounds(area.polygons.slice(index, index + 1)),
    );
    if (!isLeft.includes(true)) return { areas: [], except: [] };
    const polygons = area.polygons.filter((_, index) => isLeft[index]);
    const circles = area.circles.filter((_, index) => isLeft[area.polygons.length + index]);
    return { areas: [{ ...area, polygons, circles }], except };
  }
}

/**
 * `areas` without `others`. In doubt an area stays, since a late all-clear is better than a false one.
 * `isIssuedByCode` says that the issuer warns whole coded places, and draws only where in them the danger now is.
 */
export function differenceOf(areas: CapArea[], others: CapArea[], isIssuedByCode: boolean): Difference {
  const subtrahend = new Subtrahend(others, isIssuedByCode);
  const parts = areas.map((area) => subtrahend.from(area));
  return {
    areas: parts.flatMap((part) => part.areas),
    except: [...new Set(parts.flatMap((part) => part.except))].filter(isPlaced),
  };
}
