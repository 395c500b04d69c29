const { useTocsin } = require('../support/suite');

const tocsin = useTocsin({ DEFAULT_COUNTRY: 'ES', MAP_TILE_URL: 'OpenStreetMap' });
const REQUENA = 2511930;
const point = (...coordinates) => ({ type: 'Point', coordinates });
const search = (q, more = '') => tocsin.anonymous.read(`/towns?q=${encodeURIComponent(q)}${more}`);
const namesAt = async (client, path) => (await client.read(path)).map(({ name }) => name);

describe('towns', () => {
  test("of the organisation's country come first, and namesakes are told apart", async () => {
    const [first, ...others] = await search('VALENCIA');
    expect(first).toMatchObject({ name: 'Valencia', country: 'ES' });
    expect((await search('valencia', '&country=VEN'))[0].country).toBe('VE');
    expect(others.length).toBeGreaterThan(0);
    const [requena] = await search('requena');
    expect(requena).toMatchObject({ id: REQUENA, latitude: 39.4883, landmark: { name: 'Valencia', km: 62 } });
    const springfields = await search('springfield', '&country=US');
    expect(new Set(springfields.map(({ region }) => region)).size).toBe(springfields.length);
  });

  test.each([
    ['ceske bud', 'České Budějovice'],
    ['praha', 'Praha'],
    ['munich', 'München'],
    ['MÜNCHEN', 'München'],
    ['compostela', 'Santiago de Compostela'],
  ])('are found by "%s"', async (typed, name) => {
    expect((await search(typed))[0].name).toBe(name);
  });

  test('need two characters, and a country that exists', async () => {
    expect(await tocsin.anonymous.get('/towns?q=a')).toBeRefused(400, 'q: ');
    expect(await tocsin.anonymous.get('/towns?q=ab&country=QQ')).toBeRefused(400, 'country: ');
    expect(await search('%%')).toEqual([]);
  });
});

test.each([
  ['POINT (-1.11 39.47)', 'Area: near Requena'],
  ['POLYGON ((-1.5 39, 0 39, 0 40, -1.5 40, -1.5 39))', 'Area: a wide area that includes Valencia'],
  // Valencia lies in the box of this one, but not in its outline.
  ['POLYGON ((-1.15 39.4, -0.3 40.3, -1.15 40.3, -1.15 39.4))', 'includes Requena'],
  ['POINT (-30 40)', 'Area: around 40'],
])('a message calls %s "%s"', async (geometry, words) => {
  const notification = { topic: await tocsin.topic(), infoElements: [{ areas: [{ geometry }] }] };
  const { text } = await tocsin.admin.ok('POST', '/producers/admin/preview', { notification });
  expect(text).toContain(words);
});

test("one setting chooses OpenStreetMap's tiles, with their credit and a policy that allows them", async () => {
  const { body, headers } = await tocsin.anonymous.get('/assets/map/world.json');
  expect(body.tiles).toMatchObject({ attribution: '© OpenStreetMap contributors' });
  expect(headers['content-security-policy']).toContain(
    `img-src 'self' data: ${new URL(body.tiles.url).origin};`,
  );
});

describe('a named place', () => {
  test('made from a town can be subscribed to, renamed, hidden and deleted', async () => {
    const { id } = await tocsin.admin.ok('POST', '/admin/places', { townId: REQUENA, radiusKm: 5 });
    const { area } = await tocsin.anonymous.read(`/places/${id}`);
    expect(area.name).toBe('Requena');
    const topic = await tocsin.topic();
    await tocsin.subscriber(topic, { restrictions: { areas: [area] } });
    const matchedAt = async (geometry) =>
      (await tocsin.settled(await tocsin.publish(topic, { infoElements: [{ areas: [{ geometry }] }] })))
        .matched;
    expect([await matchedAt(point(-1.1, 39.53)), await matchedAt(point(-1.1, 39.54))]).toEqual([1, 0]);

    await tocsin.admin.ok('PUT', `/admin/places/${id}`, { name: 'Río Magro' });
    expect(await namesAt(tocsin.anonymous, '/places?q=RIO')).toEqual(['Río Magro']);
    const hidden = await tocsin.admin.ok('PUT', `/admin/places/${id}`, { public: false });
    expect(hidden.area).toEqual({ ...area, name: 'Río Magro' });
    expect(await tocsin.anonymous.get(`/places/${id}`)).toBeRefused(404);
    expect(await tocsin.anonymous.read('/places')).toEqual([]);
    await tocsin.admin.ok('DELETE', `/admin/places/${id}`);
    expect(await tocsin.admin.read('/admin/places')).toEqual([]);
  });

  test('from a code set is shown to strangers only on request', async () => {
    const features = ['Molino', 'Álamo', undefined].map((name, index) => ({
      type: 'Feature',
      properties: { code: `p${index}`, name },
      geometry: point(-1, 39 + index),
    }));
    await tocsin.admin.ok('PUT', '/admin/geocodes/PLOT?codeProperty=code', {
      type: 'FeatureCollection',
      features,
    });
    expect(await tocsin.admin.ok('POST', '/admin/places/code-sets', { type: 'plot' })).toEqual({ places: 2 });
    expect(await tocsin.anonymous.read('/places')).toEqual([]);

    await tocsin.admin.ok('POST', '/admin/places/code-sets', { type: 'PLOT', public: true });
    const [{ id }] = await tocsin.anonymous.read('/places?limit=1');
    expect(await namesAt(tocsin.anonymous, `/places?cursor=${id}`)).toEqual(['Molino']);
    expect(await tocsin.anonymous.read(`/places/${id}`)).toMatchObject({
      area: { name: 'Álamo', geocode: { type: 'PLOT', value: 'P1' } },
      outline: point(-1, 40),
    });
    await tocsin.admin.ok('DELETE', '/admin/places/code-sets/PLOT');
    expect(await tocsin.admin.read('/admin/places')).toEqual([]);
  });

  test.each([
    [{ name: 'Nowhere' }, 'geometry: is required'],
    [{ geometry: point(0, 0) }, 'name: is required'],
    [{ townId: REQUENA }, 'radiusKm: is required'],
    [{ townId: 1, radiusKm: 1 }, 'townId: must be'],
    [{ name: 'Off', geometry: point(0, 100) }, 'geometry'],
  ])('is refused as %j', async (input, detail) => {
    expect(await tocsin.admin.post('/admin/places', input)).toBeRefused(400, detail);
  });
});
