import { GeometryReader, ToDegrees } from '../matching/geometry/read-geometry';
import { Shape } from '../matching/geometry/shape';
import { invalid, pathTo, Problem, quote } from '../platform/errors/problem';
import type { SpooledFile } from '../platform/text/spooled-file';
import type { Boundary, BoundaryRequest, FileSummary, Outline } from './boundary';
import { systemByName, systemOfMember } from './crs/named-system';
import { isGeoJson, readAnyFormat } from './formats/any-format';
import type { Reading, SourceFeature } from './formats/source';
import { isEmpty, withoutEmptyParts } from './geometry/empty-parts';
import { pointOn } from './geometry/rings';

const MOST_NAMES_SHOWN = 100;

/** GIS tools change the case of column names. */
function propertyOf(properties: Record<string, unknown>, name: string): unknown {
  const fold = (text: string): string => text.normalize().toLowerCase();
  const key = Object.hasOwn(properties, name)
    ? name
    : Object.keys(properties).find((key) => fold(key) === fold(name));
  return key && properties[key];
}

function textOf(value: unknown): string | undefined {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number')
    return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
  return typeof value === 'string'
    ? value.replaceAll('\0', '').toWellFormed().trim() || undefined
    : undefined;
}

const unnamedSystem: ToDegrees = (x, y, path) => {
  if (!(Math.abs(x) > 360 || Math.abs(y) > 360)) return [x, y];
  throw invalid(
    path,
    `[${x}, ${y}] looks projected, and the file names no coordinate system; give it as crs=EPSG:n, or send the file with its .prj`,
  );
};

/** Turns the features of a file in any format into checked outlines in WGS 84. */
export class BoundaryReader implements Reading {
  readonly charset?: string;
  private readonly given?: ToDegrees;
  private readonly warnings = new Set<string>();
  private readonly layers: string[] = [];
  private readonly layersWithFeatures = new Set<string | undefined>();
  private properties?: string[];

  constructor(
    private readonly file: SpooledFile,
    private readonly request: BoundaryRequest,
  ) {
    this.charset = file.charset;
    this.given = request.crs ? systemByName(request.crs, 'crs') : undefined;
  }

  async read(take: (boundary: Boundary) => Promise<void>): Promise<FileSummary> {
    await readAnyFormat(this.file, this.request.mostUnpackedBytes, this, async (features) => {
      for await (const feature of features) await take(this.boundaryOf(feature));
    });
    const { layer } = this.request;
    if (layer && !this.layers.some((name) => this.isWanted(name))) {
      const names = this.layers.slice(0, MOST_NAMES_SHOWN).join(', ') || 'none';
      throw invalid('layer', `is ${quote(layer)}, but the layers of the file are ${names}`);
    }
    // An empty FeatureCollection makes a set without shapes. Any other empty file is a failed export.
    if (!this.properties && !(await isGeoJson(this.file)))
      throw new Problem(
        'malformed-body',
        'The file holds no features. Links to other files are not followed.',
      );
    if (this.layersWithFeatures.size > 1) {
      const names = [...this.layersWithFeatures].slice(0, MOST_NAMES_SHOWN).join(', ');
      this.warn(`The layers ${names} were read together; layer=NAME picks one`);
    }
    return { properties: this.properties ?? [], warnings: [...this.warnings] };
  }

  wantsLayer(name: string): boolean {
    this.layers.push(name);
    return this.isWanted(name);
  }

  ownSystem(read: () => ToDegrees): ToDegrees | undefined {
    try {
      return read();
    } catch (error) {
      if (!this.given || !(error instanceof Problem)) throw error;
      this.warn(`crs: was used in place of the file's own system, which is not known`);
      return undefined;
    }
  }

  lacksSystem(path: string): void {
    if (!this.given)
      this.warn(`${path}: names no coordinate system, so it was read as WGS 84 longitude and latitude`);
  }

  warn(warning: string): void {
    this.warnings.add(warning);
  }

  private isWanted(name: string): boolean {
    return name.toLowerCase() === (this.request.layer ?? name).toLowerCase();
  }

  private boundaryOf(feature: SourceFeature): Boundary {
    const { path, id, properties, geometry } = feature;
    const { codeFormat = [], nameProperty = 'name' } = this.request;
    this.properties ??= Object.keys(properties).slice(0, MOST_NAMES_SHOWN);
    this.layersWithFeatures.add(this.layers.at(-1));

    const valueOf = (name: string): unknown =>
      propertyOf(properties, name) ?? (name === 'id' ? id : undefined);
    const parts =
      codeFormat.length > 0
        ? codeFormat.map((part) => ('text' in part ? part.text : textOf(valueOf(part.property))))
        : [textOf(id ?? valueOf('id'))];
    const boundary = {
      path,
      code: parts.every(Boolean) ? parts.join('') : undefined,
      name: textOf(valueOf(nameProperty)),
    };
    try {
      return isEmpty(geometry) ? boundary : { ...boundary, outline: this.outlineOf(feature) };
    } catch (error) {
      if (error instanceof Problem) return { ...boundary, faults: error.errors };
      throw error;
    }
  }

  private outlineOf({ path, geometry, system }: SourceFeature): Outline {
    if (system && this.given && system !== this.given)
      this.warn('crs: was ignored where the file names its own coordinate system');
    const reader = new GeometryReader(systemOfMember);
    const read = reader.read(
      withoutEmptyParts(geometry),
      pathTo(path, 'geometry'),
      system ?? this.given ?? unnamedSystem,
    );
    const { vertices, warnings } = reader;
    return { json: JSON.stringify(read), box: new Shape(read).box, point: pointOn(read), vertices, warnings };
  }
}
