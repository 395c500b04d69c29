const { AreaMapper } = require('../../dist/src/cap/intake/area-mapper');
const { cap, info } = require('../cap/alerts');
const { code, codeSet, point, rectangle, within } = require('../support/shapes');
const { geocodes, ring, scene } = require('./scene');

const OUTLINE = 'polygonal event area';

module.exports = (tocsin) => {
  const importSet = (type, ...shapes) =>
    tocsin.admin.ok('PUT', `/admin/geocodes/${type}?codeProperty=code&add=true`, codeSet(shapes));

  test('a region decides before a wider code or its country, whose subscribers are still told', async () => {
    await importSet('EMMA_ID', ['BE901', rectangle(4, 50.5, 4.5, 51)]);
    await importSet('NUTS2', ['BE90', rectangle(4, 50.5, 5, 51)]);
    const { warn } = await scene(tocsin, {
      inside: point(4.2, 50.7),
      wider: point(4.8, 50.7),
      far: point(5.5, 50.2),
      byNuts: code('NUTS2', 'BE90'),
      byCountry: code('ISO2', 'BE'),
    });
    const toldOf = async (EMMA_ID) =>
      (await warn({ geocode: geocodes({ EMMA_ID, NUTS2: ['BE90'], ISO2: ['BE'] }) })).told;
    expect(await toldOf(['BE901'])).toEqual(['inside', 'byNuts', 'byCountry']);
    expect(await toldOf(['BE901', 'BE902'])).toEqual(['inside', 'wider', 'byNuts', 'byCountry']);
  });

  test('a hole is not warned, an island in it is, and both are exported', async () => {
    const { warn, stored, exported } = await scene(tocsin, {
      outer: point(9.1, 51.1),
      hole: point(9.3, 51.3),
      island: point(9.45, 51.45),
      pond: point(9.5, 51.5),
    });
    const holes = [ring(9.2, 51.2, 9.8, 51.8), ring(9.48, 51.48, 9.52, 51.52)];
    const polygon = [ring(9.4, 51.4, 9.6, 51.6), ring(9, 51, 10, 52)];
    const issued = await warn({ polygon, geocode: geocodes({ EXCLUDE_POLYGON: holes }) });
    expect(issued).toMatchObject({ told: ['outer', 'island'], warnings: [] });
    expect((await stored(issued)).infoElements[0].areas.filter(({ geocode }) => geocode)).toEqual([]);
    expect(await exported(issued)).toContain(`<value>${holes[0]}</value>`);

    const astray = geocodes({ EXCLUDE_POLYGON: [ring(9.2, 51.2, 11, 51.8), 'nowhere'] });
    expect(await warn({ polygon: ring(9, 51, 9.35, 51.35), geocode: astray })).toMatchObject({
      told: ['outer', 'hole'],
      warnings: [
        expect.stringContaining('is not a pair'),
        expect.stringContaining('not found to lie within'),
      ],
    });
  });

  test("places that are named beside their block's outline do not widen it, while other areas add to it", async () => {
    await importSet('WARNCELLID', ['800000001', rectangle(11, 49, 12, 50)]);
    const { warn } = await scene(tocsin, {
      inside: point(11.2, 49.2),
      outside: point(11.8, 49.8),
      byCell: code('WARNCELLID', '800000001'),
    });
    const cell = { areaDesc: 'Gemeinde Musterdorf', geocode: geocodes({ WARNCELLID: ['800000001'] }) };
    const polygon = ring(11, 49, 11.5, 49.5);
    const { told, texts } = await warn([{ areaDesc: OUTLINE, polygon }, cell]);
    expect(told).toEqual(['inside', 'byCell']);
    expect(texts.inside).toContain('Gemeinde Musterdorf');
    expect((await warn([{ polygon }, cell])).told).toEqual(['inside', 'outside', 'byCell']);
  });

  test("a producer's own areas narrow each other only within a group", async () => {
    const topic = await tocsin.topic();
    await tocsin.subscriber(topic, within(point(-3.7, 40.4)));
    const told = [];
    for (const group of [undefined, 0]) {
      const areas = [code('ISO2', 'ES'), { geometry: point(-0.4, 39.5) }].map((area) => ({ ...area, group }));
      told.push(tocsin.smtp.recipientsOf(await tocsin.alert(topic, { infoElements: [{ areas }] })).length);
    }
    expect(told).toEqual([1, 0]);
  });

  test('a bulletin may repeat its districts in every block, up to a limit', async () => {
    const districts = Array.from({ length: 206 }, (_, index) => `${9000 + index}`);
    const shapeOf = (index) => rectangle(13 + index / 100, 49, 13.01 + index / 100, 50);
    await importSet('EMMA_ID', ...districts.map((district, index) => [`CZ0${district}`, shapeOf(index)]));
    const { issue, post } = await scene(tocsin, { inside: point(13.5, 49.5), outside: point(17, 49.5) });
    const geocode = geocodes({ CISORP: districts, EMMA_ID: districts.map((district) => `CZ0${district}`) });
    const blocks = (count, area) => Array.from({ length: count }, () => info({ area }));
    expect((await issue(cap({ info: blocks(88, { areaDesc: 'Czechia', geocode }) }))).told).toHaveLength(1);

    const listing = (count) => ({
      areaDesc: 'Many',
      geocode: geocodes({ UGC: [Array.from({ length: count }, (_, index) => `Z${index}`).join(' ')] }),
    });
    expect(await post(cap({ info: blocks(1, listing(20_001)) }))).toBeRefused(400, '20000 different');
    expect(await post(cap({ info: blocks(101, listing(1000)) }))).toBeRefused(400, '100000 geocodes');
  });

  const area = (members) => ({ areaDesc: 'A place', polygons: [], circles: [], geocodes: [], ...members });
  const drawn = (areaDesc) => area({ areaDesc, circles: [{ centre: [0, 0], radiusKm: 1 }] });
  const coded = (bySet) => area({ geocodes: geocodes(bySet) });
  test.each([
    ['a code with a shape beside one without', false, [coded({ SAME: ['001013'], UGC: ['ALZ999'] })]],
    ['only codes without shapes', true, [coded({ SAME: ['077650'], UGC: ['GMZ650'] })]],
    ['only a name', true, [area()]],
    ['a name beside a drawing', false, [drawn('A lake'), area()]],
    ["a code beside its block's outline", false, [drawn(OUTLINE), coded({ WARNCELLID: ['1'] })]],
    ['a code beside the drawing of another place', true, [drawn('A lake'), coded({ WARNCELLID: ['1'] })]],
  ])('a block with %s counts as unplaced: %s', (_, unplaced, areas) => {
    const block = { areas, eventCodes: [], parameters: [] };
    expect(new AreaMapper([block], new Set(['SAME:001013']), []).unplaced).toBe(unplaced);
  });
};
