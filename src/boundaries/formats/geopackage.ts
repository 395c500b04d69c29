import type { Geometry } from 'geojson';
import type { Database, SqlValue } from 'sql.js';
import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { messageOf } from '../../platform/errors/caught';
import { invalid, Problem } from '../../platform/errors/problem';
import { LIMITS } from '../../platform/limits';
import { isUndefinedSystem, systemByDefinition } from '../crs/defined-system';
import { systemByCode, systemByName } from '../crs/named-system';
import { readWkb } from '../geometry/wkb';
import { featureBudget, Reading, SourceFeature } from './source';

type Row = Record<string, SqlValue | bigint | undefined>;

/** By the three bits of a geometry's header that say which box follows it. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const HEADER_BYTES = 8;
const SQLITE_HEADER_BYTES = 100;

export function assertGeoPackageFits(bytes: number): void {
  if (bytes <= LIMITS.geoPackageBytes) return;
  throw new Problem(
    'too-large',
    `A GeoPackage may have at most ${LIMITS.geoPackageBytes} bytes. Send a larger set as a Shapefile or as GeoJSON.`,
  );
}

function notWhole(cause: string): Problem {
  return new Problem('malformed-body', `The file is not a whole GeoPackage: ${cause}.`);
}

/** SQLite notices a missing page, but fills up a part of one with zeros, which read as empty or moved shapes. */
function assertWholePages(bytes: Buffer): void {
  const stated = bytes.length >= SQLITE_HEADER_BYTES ? bytes.readUInt16BE(16) : 0;
  const pageBytes = stated === 1 ? 65_536 : stated;
  if (pageBytes > 0 && bytes.length % pageBytes !== 0) throw notWhole('it is cut short or damaged');
}

function* rowsOf(database: Database, sql: string): Generator<Row> {
  try {
    // The types of sql.js lack the option that keeps a long code's digits.
    const statement = database.prepare(sql) as {
      step(): boolean;
      getAsObject(parameters: null, options?: object): Row;
    };
    while (statement.step()) yield statement.getAsObject(null, { useBigInt: true });
  } catch (error) {
    throw notWhole(messageOf(error).slice(0, 200));
  }
}

function geometryOf(blob: Row[string], path: string): Geometry | null {
  if (blob === null) return null;
  const isGeometry = blob instanceof Uint8Array && String.fromCharCode(blob[0], blob[1]) === 'GP';
  const envelope = isGeometry ? ENVELOPE_BYTES.at((blob[3] >> 1) & 7) : undefined;
  if (!isGeometry || envelope === undefined)
    throw invalid(path, 'has no GeoPackage geometry in its geometry column');
  return readWkb(blob.subarray(HEADER_BYTES + envelope), featureBudget(), path);
}

function systemOf(layer: Row, name: string, reading: Reading): ToDegrees | undefined {
  const code = /^(EPSG|ESRI)$/i.test(String(layer.organization)) ? Number(layer.organization_coordsys_id) : 0;
  // The second column is that of the extension for the newer form of WKT.
  const definition = [layer.definition, layer.definition_12_063].find(
    (text): text is string => typeof text === 'string' && !isUndefinedSystem(text),
  );
  if (code <= 0 && !definition) {
    reading.lacksSystem(name);
    return undefined;
  }
  return reading.ownSystem(
    () =>
      systemByCode(code) ??
      (definition ? systemByDefinition(definition, name) : systemByName(`EPSG:${code}`, name)),
  );
}

/** Reads every table that has geometry. SQLite runs in memory, so the file is held whole. */
export async function* readGeoPackage(bytes: Buffer, reading: Reading): AsyncGenerator<SourceFeature> {
  assertWholePages(bytes);
  const { default: loadSqlite } = await import('sql.js');
  // A file that was left in write-ahead mode would make SQLite look for its log.
  if (bytes.length >= 20) bytes.fill(1, 18, 20);
  const database = new (await loadSqlite()).Database(bytes);
  try {
    const layers = `SELECT table_name, column_name, s.* FROM gpkg_geometry_columns
                    LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) ORDER BY table_name`;
    for (const layer of [...rowsOf(database, layers)]) {
      const [name, column] = [String(layer.table_name), String(layer.column_name).toLowerCase()];
      if (!reading.wantsLayer(name)) continue;
      const system = systemOf(layer, name, reading);
      let count = 0;
      for (const row of rowsOf(database, `SELECT * FROM "${name.replaceAll('"', '""')}"`)) {
        const path = `${name}, feature ${++count}`;
        const key = Object.keys(row).find((key) => key.toLowerCase() === column) ?? column;
        const { [key]: blob, ...properties } = row;
        yield { path, properties, system, geometry: geometryOf(blob, path) };
      }
    }
  } finally {
    database.close();
  }
}
