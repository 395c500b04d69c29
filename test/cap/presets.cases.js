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

  test('nws: a zone is fetched and retried, absence ends nothing, and the list of cancellations does', async () => {
    const { topic, mails, afterPolls } = await watcherAt(-140.5, 30.5);
    const alert = nwsAlert({ geocode: { UGC: ['PZZ901'] } });
    Object.assign(site.pages, {
      '/nws/alerts/active?status=actual&area=PZ': collection([alert]),
      '/nws/alerts': collection([]),
      '/nws/zones/forecast/PZZ901': answer(503),
    });
    const source = await firstPoll(undefined, {
      preset: 'nws',
      region: 'pz',
      mirror: `${site.url}/nws`,
      topic,
    });
    expect(source).toMatchObject({
      health: 'degraded',
      alertsTaken: 1,
      unplaced: 1,
      shapesError: expect.stringContaining('503'),
    });
    expect(site.requests.map(([url]) => decodeURIComponent(url))).toContainEqual(
      expect.stringMatching(
        /^\/nws\/alerts\?status=actual&area=PZ&message_type=cancel&start=[\d-]+T\d\d:00:00Z$/,
      ),
    );

    site.pages['/nws/zones/forecast/PZZ901'] = JSON.stringify(feature({ id: 'PZZ901' }, ring(-141, 30)));
    await tocsin.sql('UPDATE shape_download SET due_at = now()');
    await eventually(async () => (await pollAgain(source)).health === 'ok');
    await eventually(() => mails().length === 1);
    expect(mails()[0].text).toContain('National Weather Service');

    site.pages['/nws/alerts/active?status=actual&area=PZ'] = collection([nwsAlert({}, ring(0, 0))]);
    site.pages['/nws/alerts'] = answer(500);
    expect(await pollAgain(source)).toMatchObject({
      alertsTaken: 2,
      failedEntries: [{ entry: 'The list of cancellations' }],
    });
    site.pages['/nws/alerts'] = collection([]);
    expect(await afterPolls(source, 3)).toBe(1);

    const { id: identifier, sender, sent, geocode } = alert.properties;
    const references = [{ identifier, sender, sent }];
    site.pages['/nws/alerts'] = collection([
      nwsAlert({ messageType: 'Cancel', sent: minute(-1), references, geocode }),
    ]);
    expect(await afterPolls(source, 2)).toBe(2);
  });

  test('dwd: a warning ends after two complete polls without it, and never by a failed, partial or empty one', async () => {
    const { topic, afterPolls } = await watcherAt(10.5, 50.5);
    const [ours, theirs] = [warningAt(50), warningAt(53)];
    const without = zipOf([theirs]);
    site.pages['/dwd.zip'] = zipOf([ours, theirs]);
    const source = await firstPoll('/dwd.zip', { preset: 'dwd', topic });
    for (const doubtful of [answer(503), zipOf([]), zipOf([theirs, '<alert']), site.pages['/dwd.zip']]) {
      site.pages['/dwd.zip'] = without;
      await pollAgain(source);
      site.pages['/dwd.zip'] = doubtful;
      expect(await afterPolls(source, 2)).toBe(1);
    }
    site.pages['/dwd.zip'] = without;
    expect([await afterPolls(source, 1), await afterPolls(source, 1), await afterPolls(source, 2)]).toEqual([
      1, 2, 2,
    ]);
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

  test('aemet: a warning that leaves the archive has ended, though the index still links to it', async () => {
    const { topic, afterPolls } = await watcherAt(10.5, 50.5);
    const [ours, theirs] = [warningAt(50), warningAt(53)];
    Object.assign(site.pages, {
      '/es/rss': rss('1.tar.gz', 'ours.xml'),
      '/es/ours.xml': ours.xml,
      '/es/1.tar.gz': gzipSync(tarOf([ours, theirs])),
      '/es/2.tar.gz': gzipSync(tarOf([theirs])),
    });
    const source = await firstPoll('/es/rss', { preset: 'aemet', topic });
    expect([source.alertsTaken, await afterPolls(source, 0)]).toEqual([2, 1]);
    site.pages['/es/rss'] = rss('2.tar.gz', 'ours.xml');
    expect(await afterPolls(source, 2)).toBe(2);
  });

  test('chmi: districts get their shapes, and a bulletin follows the last one that was seen', async () => {
    const { topic, afterPolls } = await watcherAt(14.5, 49.5);
    const blockFor = (value) => info({ area: { areaDesc: value, geocode: { valueName: 'EMMA_ID', value } } });
    const first = cap({ info: blockFor('CZ09901') });
    const missed = update(first, { info: first.info });
    const third = update(missed, { info: first.info });
    const feed = '/cz/data2/XOCZ50_OKPR.xml';
    Object.assign(site.pages, {
      [feed]: first.xml,
      '/cz/shapes.json': collection([
        feature({ code: 'CZ09901' }, ring(14, 49)),
        feature({ code: 'CZ09902' }, ring(16, 49)),
      ]),
    });
    const urls = { geocodes: `${site.url}/cz/shapes.json` };
    const source = await firstPoll(undefined, { preset: 'chmi', mirror: `${site.url}/cz`, urls, topic });
    await eventually(async () => (await afterPolls(source, 1)) === 1);
    site.pages[feed] = third.xml;
    expect(await afterPolls(source, 3)).toBe(1);
    site.pages[feed] = update(update(third), { info: blockFor('CZ09902') }).xml;
    expect(await afterPolls(source, 2)).toBe(2);
  });
};
