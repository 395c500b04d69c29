import type { Position } from 'geojson';
import type { Boundary, Outline } from '../boundaries/boundary';
import { countryNamedBy } from '../matching/codes';
import { Box, boxAround } from '../matching/geometry/box';
import type { Session } from '../platform/database/session';
import { invalidFields } from '../platform/errors/problem';
import { TimeSlice } from '../platform/time/time-slice';
import type { GeocodesRepository } from './geocodes.repository';

const MOST_WARNINGS_KEPT = 1000;
/** One point stands for all features in a cell of about ten kilometres. */
const CELLS_A_DEGREE = 10;
const MOST_CELLS = 100_000;
/** The built-in coasts are too coarse for a field by the sea. */
const COAST_DEGREES = 0.05;

const AT_SEA =
  'The shapes lie in no country; unless they are meant to be at sea, check the crs, and that longitude comes first';

function widened([west, south, east, north]: Box): Box {
  return [west - COAST_DEGREES, south - COAST_DEGREES, east + COAST_DEGREES, north + COAST_DEGREES];
}

/** Gathers what there is to say of a file's features: what was left out or mended, and where they lie. */
export class FileFindings {
  readonly warnings: string[] = [];
  taken = 0;
  skipped = 0;
  private readonly points = new Map<string, Position>();

  skip({ path }: Boundary, reason: string): void {
    this.skipped++;
    this.warn(`${path}: left out, as ${reason}`);
  }

  /** A broken geometry refuses the whole file, since going on without it would lose that place unnoticed. */
  outlineOf(boundary: Boundary): Outline | undefined {
    const { outline, faults } = boundary;
    if (faults) throw invalidFields(faults);
    if (!outline) {
      this.skip(boundary, 'it has no geometry, or an empty one');
      return undefined;
    }
    this.taken++;
    for (const warning of outline.warnings) this.warn(warning);
    const cell = outline.point.map((degrees) => Math.floor(degrees * CELLS_A_DEGREE)).join();
    if (this.points.size < MOST_CELLS) this.points.set(cell, outline.point);
    return outline;
  }

  /** The countries by their two letters, and a warning if there is none. */
  async locate(
    repository: GeocodesRepository,
    session?: Session,
  ): Promise<{ countries: string[]; atSea: string[] }> {
    const points = [...this.points.values()];
    if (points.length === 0) return { countries: [], atSea: [] };
    const near = widened(boxAround(points));
    const shapes = [...(await repository.shapesOf(await repository.countriesNear(near, session), session))];
    const countryAt = (box: Box): string | undefined =>
      shapes.find(([, { shape }]) => shape.locate(box) !== 'outside')?.[0];

    const countries = new Set<string>();
    const slice = new TimeSlice();
    for (const point of points) {
      if (slice.isSpent) await slice.next();
      const box = boxAround([point]);
      const country = countryNamedBy(countryAt(box) ?? countryAt(widened(box)) ?? '');
      if (country) countries.add(country);
    }
    return { countries: [...countries].sort(), atSea: countries.size > 0 ? [] : [AT_SEA] };
  }

  private warn(warning: string): void {
    if (this.warnings.length < MOST_WARNINGS_KEPT) this.warnings.push(warning);
  }
}
