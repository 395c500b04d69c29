import type { Geometry } from 'geojson';
import { orient2d } from 'robust-predicates';
import { planarCopies } from './antimeridian';
import { Box, boxAround, boxAroundBoxes, boxesOverlap, Point } from './box';

export const NO_POLYGON = -1;
const EDGES_IN_A_RUN = 8;
const MOST_PARTS_KEPT_APART = 64;

/**
 * A geometry's edges, as plain numbers. Edge `n` goes from vertex `n` to the next, and a point is an edge of no
 * length. Neighbouring edges form a run, so that an index needs to hold only a fraction as many boxes.
 */
export class Edges {
  box: Box = boxAround([]);
  /** Undefined if there are too many to be worth keeping. */
  partBoxes?: Box[] = [];
  count = 0;
  polygons = 0;
  /** For each run: its first edge, the one past its last, and its polygon. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly polygonOf: number[] = [];
  private readonly coordinates: Float64Array;

  constructor(geometry: Geometry) {
    const coordinates: number[] = [];
    this.add(geometry, coordinates);
    this.coordinates = new Float64Array(coordinates);
  }

  x(vertex: number): number {
    return this.coordinates[2 * vertex];
  }

  y(vertex: number): number {
    return this.coordinates[2 * vertex + 1];
  }

  /** Whether a point, line or ring begins with this run. */
  beginsPath(run: number): boolean {
    return run === 0 || this.starts[run] !== this.ends[run - 1];
  }

  /** Of the edges from `start` up to `end`. */
  boxOf(start: number, end = start + 1): Box {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let vertex = start; vertex <= end; vertex++) {
      west = Math.min(west, this.x(vertex));
      east = Math.max(east, this.x(vertex));
      south = Math.min(south, this.y(vertex));
      north = Math.max(north, this.y(vertex));
    }
    return [west, south, east, north];
  }

  boxOfRun(run: number): Box {
    return this.boxOf(this.starts[run], this.ends[run]);
  }

  /** Whether the edge's box overlaps this one. */
  isNear(edge: number, box: Box): boolean {
    return (
      Math.min(this.x(edge), this.x(edge + 1)) <= box[2] &&
      Math.max(this.x(edge), this.x(edge + 1)) >= box[0] &&
      Math.min(this.y(edge), this.y(edge + 1)) <= box[3] &&
      Math.max(this.y(edge), this.y(edge + 1)) >= box[1]
    );
  }

  /** Exact in floating point: zero on the edge's line, negative to its left. */
  sideOf(edge: number, x: number, y: number): number {
    return Math.sign(orient2d(this.x(edge), this.y(edge), this.x(edge + 1), this.y(edge + 1), x, y));
  }

  /** Whether the line through `edge` meets the other edge. */
  straddles(edge: number, others: Edges, other: number): boolean {
    const from = this.sideOf(edge, others.x(other), others.y(other));
    return from * this.sideOf(edge, others.x(other + 1), others.y(other + 1)) <= 0;
  }

  private add(geometry: Geometry, into: number[]): void {
    switch (geometry.type) {
      case 'Point':
        return this.addPart([[geometry.coordinates, geometry.coordinates]], NO_POLYGON, into);
      case 'MultiPoint':
        return geometry.coordinates.forEach((point) => this.addPart([[point, point]], NO_POLYGON, into));
      case 'LineString':
        return this.addPart([geometry.coordinates], NO_POLYGON, into);
      case 'MultiLineString':
        return geometry.coordinates.forEach((line) => this.addPart([line], NO_POLYGON, into));
      case 'Polygon':
        return this.addPart(geometry.coordinates, this.polygons++, into);
      case 'MultiPolygon':
        return geometry.coordinates.forEach((rings) => this.addPart(rings, this.polygons++, into));
      case 'GeometryCollection':
        return geometry.geometries.forEach((member) => this.add(member, into));
    }
  }

  private addPart(paths: Point[][], polygon: number, into: number[]): void {
    const boxes: Box[] = [];
    for (const given of paths) {
      for (const path of planarCopies(given, polygon !== NO_POLYGON)) {
        this.addPath(path, polygon, into);
        const box = boxAround(path);
        // A hole adds nothing to the box of its shell.
        if (boxes.length > 0 && boxesOverlap(boxes[0], box)) boxes[0] = boxAroundBoxes([boxes[0], box]);
        else boxes.push(box);
      }
    }
    for (const box of boxes) {
      this.box = boxAroundBoxes([this.box, box]);
      if (this.partBoxes && this.partBoxes.push(box) > MOST_PARTS_KEPT_APART) this.partBoxes = undefined;
    }
  }

  private addPath(path: Point[], polygon: number, into: number[]): void {
    const first = into.length / 2;
    const last = first + path.length - 1;
    for (const point of path) into.push(point[0], point[1]);
    for (let start = first; start < last; start += EDGES_IN_A_RUN) {
      this.starts.push(start);
      this.ends.push(Math.min(start + EDGES_IN_A_RUN, last));
      this.polygonOf.push(polygon);
    }
    this.count += last - first;
  }
}
