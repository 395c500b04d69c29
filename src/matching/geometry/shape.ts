import type { Geometry } from 'geojson';
import { Effort } from '../effort';
import { planarCopies } from './antimeridian';
import { Box, boxesOverlap, Point } from './box';
import { BoxIndex } from './box-index';
import { Edges, NO_POLYGON } from './edges';
import { type Location, LocationGrid } from './location-grid';

const FEWEST_EDGES_WORTH_A_GRID = 64;
const STEPS = { search: 16, run: 8, gridCell: 20_000, selfCrossingPerEdge: 400, selfCrossing: 4_000_000 };

/** A geometry prepared for many tests. Touching counts as intersecting, and rings fill by the even-odd rule. */
export class Shape {
  readonly box: Box;
  private readonly edges: Edges;
  private readonly runs: BoxIndex;
  private grid?: LocationGrid;

  constructor(geometry: Geometry) {
    this.edges = new Edges(geometry);
    this.box = this.edges.box;
    this.runs = new BoxIndex(this.edges.starts.length, (run) => this.edges.boxOfRun(run));
  }

  /** For a closed ring without repeated neighbours. A very long or tangled one is searched only so far. */
  static crossesItself(ring: Point[]): boolean {
    const shape = new Shape({ type: 'LineString', coordinates: planarCopies(ring, false)[0] as number[][] });
    const { count } = shape.edges;
    const effort = new Effort(Math.min(count * STEPS.selfCrossingPerEdge, STEPS.selfCrossing));
    const areApart = (edge: number, other: number): boolean => other > edge + 1 && other - edge < count - 1;
    return shape.meets(shape, effort, areApart) && !effort.isSpent;
  }

  /** Boxes that cover the shape more tightly than one does, if it has parts far apart. */
  get searchBoxes(): Box[] {
    return this.edges.partBoxes ?? [this.box];
  }

  /** Whatever lies in an `inside` box intersects the shape, and nothing in an `outside` box does. */
  locate(box: Box, effort = new Effort()): Location {
    if (!boxesOverlap(this.box, box)) return 'outside';
    if (this.edges.count < FEWEST_EDGES_WORTH_A_GRID) return this.locateByEdges(box, effort);
    this.grid ??= new LocationGrid(this.box, (cell) => this.locateByEdges(cell, new Effort(STEPS.gridCell)));
    return this.grid.settle(box) ?? this.locateByEdges(box, effort);
  }

  /** Also true if the boxes overlap and `effort` runs out. */
  intersects(other: Shape, effort = new Effort()): boolean {
    if (!boxesOverlap(this.box, other.box)) return false;
    const [small, large] = this.edges.count <= other.edges.count ? [this, other] : [other, this];
    // If no edges meet, each ring or line lies wholly inside or outside the other shape, and one vertex tells.
    return (
      small.beginsIn(large, effort) ||
      large.beginsIn(small, effort) ||
      small.meets(large, effort) ||
      effort.isSpent
    );
  }

  /** None once the effort is spent, which the public methods then ask about. */
  private runsNear(box: Box, effort: Effort): number[] {
    if (!effort.spend(STEPS.search)) return [];
    const runs = this.runs.search(box);
    return effort.spend(runs.length * STEPS.run) ? runs : [];
  }

  private locateByEdges(box: Box, effort: Effort): Location {
    const { edges } = this;
    const [west, south, east, north] = box;
    for (const run of this.runsNear(box, effort)) {
      for (let edge = edges.starts[run]; edge < edges.ends[run]; edge++) {
        if (!edges.isNear(edge, box)) continue;
        const sides =
          edges.sideOf(edge, west, south) +
          edges.sideOf(edge, east, south) +
          edges.sideOf(edge, east, north) +
          edges.sideOf(edge, west, north);
        if (Math.abs(sides) < 4) return 'boundary';
      }
    }
    if (this.encloses(west, south, effort)) return 'inside';
    return effort.isSpent ? 'boundary' : 'outside';
  }

  /** Whether any of its points, lines and rings begins inside the other. */
  private beginsIn(other: Shape, effort: Effort): boolean {
    const { edges } = this;
    if (other.edges.polygons === 0) return false;
    return this.runsNear(other.box, effort).some(
      (run) =>
        edges.beginsPath(run) &&
        other.encloses(edges.x(edges.starts[run]), edges.y(edges.starts[run]), effort),
    );
  }

  private meets(other: Shape, effort: Effort, counts?: (edge: number, theirs: number) => boolean): boolean {
    const [own, theirs] = [this.edges, other.edges];
    for (const run of this.runsNear(other.box, effort)) {
      const near = other.runsNear(own.boxOfRun(run), effort);
      for (let edge = own.starts[run]; near.length > 0 && edge < own.ends[run]; edge++) {
        if (!effort.spend(near.length * STEPS.run)) return false;
        const box = own.boxOf(edge);
        for (const theirRun of near) {
          for (let their = theirs.starts[theirRun]; their < theirs.ends[theirRun]; their++) {
            if (!theirs.isNear(their, box) || (counts && !counts(edge, their))) continue;
            if (own.straddles(edge, theirs, their) && theirs.straddles(their, own, edge)) return true;
          }
        }
      }
    }
    return false;
  }

  /** Casts a ray eastwards. A point on the boundary may fall either way; the edge tests find those. */
  private encloses(x: number, y: number, effort: Effort): boolean {
    const { edges } = this;
    if (edges.polygons === 0 || !boxesOverlap(this.box, [x, y, x, y])) return false;
    const oddlyCrossed = new Set<number>();
    for (const run of this.runsNear([x, y, this.box[2], y], effort)) {
      const polygon = edges.polygonOf[run];
      let isOdd = false;
      for (let edge = edges.starts[run]; edge < edges.ends[run]; edge++) {
        const goesUp = edges.y(edge + 1) > y;
        if (goesUp !== edges.y(edge) > y && edges.sideOf(edge, x, y) < 0 === goesUp) isOdd = !isOdd;
      }
      if (isOdd && polygon !== NO_POLYGON && !oddlyCrossed.delete(polygon)) oddlyCrossed.add(polygon);
    }
    return oddlyCrossed.size > 0;
  }
}
