const { encode } = require('iconv-lite');
const { metresBetween, positionsOf, shapesOf } = require('./measures');
const { usernames, useTocsin } = require('../support/suite');
const { dbf, esriPrj, geoPackage, shp, square, wkb, wkbPolygon, zip } = require('./files');

const tocsin = useTocsin();

/** A field whose first corner GDAL puts at `CORNER`. */
const FIELD = square(725_000, 4_372_000, 100);
const CORNER = [-0.384451, 39.468191];
const PRJ = esriPrj({
  datum: 'D_ETRS_1989',
  spheroid: '"GRS_1980",6378137.0,298.257222101',
  ...{ meridian: -3, easting: 500_000, scale: 0.9996 },
});
const DEGREES = square(...CORNER, 0.001);
const BY_CODE = 'codeProperty=code';

const wkt = (ring) => `POLYGON ((${ring.map((position) => position.join(' ')).join(',')}))`;
const kmlRing = (ring) =>
  `<LinearRing><coordinates>\n${ring.map((at) => `${at.join(', ')},0`).join('\n')}</coordinates></LinearRing>`;
const kmlPolygon = (ring) => `<Polygon><outerBoundaryIs>${kmlRing(ring)}</outerBoundaryIs></Polygon>`;
const kml = (content, declaration = '') =>
  `${declaration}<kml><Document><Folder><name>All</name><Placemark>${content}</Placemark></Folder></Document></kml>`;
const feature = (properties, ring) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Polygon', coordinates: ring ? [ring] : [] },
});
const collection = (...features) => ({ type: 'FeatureCollection', features });
const shapefile = (more) =>
  zip({ 'f.shp': shp([[FIELD]]), 'f.dbf': dbf([{ code: 7, name: 'Viña' }]), ...more });

const put = (file, query = BY_CODE) => tocsin.admin.put(`/admin/geocodes/PLOT?${query}`, file);

describe('a code set', () => {
  test.each([
    [
      'GeoJSON whose crs comes last',
      {
        ...collection(feature({ code: 7, name: 'Viña' }, FIELD)),
        crs: { type: 'name', properties: { name: 'EPSG:25830' } },
      },
    ],
    [
      'a Shapefile in a folder, named in capitals, with a code page and no .cpg',
      zip({
        'data/F.SHP': shp([[FIELD]]),
        'data/F.DBF': dbf([{ CODE: 7, NAME: 'Viña' }], 'cp850', 0x02),
        'data/f.prj': PRJ,
        '__MACOSX/data/._F.SHP': 'resource fork',
        'readme.csv': 'about',
      }),
    ],
    ['a Shapefile with no .prj, and crs', shapefile(), 'codeProperty=code&crs=EPSG:25830'],
    [
      'KML in Latin-1',
      encode(
        kml(
          `<name>Viña</name><ExtendedData><Data name="code"><value>7</value></Data></ExtendedData><MultiGeometry>${kmlPolygon(DEGREES)}</MultiGeometry>`,
          '<?xml version="1.0" encoding="ISO-8859-1"?>',
        ),
        'latin1',
      ),
    ],
    [
      'KMZ with its properties in a table',
      zip({
        'doc.kml': '<kml><NetworkLink><Link><href>layers/f.kml</href></Link></NetworkLink></kml>',
        'layers/f.kml': kml(
          `<name>Viña</name><description><![CDATA[<table><tr><td>code</td><td>7</td></tr></table>]]></description>${kmlPolygon(DEGREES)}`,
        ),
      }),
    ],
    [
      'a CSV of EWKT in UTF-16, with a title and semicolons',
      encode(
        `\ufeffPlots 2030\r\n\r\nName;Code;Outline\r\nViña;7;"SRID=25830;${wkt(FIELD)}"\r\n`,
        'utf-16le',
      ),
    ],
  ])('is read from %s', async (_, file, query = BY_CODE) => {
    expect((await put(file, query)).body).toEqual({
      type: 'PLOT',
      codes: 1,
      skipped: 0,
      countries: ['ES'],
      warnings: [],
    });
    const { 7: plot } = await shapesOf(tocsin, 'PLOT');
    expect(plot).toMatchObject({ name: 'Viña', geometry: { type: 'Polygon' } });
    expect(metresBetween(positionsOf(plot.geometry)[0], CORNER)).toBeLessThan(0.2);
  });

  test("is read from a GeoPackage's layers, with their curves and long codes, and alerts obey it", async () => {
    const pivot = wkb(10, [
      wkb(1008, [
        [725_000, 4_372_000, 5],
        [725_800, 4_372_000, 5],
        [725_000, 4_372_000, 5],
      ]),
    ]);
    const file = await geoPackage({
      fields: {
        system: ['EPSG', 25830, 'undefined'],
        rows: [
          ['9007199254740993', wkbPolygon(square(700_000, 4_372_000, 100))],
          [2, null],
        ],
      },
      pivots: { system: ['NONE', 100_000, PRJ], rows: [[3, pivot]] },
    });
    expect((await put(zip({ 'set/plots.gpkg': file }))).body).toMatchObject({
      codes: 2,
      skipped: 1,
      warnings: [
        expect.stringContaining('fields, pivots were read together'),
        expect.stringContaining('fields, feature 2: left out'),
      ],
    });

    const topic = await tocsin.topic();
    const subscriberOf = (value) =>
      tocsin.subscriber(topic, { restrictions: { areas: [{ geocode: { type: 'PLOT', value } }] } });
    const [inPivot, elsewhere] = [await subscriberOf('3'), await subscriberOf('9007199254740993')];
    const id = await tocsin.alert(topic, {
      infoElements: [{ areas: [{ geometry: 'SRID=25830;POINT (725400 4372390)' }] }],
    });
    expect(elsewhere.subscription.warnings).toBeUndefined();
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(inPivot));

    expect((await put(file, 'codeProperty=code&layer=Pivots')).body).toMatchObject({ codes: 1, skipped: 0 });
  });

  test('takes its code from several properties, and warns when one alone joins distant features', async () => {
    const file = collection(
      feature({ town: 250, plot: 34 }, square(-0.6, 39.4, 0.001)),
      feature({ town: 250, plot: 34 }, square(-0.601, 39.4, 0.001)),
      feature({ town: 17, plot: 34 }, square(-0.6, 39.1, 0.001)),
      feature({ town: 17, plot: 35 }),
    );
    const empty = 'features[3]: left out, as it has no geometry, or an empty one';
    const warningsOf = async (query) =>
      (await tocsin.admin.ok('PUT', `/admin/geocodes/JOINED?${query}`, file)).warnings;
    expect(await warningsOf('codeProperty=plot')).toEqual([
      expect.stringMatching(/far apart.*"34" \(3 features over 34 km/),
      empty,
    ]);
    expect(await warningsOf('codeProperty=town&codeProperty=plot')).toEqual([empty]);
    expect(Object.keys(await shapesOf(tocsin, 'JOINED')).sort()).toEqual(['17-34', '250-34']);
  });

  test.each([
    ['POINT (39.4 -0.4)\nPOINT (\n14.3 48.9\n)', ['CZ', 'KE'], []],
    ['POINT (48.9 14.3)\nPOINT (60 10)', ['YE'], []],
    ['POINT (60 10)', [], [expect.stringContaining('in no country')]],
  ])('of %j says where it lies', async (file, countries, warnings) => {
    expect(await tocsin.admin.ok('PUT', '/admin/geocodes/SPOT', file)).toMatchObject({ countries, warnings });
  });

  describe('stays as it was after', () => {
    beforeAll(() => tocsin.admin.ok('PUT', '/admin/geocodes/PLOT', 'POINT (-1 39)'));

    test.each([
      ['a Shapefile in metres with no .prj', shapefile(), 400, /f.shp, feature 1.*crs=EPSG:n/],
      ['an unknown crs', shapefile(), 400, 'not a known EPSG code', 'crs=EPSG:12345'],
      [
        'a wrong codeProperty',
        shapefile({ 'f.prj': PRJ }),
        400,
        'properties are code, name',
        'codeProperty=ref',
      ],
      ['a wrong layer', shapefile(), 400, 'the layers of the file are f', 'layer=g'],
      [
        'a .dbf of another layer',
        shapefile({ 'f.prj': PRJ, 'f.dbf': dbf([{ code: 1 }, { code: 2 }]) }),
        400,
        'fewer shapes',
      ],
      [
        'a .shp that is cut short',
        shapefile({ 'f.prj': PRJ, 'f.shp': shp([[FIELD]]).subarray(0, 150) }),
        400,
        'cut short',
      ],
      [
        'a .shx that is cut short',
        shapefile({ 'f.prj': PRJ, 'f.shx': shp([[FIELD]]).subarray(0, 100) }),
        400,
        /f\.shx.*cut short/,
      ],
      ['a .shp alone', shp([[FIELD]]), 415, 'Zip it together'],
      ['an archive of other things', zip({ 'map.pdf': '%PDF' }), 415, 'map.pdf'],
      ['a damaged GeoPackage', Buffer.from('SQLite format 3\0'.padEnd(4096)), 400, 'not a whole GeoPackage'],
      ['KML that only links to its content', '<kml><NetworkLink/></kml>', 400, 'holds no features'],
      ['KML that is cut short', kml(kmlPolygon(DEGREES)).slice(0, -20), 400, 'not well-formed'],
    ])('%s', async (_, file, status, cause, query = BY_CODE) => {
      expect(await put(file, query)).toBeRefused(status, cause);
      expect(Object.keys(await shapesOf(tocsin, 'PLOT'))).toEqual(['1']);
    });

    test('a GeoPackage that ends within its last page', async () => {
      const rows = [7, 8].map((code) => [code, wkbPolygon(FIELD)]);
      const whole = await geoPackage({ fields: { system: ['EPSG', 25830, ''], rows } });
      expect(await put(whole.subarray(0, -1))).toBeRefused(400, 'cut short');
      expect(Object.keys(await shapesOf(tocsin, 'PLOT'))).toEqual(['1']);
    });
  });
});

describe("a person's own areas", () => {
  let consumer, own;
  beforeAll(async () => {
    consumer = await tocsin.consumer();
    own = await tocsin.signedIn(consumer);
  });

  test('come from a file, from WKT or from GeoJSON in a grid, and are the same each way', async () => {
    const { areas, countries } = await own.ok('POST', '/areas/convert', shapefile({ 'f.prj': PRJ }));
    expect([areas[0].name, countries]).toEqual(['Viña', ['ES']]);

    const inGrid = {
      ...collection(feature({}, FIELD)),
      crs: { type: 'name', properties: { name: 'EPSG:25830' } },
    };
    const restrictions = {
      areas: [...areas, { geometry: `SRID=25830;${wkt(FIELD)}` }, { geometry: inGrid }],
    };
    const stored = await own.ok('POST', `/consumers/${consumer.id}/subscriptions`, {
      topic: await tocsin.topic(),
      restrictions,
    });
    expect(stored.restrictions.areas.map(({ geometry }) => geometry)).toEqual(
      Array(3).fill(areas[0].geometry),
    );
  });

  test('are refused when there are none, since no area means everywhere', async () => {
    expect(await own.post('/areas/convert', 'POLYGON EMPTY')).toBeRefused(400, 'no feature with a geometry');
  });

  test('are refused for what their archive says it unpacks to', async () => {
    const archive = zip({ 'f.kml': kml('') });
    archive.writeUInt32LE(65 * 2 ** 20, archive.indexOf('PK\x01\x02') + 24);
    expect(await own.post('/areas/convert', archive)).toBeRefused(413, `at most ${64 * 2 ** 20} bytes`);
  });
});
