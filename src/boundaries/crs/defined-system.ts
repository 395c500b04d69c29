import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { invalid, quote } from '../../platform/errors/problem';
import { Datum, datumNamed } from './datums';
import { AS_DEGREES } from './named-system';
import { parseProjection, Projection, toDegreesFrom } from './projection';

const LONGEST_DEFINITION = 20_000;
const NAME = /^\w+\s*\[\s*"([^"]*)"/;
const DATUM_NAME = /\b(?:DATUM|ENSEMBLE)\s*\[\s*"([^"]*)"/i;
const METHOD_NAME = /\b(?:PROJECTION|METHOD)\s*\[\s*"([^"]*)"/i;
const GEOGRAPHIC_CODE = /AUTHORITY\["EPSG","(\d+)"\]\](?=,PROJECTION|$)/;
/** In the newer form of WKT, proj4 puts the Swiss and Hungarian grids hundreds of kilometres off. */
const MISREAD_METHOD = /METHOD\["Hotine/i;
const GRS_80 = { a: 6378137, b: 6356752.314 };

/** Says that the coordinates belong to no place on Earth, or that nobody knows to which. */
export function isUndefinedSystem(wkt: string): boolean {
  return /^(LOCAL_CS|ENGCRS|undefined|\{|$)|^GEOGCS\["(GCS_)?undefined/i.test(wkt.trim());
}

function parse(wkt: string, path: string): Projection {
  try {
    if (wkt.length <= LONGEST_DEFINITION && !MISREAD_METHOD.test(wkt)) {
      const projection = parseProjection(
        wkt.replace('PROJECTION["Gauss_Kruger"]', 'PROJECTION["Transverse_Mercator"]'),
      );
      const isInOtherAngles =
        projection.projName === 'longlat' && !/^deg/i.test(projection.units ?? 'degree');
      if (projection.a > 0 && projection.projName !== 'geocent' && !isInOtherAngles) return projection;
    }
  } catch {
    // proj4 throws a text that only repeats the definition.
  }
  const method = METHOD_NAME.exec(wkt)?.[1];
  throw invalid(
    path,
    `defines a coordinate system that cannot be read (${quote(method ?? wkt)}); ` +
      'give its code as crs=EPSG:n, or convert the file to WGS 84',
  );
}

/** A known datum comes before the file's own shift, which is often a coarse one that its writer had at hand. */
function datumOf(wkt: string, projection: Projection, path: string): Omit<Datum, 'names'> {
  const name = DATUM_NAME.exec(wkt)?.[1] ?? '';
  const known = datumNamed(name);
  if (known) return known;
  const code = GEOGRAPHIC_CODE.exec(wkt)?.[1];
  const parameters =
    projection.datum_params ?? (code && parseProjection(`+proj=longlat +datum=EPSG_${code}`).datum_params);
  if (parameters && parameters.every((parameter) => Number.isFinite(Number(parameter))))
    return { shift: parameters.join(',') };
  // Datums on this ellipsoid were measured by satellite. A sphere of its radius is that of web maps.
  const isModern =
    projection.a === GRS_80.a && [GRS_80.a, GRS_80.b].some((b) => Math.abs(projection.b - b) < 0.01);
  if (isModern) return {};
  throw invalid(
    path,
    `names the datum ${quote(name)}, but not its shift to WGS 84 (TOWGS84), which can be hundreds of metres; ` +
      'give the code of the system as crs=EPSG:n, or convert the file to WGS 84',
  );
}

/** Reads a coordinate system from its well-known text, in the dialects of OGC and ESRI. */
export function systemByDefinition(text: string, path: string): ToDegrees {
  const wkt = text.trim();
  const projection = parse(wkt, path);
  const datum = datumOf(wkt, projection, path);
  if (projection.projName === 'longlat' && !datum.shift && !projection.from_greenwich) return AS_DEGREES;
  return toDegreesFrom(quote(NAME.exec(wkt)?.[1] ?? wkt), projection, datum);
}
