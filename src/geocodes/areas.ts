import { InlineGeometryReader } from '../boundaries/inline-geometry';
import { CodeKey, requireKey } from '../matching/codes';
import { Area } from '../matching/places';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import type { Steps } from '../platform/time/steps';
import { AreaInput, GeocodeInput } from './geocode.dto';

/** The built-in topic for CAP alerts, whose issuers bring code sets of their own. */
export const CAP_TOPIC = 'urn:oasis:names:tc:emergency:cap';

/** No agency's set is called so, and whoever writes it means a built-in one. */
const MISSPELT_BUILT_IN = /^(ISO|HASC)[\W_]*\d{0,2}$/;

export interface CodeUse {
  key: CodeKey;
  /** Completes a warning that begins with the area's path. */
  label: string;
}

/** How many areas the inputs become, since each code makes one. */
export function countAreas(inputs: readonly AreaInput[]): number {
  return inputs.reduce(
    (sum, { geocode, geocodes = [] }) => sum + Math.max(1, geocodes.length + (geocode ? 1 : 0)),
    0,
  );
}

/** Each code with its path. An area that has none still gives one entry. */
function codesOf({ geocode, geocodes = [] }: AreaInput, path: string): [GeocodeInput | undefined, string][] {
  const listed = geocodes.map((code, index): [GeocodeInput, string] => [
    code,
    pathTo(pathTo(path, 'geocodes'), index),
  ]);
  return geocode || listed.length === 0 ? [[geocode, pathTo(path, 'geocode')], ...listed] : listed;
}

/** Reads the areas of one subscription or notification, and gathers what there is to warn about. */
export class AreaReader {
  private readonly geometries = new InlineGeometryReader();
  /** Codes that have no geometry beside them, and so depend on a registered shape. */
  readonly bareCodes: CodeUse[] = [];
  private readonly unknownTypes = new Map<string, string>();

  constructor(
    private readonly knownTypes: readonly string[],
    private readonly topic?: string,
  ) {}

  *read(inputs: readonly AreaInput[], path: string): Steps<Area[]> {
    const areas: Area[] = [];
    for (const [index, input] of inputs.entries()) {
      const at = pathTo(path, index);
      for (const [geocode, codePath] of codesOf(input, at)) {
        // The geometry is read for each code, so that every copy counts against the limit on vertices.
        const area = this.readOne({ name: input.name, geometry: input.geometry, geocode }, at, codePath);
        areas.push(input.group === undefined ? area : { ...area, group: input.group });
        yield;
      }
    }
    return areas;
  }

  /** `shaped` holds those of `bareCodes` that have a registered shape. */
  warnings(shaped: { has(key: CodeKey): boolean }): string[] {
    const shapeless = this.bareCodes.filter(({ key }) => !shaped.has(key));
    return [
      ...new Set(this.geometries.warnings),
      ...[...this.unknownTypes].map(
        ([type, path]) =>
          `${path}: ${type} is not an imported code set, so it matches only alerts that spell it just so`,
      ),
      ...shapeless.map(
        ({ label }) => `${label} has no registered shape, so it matches only codes of its own kind`,
      ),
    ];
  }

  private readOne({ name, geocode, geometry }: AreaInput, path: string, at: string): Area {
    if (!geocode && !geometry) throw invalid(path, 'needs a geocode, a geometry or both');
    const area: Area = { name };
    if (geocode) {
      area.geocode = { type: geocode.type.toUpperCase(), value: geocode.value };
      const isKnown = this.knownTypes.includes(area.geocode.type);
      if (!isKnown) this.admitUnknown(geocode.type, pathTo(at, 'type'));
      const key = requireKey(area.geocode, pathTo(at, 'value'));
      if (isKnown && !geometry)
        this.bareCodes.push({ key, label: `${at}: ${area.geocode.type} ${geocode.value}` });
    }
    if (geometry !== undefined) area.geometry = this.geometries.read(geometry, pathTo(path, 'geometry'));
    return area;
  }

  private admitUnknown(given: string, path: string): void {
    const type = given.toUpperCase();
    if (this.topic !== CAP_TOPIC || MISSPELT_BUILT_IN.test(type))
      throw invalid(path, `must be one of ${this.knownTypes.join(', ')}, not ${quote(given)}`);
    if (!this.unknownTypes.has(type)) this.unknownTypes.set(type, path);
  }
}
