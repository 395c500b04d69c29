const { DataSource } = require('typeorm');
const { useFeedServer } = require('../cap/feed-server');
const { eventually } = require('../support/eventually');
const { codeSet, point, rectangle } = require('../support/shapes');
const { features, geocodes, scene } = require('./scene');
const { supplyOn } = require('./supply');

const KINDS = [
  { type: 'UGC', pattern: '^[A-Z]{2}C\\d{3}$', path: 'county' },
  { type: 'UGC', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'forecast' },
  { type: 'UGC_FIRE', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'fire' },
];
const FIRE = { valueName: 'VTEC', value: '/O.NEW.KXXX.FW.W.0001.000000T0000Z-000000T0000Z/' };

module.exports = (tocsin) => {
  const site = useFeedServer();
  const options = { signal: new AbortController().signal };
  let source, supply, otherWorker;
  beforeAll(async () => {
    source = await new DataSource({ type: 'postgres', url: tocsin.environment.DATABASE_URL }).initialize();
    [supply, otherWorker] = [supplyOn(source), supplyOn(source)];
  });
  afterAll(() => Promise.all([source.destroy(), supply.close(), otherWorker.close()]));
  const makeAllDue = () => tocsin.sql('UPDATE shape_download SET due_at = now()');

  describe('zones', () => {
    const spec = () => ({ zones: { url: `${site.url}/zones`, kinds: KINDS } });
    const alertOf = (UGC, parameters = [], circles = []) => {
      const areas = [{ areaDesc: '', polygons: [], circles, geocodes: geocodes({ UGC }) }];
      return [{ infos: [{ eventCodes: [], parameters, areas }] }];
    };
    const serve = (path, geometry) => {
      site.pages[`/zones/${path}`] = JSON.stringify({
        type: 'Feature',
        properties: { name: path },
        geometry,
      });
    };

    test('each kind is fetched once, and a fire zone is kept apart from its namesake', async () => {
      serve('forecast/NVZ901', { type: 'GeometryCollection', geometries: [rectangle(-117, 39, -116, 40)] });
      serve('fire/NVZ901', rectangle(-119, 39, -118, 40));
      serve('forecast/PKZ901', rectangle(-180, 54, -175, 56));
      const alerts = [
        ...alertOf(['NVZ901', 'PKZ901', '../x']),
        ...alertOf(['NVZ901'], [FIRE]),
        ...alertOf(['NVZ999'], [], [{ centre: [0, 0], radiusKm: 1 }]),
      ];
      const reports = await Promise.all(
        [supply, otherWorker].map((one) => one.fetchMissing(spec(), alerts, options)),
      );
      expect(reports[0].stored + reports[1].stored).toBe(3);
      expect(await supply.fetchMissing(spec(), alerts, options)).toEqual({
        stored: 0,
        pending: 0,
        failures: [],
      });
      expect(site.requests).toHaveLength(3);

      const { warn } = await scene(tocsin, {
        forecast: point(-116.5, 39.5),
        fire: point(-118.5, 39.5),
        sea: point(-179.9, 55),
        acrossTheLine: point(179, 55),
      });
      expect((await warn({ geocode: geocodes({ UGC: ['NVZ901', 'PKZ901'] }) })).told).toEqual([
        'forecast',
        'sea',
      ]);
      expect((await warn({ geocode: geocodes({ UGC: ['NVZ901'] }) }, { parameter: FIRE })).told).toEqual([
        'fire',
      ]);
    });

    test('a failure is reported at every call, and retried only once it is due', async () => {
      serve('forecast/NVZ902', null);
      const fetch = () => supply.fetchMissing(spec(), alertOf(['NVZ902', 'NVC903']), options);
      for (const report of [await fetch(), await fetch()])
        expect(report.failures.sort()).toEqual([
          'Cannot get the shape of UGC NVC903: The server answered 404.',
          'Cannot get the shape of UGC NVZ902: It has no geometry.',
        ]);
      expect(site.statusesOf('/zones/county/NVC903')).toEqual([404]);

      for (const path of ['forecast/NVZ902', 'county/NVC903']) serve(path, rectangle(-117, 39, -116, 40));
      await makeAllDue();
      expect(await fetch()).toEqual({ stored: 2, pending: 0, failures: [] });
    });

    test('a server that is down is not asked for the rest', async () => {
      const codes = Array.from({ length: 50 }, (_, index) => `UTZ${900 + index}`);
      for (const code of codes)
        site.pages[`/zones/forecast/${code}`] = (response) => response.writeHead(503).end();
      const { failures, pending } = await supply.fetchMissing(spec(), alertOf(codes), options);
      expect(failures.length).toBeLessThanOrEqual(4);
      expect(failures.length + pending).toBe(50);
    });

    test('a download that is stopped is free for the next worker at once', async () => {
      const stop = new AbortController();
      site.pages['/zones/forecast/NVZ904'] = () => stop.abort(new Error('Stopping.'));
      await expect(supply.fetchMissing(spec(), alertOf(['NVZ904']), { signal: stop.signal })).rejects.toThrow(
        'Stopping.',
      );
      serve('forecast/NVZ904', rectangle(-117, 39, -116, 40));
      expect((await otherWorker.fetchMissing(spec(), alertOf(['NVZ904']), options)).stored).toBe(1);
    });
  });

  describe('a code set', () => {
    const specOf = (prefix, files) => ({
      codeSet: {
        ...{ type: 'REGION', codeProperty: 'code', prefixes: [prefix] },
        listing: { url: `${site.url}/tree`, filesUrl: `${site.url}/raw` },
        ...{
          shapes: { pattern: '^shapes_\\d+\\.json$' },
          aliases: { pattern: '^aliases_\\d+\\.csv$' },
          ...files,
        },
      },
    });
    const list = (...names) => (site.pages['/tree'] = JSON.stringify(names.map((name) => ({ name }))));
    const stored = async () =>
      (await tocsin.sql(`SELECT key, origin FROM geocode WHERE type IN ('REGION', 'STAT') ORDER BY key`)).map(
        ({ key, origin }) => `${key} ${origin}`,
      );
    const cell = (code, west) => [{ code }, rectangle(west, 47, west + 1, 48)];

    test("only the wanted countries are kept, beside the others and the operator's own", async () => {
      const own = codeSet([['AT2', rectangle(0, 0, 1, 1)]]);
      await tocsin.admin.ok('PUT', '/admin/geocodes/REGION?codeProperty=code', own);
      list('shapes_2.json', 'shapes_1.json', 'aliases_1.csv', 'README.md');
      const broken = [{ code: 'AT3' }, { type: 'Polygon', coordinates: [[[0, 0]]] }];
      const file = JSON.stringify(
        features(cell('AT1', 14), cell('AT2', 15), broken, cell('HU1', 19), cell('RO1', 24)),
      );
      site.pages['/raw/shapes_2.json'] = (response) => response.writeHead(302, { location: '/moved' }).end();
      site.pages['/raw/aliases_1.csv'] = 'CODE,ALIAS_CODE,ALIAS_TYPE\nAT1,S1,STAT\nHU1,S2,STAT\nRO1,S3,STAT';
      let held;
      site.pages['/moved'] = (response) => (held = response);

      const first = supply.prepare(specOf('AT'), options);
      await eventually(() => held);
      expect(await otherWorker.prepare(specOf('AT'), options)).toEqual({
        stored: 0,
        pending: 1,
        failures: [],
      });
      held.end(file);
      expect(await first).toEqual({ stored: 1, pending: 0, failures: [] });
      site.pages['/moved'] = file;
      await supply.prepare(specOf('HU'), options);
      const all = [
        'REGION:AT1 download',
        'REGION:AT2 import',
        'REGION:HU1 download',
        'STAT:S1 alias',
        'STAT:S2 alias',
      ];
      expect(await stored()).toEqual(all);

      await tocsin.admin.ok('PUT', '/admin/geocodes/REGION?codeProperty=code', own);
      expect(await stored()).toEqual(all);
    });

    test('a file is fetched again only for a new edition, and a bad one costs no shape', async () => {
      await makeAllDue();
      await supply.prepare(specOf('AT'), options);
      expect(site.statusesOf('/moved')).toHaveLength(2);

      const before = await stored();
      list('shapes_2.json', 'shapes_3.json', 'aliases_1.csv');
      site.pages['/raw/shapes_3.json'] = JSON.stringify(features(cell('RO1', 24)));
      await makeAllDue();
      for (let call = 0; call < 2; call++)
        expect((await supply.prepare(specOf('AT'), options)).failures).toEqual([
          'Cannot get the shapes of REGION: The file has no usable shape for AT.',
        ]);
      expect([await stored(), site.statusesOf('/raw/shapes_3.json')]).toEqual([before, [200]]);
    });

    test('a URL that is given needs no listing, and passes the address guard', async () => {
      delete site.pages['/tree'];
      const direct = (query) =>
        specOf('RO', { shapes: { url: `${site.url}/moved${query}` }, aliases: undefined });
      expect(await supply.prepare(direct(''), options)).toEqual({ stored: 1, pending: 0, failures: [] });

      const guarded = supplyOn(source, '');
      expect((await guarded.prepare(direct('?again'), options)).failures).toEqual([
        expect.stringContaining('The URL'),
      ]);
      expect(site.statusesOf('/moved?again')).toEqual([]);
      await guarded.close();
    });
  });
};
