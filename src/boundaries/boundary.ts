import type { Position } from 'geojson';
import type { Box } from '../matching/geometry/box';
import type { FieldError } from '../platform/errors/problem';
import type { CodeFormat } from './code-format';

export interface BoundaryRequest {
  /** The system of a file that names none. */
  crs?: string;
  layer?: string;
  /** If it is missing or empty, a feature's id is its code. */
  codeFormat?: CodeFormat;
  nameProperty?: string;
  mostUnpackedBytes: number;
}

/** A checked geometry in WGS 84. */
export interface Outline {
  /** GeoJSON as text, which passes between threads far more cheaply than its arrays. */
  json: string;
  box: Box;
  /** Some point of it. */
  point: Position;
  vertices: number;
  warnings: string[];
}

/** One feature of a file. It has an outline, or faults, or else its geometry is empty. */
export interface Boundary {
  path: string;
  /** Undefined if any of its parts is missing. */
  code?: string;
  name?: string;
  outline?: Outline;
  faults?: FieldError[];
}

export interface FileSummary {
  /** Those of the first feature. */
  properties: string[];
  warnings: string[];
}
