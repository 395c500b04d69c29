import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { LIMITS } from '../../platform/limits';
import { VertexBudget } from '../geometry/simple-features';

/** A feature as its file has it. */
export interface SourceFeature {
  /** Where a person finds it in the file. */
  path: string;
  id?: unknown;
  properties: Record<string, unknown>;
  /** GeoJSON that is yet to be checked, or null. */
  geometry: unknown;
  /** Undefined if the file names none. */
  system?: ToDegrees;
}

/** What the reader of a format may ask and tell. */
export interface Reading {
  /** The code page that came with the upload. */
  charset?: string;
  /** Tells of a layer, and whether to read it. */
  wantsLayer(name: string): boolean;
  /** The system that `read` finds in the file. If it cannot make sense of it, the caller's `crs` stands in. */
  ownSystem(read: () => ToDegrees): ToDegrees | undefined;
  /** For a format that should name its system, and does not. */
  lacksSystem(path: string): void;
  warn(warning: string): void;
}

export function featureBudget(): VertexBudget {
  return new VertexBudget(LIMITS.vertices);
}
