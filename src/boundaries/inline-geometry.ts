import type { Geometry } from 'geojson';
import { GeometryReader, ToDegrees } from '../matching/geometry/read-geometry';
import { LIMITS } from '../platform/limits';
import { AS_DEGREES, systemOfMember } from './crs/named-system';
import { VertexBudget } from './geometry/simple-features';
import { readWkt } from './geometry/wkt';

/** More than any program writes. */
const CHARACTERS_A_VERTEX = 100;
const ADVICE =
  ' in WKT or in another system than WGS 84; have POST /areas/convert turn it into GeoJSON first';

/** Reads the geometries in one request: GeoJSON or WKT, in WGS 84 or in the system that they name. */
export class InlineGeometryReader {
  private readonly reader = new GeometryReader((crs, path) => this.counted(systemOfMember(crs, path)));
  // Both are done between alerts and in one go, and cost many times what plain GeoJSON does.
  private readonly parsed = new VertexBudget(LIMITS.convertedVertices, ADVICE);
  private readonly projected = new VertexBudget(LIMITS.convertedVertices, ADVICE);
  /** Spaces and digits take time too. */
  private readonly scanned = new VertexBudget(LIMITS.convertedVertices, ADVICE);

  get warnings(): string[] {
    return this.reader.warnings;
  }

  read(value: object | string, path: string): Geometry {
    if (typeof value !== 'string') return this.reader.read(value, path);
    this.scanned.spend(value.length / CHARACTERS_A_VERTEX, path);
    const { geometry, system } = readWkt(value, this.parsed, path);
    return this.reader.read(geometry, path, system && this.counted(system));
  }

  private counted(system: ToDegrees): ToDegrees {
    if (system === AS_DEGREES) return system;
    return (x, y, path) => {
      this.projected.spend(1, path);
      return system(x, y, path);
    };
  }
}
