// Writes small files of boundaries from the formats' specifications, apart from the product's own code.
const { zipSync } = require('fflate');
const { encode } = require('iconv-lite');
const loadSqlite = require('sql.js');

function numbers(write, size, values) {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, index) => bytes[write](value, size * index));
  return bytes;
}
const bigEndian = (...values) => numbers('writeInt32BE', 4, values);
const wholes = (...values) => numbers('writeInt32LE', 4, values);
const doubles = (values) => numbers('writeDoubleLE', 8, values);

function zip(files) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

/** Clockwise, as an outer ring of a Shapefile is. */
function square(x, y, side) {
  return [
    [x, y],
    [x, y + side],
    [x + side, y + side],
    [x + side, y],
    [x, y],
  ];
}

/** Each shape is a list of rings, or null. They are written with heights. */
function shp(shapes) {
  const POLYGON_Z = 15;
  const records = shapes.map((rings, index) => {
    const points = rings?.flat() ?? [];
    const starts = rings?.map((_, ring) => rings.slice(0, ring).flat().length);
    const content = rings
      ? [
          wholes(POLYGON_Z),
          Buffer.alloc(32),
          wholes(rings.length, points.length, ...starts),
          doubles(points.flat()),
          Buffer.alloc(16 + 8 * points.length),
        ]
      : [wholes(0)];
    return Buffer.concat([bigEndian(index + 1, Buffer.concat(content).length / 2), ...content]);
  });
  const length = 100 + Buffer.concat(records).length;
  return Buffer.concat([
    bigEndian(9994, 0, 0, 0, 0, 0, length / 2),
    wholes(1000, POLYGON_Z),
    Buffer.alloc(64),
    ...records,
  ]);
}

/** A column whose first value is a number holds numbers. */
function dbf(rows, encoding = 'utf-8', driver = 0) {
  const WIDTH = 24;
  const names = Object.keys(rows[0]);
  const header = Buffer.alloc(32);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(33 + 32 * names.length, 8);
  header.writeUInt16LE(1 + WIDTH * names.length, 10);
  [header[0], header[29]] = [3, driver];
  const fields = names.map((name) => {
    const field = Buffer.alloc(32);
    field.write(name);
    field.write(typeof rows[0][name] === 'string' ? 'C' : 'N', 11);
    field[16] = WIDTH;
    return field;
  });
  const cell = (value) =>
    typeof value === 'string'
      ? encode(value.padEnd(WIDTH), encoding).subarray(0, WIDTH)
      : Buffer.from(`${value}.000`.padStart(WIDTH));
  const records = rows.flatMap((row) => [Buffer.from(' '), ...Object.values(row).map(cell)]);
  return Buffer.concat([header, ...fields, Buffer.of(0x0d), ...records]);
}

/** Well-known binary of a type that holds `items`: positions, or else rings or geometries that are already bytes. */
function wkb(type, items) {
  const content = items.map((item) => (Buffer.isBuffer(item) ? item : doubles(item)));
  return Buffer.concat([Buffer.of(1), wholes(type, items.length), ...content]);
}

function wkbPolygon(ring) {
  return wkb(3, [Buffer.concat([wholes(ring.length), doubles(ring.flat())])]);
}

/** Each layer has a `system` of [organization, code, definition], and `rows` of [code, WKB]. */
async function geoPackage(layers) {
  const database = new (await loadSqlite()).Database();
  database.run(`CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
                CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
                CREATE TABLE crops (code, name); INSERT INTO crops VALUES ('1', 'Hops')`);
  for (const [id, [name, { system, rows }]] of Object.entries(layers).entries()) {
    database.run('INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?)', [id, ...system]);
    database.run(`INSERT INTO gpkg_geometry_columns VALUES (?, 'shape', ?)`, [name, id]);
    database.run(`CREATE TABLE "${name}" (fid INTEGER PRIMARY KEY, shape BLOB, code INTEGER)`);
    const header = Buffer.concat([Buffer.from('GP\x00\x03'), wholes(id), Buffer.alloc(32)]);
    for (const [code, geometry] of rows)
      database.run(`INSERT INTO "${name}" (code, shape) VALUES (?, ?)`, [
        code,
        geometry && Buffer.concat([header, geometry]),
      ]);
  }
  return Buffer.from(database.export());
}

/** A transverse Mercator as ESRI writes it: by names, and with no shift of the datum. */
function esriPrj({ datum, spheroid, meridian, easting, scale, method = 'Transverse_Mercator' }) {
  return (
    `PROJCS["Grid",GEOGCS["GCS",DATUM["${datum}",SPHEROID[${spheroid}]],PRIMEM["Greenwich",0.0],` +
    `UNIT["Degree",0.0174532925199433]],PROJECTION["${method}"],PARAMETER["False_Easting",${easting}],` +
    `PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",${meridian}],PARAMETER["Scale_Factor",${scale}],` +
    'PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]'
  );
}

module.exports = { dbf, esriPrj, geoPackage, shp, square, wkb, wkbPolygon, zip };
