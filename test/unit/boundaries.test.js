const { systemByDefinition } = require('../../dist/src/boundaries/crs/defined-system');
const { systemByName } = require('../../dist/src/boundaries/crs/named-system');
const { polygonsOf } = require('../../dist/src/boundaries/geometry/rings');
const { InlineGeometryReader } = require('../../dist/src/boundaries/inline-geometry');
const CONTROL_POINTS = require('../boundaries/control-points');
const { esriPrj, square } = require('../boundaries/files');
const { metresBetween } = require('../boundaries/measures');

const read = (geometry) => new InlineGeometryReader().read(geometry, 'geometry');

describe('a coordinate system', () => {
  test.each(CONTROL_POINTS)(
    'EPSG:%i puts %i, %i within 2 m of where GDAL does',
    (code, x, y, ...expected) => {
      expect(metresBetween(systemByName(`EPSG:${code}`, 'crs')(x, y, ''), expected)).toBeLessThan(2);
    },
  );

  test.each([
    '25830',
    'epsg: 25830',
    'urn:ogc:def:crs:EPSG:6.6:25830',
    'http://www.opengis.net/def/crs/EPSG/0/25830',
    'EPSG:25830+5782',
  ])('may be named %s', (name) => expect(systemByName(name, 'crs')).toBe(systemByName('EPSG:25830', 'crs')));

  const UTM_30 = {
    meridian: -3,
    easting: 500_000,
    scale: 0.9996,
    spheroid: '"International_1924",6378388.0,297.0',
  };
  const GAUSS_KRUGER_3 = {
    meridian: 9,
    easting: 3_500_000,
    scale: 1,
    spheroid: '"Bessel_1841",6377397.155,299.1528128',
    method: 'Gauss_Kruger',
  };

  test.each([
    ['D_European_1950', UTM_30, [725_000, 4_372_000], [-0.385804, 39.466333]],
    ['D_Deutsches_Hauptdreiecksnetz', GAUSS_KRUGER_3, [3_500_000, 5_400_000], [8.998975, 48.737535]],
  ])('on %s gets the shift that its .prj leaves out', (datum, grid, [x, y], expected) => {
    const system = systemByDefinition(esriPrj({ datum, ...grid }), 'prj');
    expect(metresBetween(system(x, y, ''), expected)).toBeLessThan(2);
  });

  test('on an unknown datum needs a shift of its own', () => {
    const prj = esriPrj({ datum: 'D_Estate', ...UTM_30 });
    expect(() => systemByDefinition(prj, 'prj')).toThrow('"D_Estate", but not its shift');
    const shifted = prj.replace('297.0]', '297.0],TOWGS84[-131,-100.3,-163.4,-1.244,-0.02,-1.144,9.39]');
    expect(
      metresBetween(systemByDefinition(shifted, 'prj')(725_000, 4_372_000, ''), [-0.385804, 39.466333]),
    ).toBeLessThan(2);
  });

  test.each([
    ['SRID=25832;POINT (32547626 5805759)', 'is not a place in EPSG:25832'],
    ['SRID=5514;POINT (14.3 48.9)', 'looks like degrees'],
    ['SRID=99999;POINT (1 1)', 'not a known EPSG code'],
  ])('refuses %s', (wkt, cause) => expect(() => read(wkt)).toThrow(cause));
});

describe('WKT', () => {
  const RING = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
  ];

  test.each([
    ['point z(1 2 3)', 'Point', [1, 2]],
    ['POINTM(1e0 +2. 3)', 'Point', [1, 2]],
    [
      'MULTIPOINT (1 2, 3 4)',
      'MultiPoint',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'MULTIPOINT ((1 2), (3 4))',
      'MultiPoint',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['SRID=4326;POLYGON\r\n((0 0 9,1 0 9,\t1 1 9,0 0 9))', 'Polygon', [RING]],
    [
      'MULTISURFACE (CURVEPOLYGON ((0 0,1 0,1 1,0 0)), ((0 0,1 0,1 1,0 0)))',
      'MultiPolygon',
      [[RING], [RING]],
    ],
  ])('%j is read', (wkt, type, coordinates) => expect(read(wkt)).toEqual({ type, coordinates }));

  test.each([
    ['0 1, 1 0, 0 -1', 1],
    ['0 1, -1 0, 0 -1', -1],
  ])('the arc through %s follows its circle, on the side of its middle point', (points, side) => {
    const { coordinates } = read(`CIRCULARSTRING (${points})`);
    expect(coordinates.length).toBeGreaterThan(90);
    expect(coordinates.filter(([x, y]) => Math.abs(Math.hypot(x, y) - 1) > 1e-9 || x * side < 0)).toEqual([]);
  });

  test.each([
    ['POINT (1,5 2,5)', 'two numbers with a space'],
    ['POLYGON ((0 0,1 0,1 1,0 0)', 'a closing bracket at character 27, not the end'],
    ['POINT (1 2) POINT (3 4)', 'expected the end'],
    ['POLYGON (0 0,1 0,1 1,0 0)', 'lacks a pair of brackets'],
    ['POLYGON EMPTY', 'could match nothing'],
    ['Valencia', 'a type such as POLYGON'],
    [`MULTIPOLYGON ${'('.repeat(20)}`, 'fewer brackets'],
  ])('%j is refused', (wkt, cause) => expect(() => read(wkt)).toThrow(cause));

  test('is limited by its length too', () => {
    expect(() => read(`POINT (1 2${' '.repeat(2_000_000)})`)).toThrow('limit of 20000 vertices');
  });

  test('is limited by the vertices that its curves become', () => {
    expect(() => read(`CIRCULARSTRING (0 0${', 1 0, 0 0'.repeat(200)})`)).toThrow('limit of 20000 vertices');
  });
});

describe("a Shapefile's ring", () => {
  const hole = (...where) => square(...where).reverse();

  test('is a hole in the smallest ring around it', () => {
    const [land, lake, island, pond] = [square(0, 0, 9), hole(1, 1, 7), square(2, 2, 5), hole(3, 3, 3)];
    expect(polygonsOf([pond, land, island, lake])).toEqual([
      [land, lake],
      [island, pond],
    ]);
  });

  test('that runs the wrong way is kept, even within the box of another', () => {
    const corner = [
      [0, 0],
      [0, 9],
      [1, 9],
      [1, 1],
      [9, 1],
      [9, 0],
      [0, 0],
    ];
    expect(polygonsOf([corner, hole(5, 5, 2)])).toEqual([[corner], [hole(5, 5, 2)]]);
  });
});
