import { Injectable } from '@nestjs/common';
import { readBoundaries } from '../boundaries/read-boundaries';
import { Problem } from '../platform/errors/problem';
import { shortened } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { Line } from '../platform/queue/line';
import { parsingJson } from '../platform/text/json';
import type { SpooledFile } from '../platform/text/spooled-file';
import { inSlices } from '../platform/time/steps';
import { FileFindings } from './file-findings';
import { BoundaryFileQuery, ConvertedAreasView, ConvertedAreaView } from './geocode.dto';
import { GeocodesRepository } from './geocodes.repository';

/** As an area's name must be: one line, and not too long. */
function tidy(name: string | undefined): string | undefined {
  return (
    name
      ?.slice(0, LIMITS.nameLength)
      .toWellFormed()
      .replace(/\p{Cc}+/gu, ' ')
      .trim() || undefined
  );
}

function assertWithin(count: number, most: number, what: string): void {
  if (count > most)
    throw new Problem(
      'too-large',
      `A file of areas may have at most ${most} ${what}. Export only the areas that you need.`,
    );
}

@Injectable()
export class AreaFilesService {
  private readonly line = new Line(1);

  constructor(private readonly repository: GeocodesRepository) {}

  /** One file is read at a time, and callers take turns. */
  convert(caller: string, query: BoundaryFileQuery, file: SpooledFile): Promise<ConvertedAreasView> {
    return this.line.run(caller, () => this.read(query, file));
  }

  private async read(
    { crs, layer, nameProperty }: BoundaryFileQuery,
    file: SpooledFile,
  ): Promise<ConvertedAreasView> {
    const findings = new FileFindings();
    const areas: ConvertedAreaView[] = [];
    let vertices = 0;
    const request = { crs, layer, nameProperty, mostUnpackedBytes: LIMITS.areaFileBytes };
    const summary = await readBoundaries(file, request, LIMITS.areaFileSeconds, async (boundaries) => {
      for (const boundary of boundaries) {
        const outline = findings.outlineOf(boundary);
        assertWithin(findings.taken + findings.skipped, LIMITS.notificationAreas, 'features');
        if (!outline) continue;
        assertWithin((vertices += outline.vertices), LIMITS.vertices, 'vertices');
        areas.push({
          name: tidy(boundary.name),
          geometry: (await inSlices(parsingJson(outline.json))) as object,
        });
      }
    });
    // A subscription without areas would get the alerts of everywhere.
    if (areas.length === 0) throw new Problem('malformed-body', 'The file holds no feature with a geometry.');
    const { countries, atSea } = await findings.locate(this.repository);
    return { areas, countries, warnings: shortened([...atSea, ...summary.warnings, ...findings.warnings]) };
  }
}
