// Every source here has a mirror or a URL on loopback, or is not enabled. No agency is called.
const { gzipSync } = require('node:zlib');
const { eventually } = require('../support/eventually');
const { point, within } = require('../support/shapes');
const { agency, cap, info, minute, square, update } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');
const { atom, collection, feature, link, nwsAlert, ring, rss, tarOf, zipOf } = require('./feeds');

const SOURCES = '/admin/cap-sources';
const answer = (status) => (response) => response.writeHead(status).end();
const warningAt = (latitude) =>
  cap({ info: info({ area: { areaDesc: 'Here', polygon: square(latitude, 10) } }) });

module.exports = (tocsin) => {
  const site = useFeedServer();
  const other = useFeedServer();
  const { register, firstPoll, pollAgain, published } = sourcesAt(tocsin, site);

  /** A topic, and one subscriber at a point. */
  async function watcherAt(longitude, latitude) {
    const { topic } = await agency(tocsin);
    const { username } = await tocsin.subscriber(topic, within(point(longitude, latitude)));
    const mails = () => tocsin.smtp.to(username);
    /** Resolves to how many mails they have after so many more polls. */
    const afterPolls = async (source, polls) => {
      for (let poll = 0; poll < polls; poll++) await pollAgain(source);
      await published(source);
      return mails().length;
    };
    return { topic, mails, afterPolls };
  }

  test("a mirror stands in for every URL of every preset, and a feed's URL carries those made from it", async () => {
    const presets = await tocsin.admin.read(`${SOURCES}/presets`);
    expect(presets.map(({ id }) => id)).toEqual(['nws', 'meteoalarm', 'aemet', 'chmi', 'dwd', 'mowas']);
    for (const { id: preset, regions } of presets) {
      const mirror = `${site.url}/mirror`;
      const source = await register(undefined, { preset, region: regions[0]?.id, mirror, enabled: false });
      for (const url of [source.url, ...Object.values(source.effectiveUrls)])
        expect(url).toMatch(`${mirror}/`);
    }
    expect(
      (await register('/us/alerts/active?area=AL', { preset: 'nws', enabled: false })).effectiveUrls,
    ).toEqual({
      cancels: `${site.url}/us/alerts?area=AL&message_type=cancel`,
      zones: `${site.url}/us/zones`,
    });
    expect(
      (await register('/de/katwarn/mapData.json', { preset: 'mowas', enabled: false })).effectiveUrls,
    ).toEqual({
      messages: `${site.url}/de/warnings`,
    });
  });

  test('a region goes by its id, code or name, and the URL follows a change of it', async () => {
    const idle = { mirror: `${site.url}/idle`, enabled: false };
    const source = await register(undefined, {
      ...idle,
      preset: 'MeteoAlarm',
      region: 'de',
      producerId: undefined,
    });
    expect(source).toMatchObject({
      name: 'meteoalarm germany',
      producerId: 'meteoalarm',
      fullState: true,
      health: 'disabled',
    });
    expect(
      await tocsin.admin.ok('PUT', `${SOURCES}/${source.id}`, { ...source, region: 'North Macedonia' }),
    ).toMatchObject({
      url: `${site.url}/idle/feeds/meteoalarm-legacy-atom-republic-of-north-macedonia`,
    });
  });

  test.each([
    [{ preset: 'noaa' }, 'preset: must be one of nws, meteoalarm, aemet'],
    [{ preset: 'nws', region: 'Narnia' }, 'region: must be one of AL, AK'],
    [{ preset: 'meteoalarm' }, 'region: is required for meteoalarm, and must be one of andorra'],
    [{ preset: 'dwd', region: 'Bayern' }, 'region: must be left out'],
    [{ preset: 'nws', fullState: true }, 'fullState: must not be true'],
    [{ preset: 'nws', urls: { zones: 'file:///zones' } }, 'urls.zones: is not an http'],
    [{ preset: 'nws', headers: { Host: 'x' } }, 'Tocsin sets itself'],
    [{ preset: 'nws', headers: { 'X-Key': 'a\nb' } }, 'headers.X-Key: must be'],
    [{}, 'url: is required'],
  ])('%j is refused', async (fields, cause) => {
    expect(await tocsin.admin.post(SOURCES, { ...fields, enabled: false })).toBeRefused(400, cause);
  });

  test("a source's headers go only to its own origin, and are never shown or stored in the clear", async () => {
    site.pages['/keyed'] = atom(link('/keyed/away'));
    site.pages['/keyed/away'] = (response) =>
      response.writeHead(302, { location: `${other.url}/alert` }).end();
    Object.assign(other.pages, { '/alert': cap().xml, '/moved': atom() });
    const source = await firstPoll('/keyed', {
      headers: { 'X-Key': 'open-sesame' },
      contact: 'it@example.org',
    });
    const agent = expect.stringMatching(/^Tocsin\/\d\S+ \(it@example\.org\)$/);
    expect(site.headersOf('/keyed/away')).toMatchObject({ 'x-key': 'open-sesame', 'user-agent': agent });
    expect(other.headersOf('/alert')).toMatchObject({ 'user-agent': agent });
    expect(other.headersOf('/alert')).not.toHaveProperty('x-key');
    const [row] = await tocsin.sql("SELECT encode(headers, 'escape') FROM cap_source WHERE id = $1", [
      source.id,
    ]);
    expect(JSON.stringify([source, row, tocsin.program.logs])).not.toContain('open-sesame');

    const change = (fields) => tocsin.admin.ok('PUT', `${SOURCES}/${source.id}`, { ...source, ...fields });
    expect(await change({})).toMatchObject({ headerNames: ['x-key'] });
    expect(await change({ url: `${other.url}/moved` })).toMatchObject({ headerNames: [] });
  });

  test.each([
    ['a source that is not known to list everything', {}, () => ({})],
    ['a change of URL', { fullState: true }, (url) => ({ url: `${url}?elsewhere` })],
  ])('%s ends nothing by absence', async (name, fields, changeOf) => {
    const { topic, afterPolls } = await watcherAt(10.5, 50.5);
    const path = `/${name.replaceAll(' ', '-')}`;
    site.pages[path] = warningAt(50).xml;
    const source = await firstPoll(path, { ...fields, topic });
    site.pages[path] = warningAt(53).xml;
    await tocsin.admin.ok('PUT', `${SOURCES}/${source.id}`, { ...source, ...changeOf(source.url) });
    expect(await afterPolls(source, 3)).toBe(1);
  });
};
