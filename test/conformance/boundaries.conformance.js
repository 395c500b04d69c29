const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { metresApart, metresBetween, metresOff, positionsOf, shapesOf } = require('../boundaries/measures');
const { useTocsin } = require('../support/suite');

const FOLDER = join(process.env.TOCSIN_DATA, 'boundaries');
const bytesOf = (file) => readFileSync(join(FOLDER, file));
const featuresOf = (file) => JSON.parse(bytesOf(file)).features;
const parcelsOf = (region) => featuresOf(`../geo/parcels/${region}.geojson`);

const tocsin = useTocsin();
const load = (file, query) => tocsin.admin.ok('PUT', `/admin/geocodes/PARCEL?${query}`, bytesOf(file));
const convert = (file, query = '') => tocsin.admin.ok('POST', `/areas/convert?${query}`, bytesOf(file));

const CZECH = [
  'wgs84.geojson',
  'fields.kml',
  'fields.kmz',
  'sjtsk.shp.zip',
  'wkt.csv',
  'crs-3035.geojson',
  'crs-3857.geojson',
  'crs-5514.geojson',
];
/** The file, the parcels that it was projected from, its key, and its country. */
const PROJECTED = [
  ['crs-25831.geojson', 'es_cat', 'idmun', 'ES'],
  ['crs-25832.geojson', 'de_nrw', 'flik', 'DE'],
  ['crs-31466.geojson', 'de_nrw', 'flik', 'DE'],
  ['crs-28992.geojson', 'nl', 'gewascode', 'NL'],
];
const OTHERS = [
  'de_bb_antrag.zip',
  'es_cat_gpkg.zip',
  'sigpac-key-in-five-columns.geojson',
  'one-empty-geometry.geojson',
  'lat-lon-swapped.geojson',
];

test('every file has a check', () => {
  const checked = [...CZECH, ...PROJECTED.map(([file]) => file), ...OTHERS, 'SOURCES.tsv'];
  expect(readdirSync(FOLDER).sort()).toEqual(checked.sort());
});

test.each(CZECH)(
  '%s gives the two Czech parcels within 2 m, with their hole and their letters',
  async (file) => {
    expect(await load(file, 'codeProperty=DPB_ID&nameProperty=PLOD_NAZE')).toMatchObject({
      codes: 2,
      skipped: 0,
      countries: ['CZ'],
      warnings: [],
    });
    const shapes = await shapesOf(tocsin, 'PARCEL');
    for (const { properties, geometry } of featuresOf('wgs84.geojson')) {
      const shape = shapes[properties.DPB_ID];
      expect(metresApart(shape.geometry, geometry)).toBeLessThan(2);
      expect([shape.name, shape.geometry.coordinates.length]).toEqual([
        properties.PLOD_NAZE,
        geometry.coordinates.length,
      ]);
    }
  },
);

test.each(PROJECTED)('%s gives the first parcel of %s within 2 m', async (file, region, key, country) => {
  expect(await load(file, `codeProperty=${key}`)).toMatchObject({
    codes: 1,
    countries: [country],
    warnings: [],
  });
  const [{ geometry }] = Object.values(await shapesOf(tocsin, 'PARCEL'));
  // Some of these files keep only a few of the parcel's vertices.
  expect(positionsOf(geometry)).toHaveLength(positionsOf(featuresOf(file)[0].geometry).length);
  expect(metresOff(geometry, parcelsOf(region)[0].geometry)).toBeLessThan(2);
});

test("Brandenburg's Shapefile gives 100 parcels where GDAL has them, and keeps its letters with no .cpg", async () => {
  const { areas } = await convert('de_bb_antrag.zip', 'nameProperty=egs_name');
  expect([areas.length, areas[0].name]).toEqual([100, 'Förderfähig, mit EGS-Beantragung']);
  expect(metresBetween(positionsOf(areas[0].geometry)[0], [12.9145851, 53.1790549])).toBeLessThan(2);
  expect(metresBetween(positionsOf(areas[99].geometry)[1], [12.0938371, 53.0079987])).toBeLessThan(2);
  // The key names a field block, and some blocks hold several of the parcels.
  expect(await load('de_bb_antrag.zip', 'codeProperty=ref_ident')).toMatchObject({
    codes: 82,
    skipped: 0,
    countries: ['DE'],
    warnings: [],
  });
});

test("Catalonia's GeoPackage gives the same 100 shapes as its GeoJSON", async () => {
  expect(await load('es_cat_gpkg.zip', 'codeProperty=fid')).toMatchObject({
    codes: 100,
    skipped: 0,
    countries: ['ES'],
    warnings: [],
  });
  const { areas } = await convert('es_cat_gpkg.zip', 'nameProperty=comarca');
  const parcels = parcelsOf('es_cat');
  expect(areas.map(({ name }) => name)).toEqual(parcels.map(({ properties }) => properties.comarca));
  expect(
    Math.max(...areas.map(({ geometry }, index) => metresApart(geometry, parcels[index].geometry))),
  ).toBeLessThan(2);
});

test('a key of five properties tells two parcels apart, and one of them alone gets a warning', async () => {
  const file = 'sigpac-key-in-five-columns.geojson';
  const key = ['PROVINCIA', 'MUNICIPIO', 'POLIGONO', 'PARCELA', 'RECINTO'].map(
    (name) => `codeProperty=${name}`,
  );
  expect((await load(file, key.join('&'))).warnings).toEqual([]);
  expect(Object.keys(await shapesOf(tocsin, 'PARCEL')).sort()).toEqual(['46-17-12-34-1', '46-250-12-34-1']);
  expect(await load(file, 'codeProperty=PARCELA')).toMatchObject({
    codes: 1,
    warnings: [expect.stringContaining('far apart')],
  });
});

test('an empty geometry is left out with a warning', async () => {
  expect(await load('one-empty-geometry.geojson', 'codeProperty=id')).toMatchObject({
    codes: 1,
    skipped: 1,
    warnings: [expect.stringContaining('features[1]: left out')],
  });
});

test('swapped coordinates show in the countries', async () => {
  expect(await load('lat-lon-swapped.geojson', 'codeProperty=id')).toMatchObject({
    codes: 1,
    countries: ['KE'],
  });
});
