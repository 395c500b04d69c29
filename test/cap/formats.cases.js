const { gzipSync } = require('node:zlib');
const { point, within } = require('../support/shapes');
const { agency, cancel, cap, info, minute, update } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');
const {
  atom,
  collection,
  feature,
  link,
  mowasMessage,
  nwsAlert,
  ring,
  rss,
  tarOf,
  zipOf,
} = require('./feeds');

const two = () => [cap(), cap()];
const inJson = ({ identifier, sender, sent, status, msgType, scope, info: block }) => ({
  alert: { identifier, sender, sent, status, msgType, scope, info: [block] },
});
const FORMATS = [
  ['a zip archive', () => zipOf(two())],
  ['a tar archive', () => tarOf(two())],
  ['a gzip or tar.gz archive', () => gzipSync(tarOf(two()))],
  ['a gzip', () => gzipSync(atom(...two().map(({ xml }) => xml)))],
  [
    "the National Weather Service's JSON",
    () =>
      `\ufeff${collection([nwsAlert({}, ring(0, 0)), nwsAlert({ note: '\0 \ud83d \\u0000' }, ring(0, 0))])}`,
  ],
  ["MeteoAlarm's JSON", () => JSON.stringify({ warnings: two().map(inJson) })],
];

module.exports = (tocsin) => {
  const site = useFeedServer();
  const { firstPoll, pollAgain, published } = sourcesAt(tocsin, site);
  let pages = 0;
  const pollOf = (page, fields) => {
    const path = `/page-${++pages}`;
    site.pages[path] = page;
    return firstPoll(path, fields);
  };

  test.each(FORMATS)('%s is read from a bare URL, and named when it is posted', async (name, make) => {
    const page = make();
    const source = await pollOf(page);
    expect(source).toMatchObject({ health: 'ok', alertsTaken: 2, failedEntries: [] });
    expect(await tocsin.admin.post('/producers/any/cap', Buffer.from(page))).toBeRefused(400, `is ${name}`);
  });

  test.each([
    ['a cut zip', () => zipOf(two()).subarray(0, 300), 'zip archive is damaged'],
    ['a tar that is cut between files', () => tarOf(two()).subarray(0, -1024), 'its end is missing'],
    ['a cut gzip', () => gzipSync(tarOf(two())).subarray(0, 100), 'gzip data is damaged'],
    ['a tar of too many files', () => gzipSync(tarOf(Array(10_001).fill(''))), 'at most 10000 files'],
    [
      'too much gzip',
      () => Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(2 ** 20)))),
      'unpack to at most',
    ],
    ['an archive in an archive', () => zipOf([tarOf(two())]), 'inside another'],
    ['other JSON', () => '{"error": "busy"}', 'JSON, but not that of'],
    ['a picture', () => Buffer.from('89504e470d0a1a0a0000f8e8', 'hex'), 'not UTF-8 text'],
  ])('%s fails, and says why', async (_, make, cause) => {
    expect(await pollOf(make())).toMatchObject({
      health: 'failing',
      alertsTaken: 0,
      explanation: expect.stringContaining(cause),
    });
  });

  test("a damaged file does not hold back an archive's others", async () => {
    const zip = zipOf([cap({ identifier: 'spoilt' }), cap()], { level: 0 });
    zip.write('X', zip.indexOf('spoilt'));
    expect(await pollOf(zip)).toMatchObject({
      health: 'degraded',
      alertsTaken: 1,
      failedEntries: [{ entry: '0.xml', error: expect.stringContaining('checksum') }],
    });
  });

  test('entries that link to one document cost one fetch, which may be gzip', async () => {
    const packed = gzipSync(cap().xml);
    site.pages['/shared.xml'] = (response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(packed);
    const entries = Array.from(
      { length: 150 },
      (_, area) => `<id>${area}</id>${link(`/shared.xml#${area}`)}`,
    );
    const source = await pollOf((response) => response.end(atom(...entries.reverse())));
    expect(await pollAgain(source)).toMatchObject({ health: 'ok', alertsTaken: 1 });
    expect(site.requests.filter(([url]) => url === '/shared.xml')).toMatchObject([
      ['/shared.xml', 200, { 'accept-encoding': 'gzip' }],
    ]);
  });

  test('nobody is sent what the same poll cancels, ends or replaces', async () => {
    const { topic } = await agency(tocsin);
    const { username } = await tocsin.subscriber(topic);
    const [cancelled, cleared, expired, replaced] = [...two(), ...two()];
    const later = [
      cancel(cancelled),
      update(cleared, { info: info({ responseType: 'AllClear' }) }),
      update(expired, { info: info({ expires: minute(-59) }) }),
      update(replaced, { info: info({ headline: 'The latest' }) }),
    ];
    const source = await pollOf(tarOf([cancelled, cleared, expired, replaced, ...later]), { topic });
    expect(await published(source)).toHaveLength(8);
    expect(tocsin.smtp.to(username).map(({ subject }) => subject)).toEqual(['Frost: The latest']);
  });

  test("NWS's pages are followed, and its fields become CAP's", async () => {
    const earlier = { sender: 'office@example.org', identifier: 'earlier', sent: minute(-90) };
    const parameters = {
      VTEC: ['/O.CON.KXYZ.FR.Y.0001.000000T0000Z-300101T0000Z/'],
      expiredReferences: ['a,b,c'],
    };
    const alert = nwsAlert(
      {
        messageType: 'Update',
        references: [earlier],
        parameters,
        ends: minute(500),
        geocode: { UGC: ['XXZ001'] },
      },
      ring(-100, 40),
    );
    Object.assign(site.pages, {
      '/paged': collection([nwsAlert()], { pagination: { next: 'https://agency.invalid/alerts?cursor=2' } }),
      '/paged?cursor=2': collection([alert], { pagination: { next: '/paged?cursor=3' } }),
      '/paged?cursor=3': collection([], { pagination: { next: '/paged?cursor=4' } }),
    });
    const source = await firstPoll('/paged');
    expect(source).toMatchObject({ alertsTaken: 2, failedEntries: [] });
    const { id } = (await published(source)).find(
      ({ commonPayload }) => commonPayload.cap.identifier === alert.properties.id,
    );
    const xml = (await tocsin.admin.read(`/producers/${source.producerId}/notifications/${id}/cap`)).replace(
      />\s+</g,
      '><',
    );
    for (const part of [
      `<references>office@example.org,earlier,${minute(-90)}<`,
      '<responseType>Prepare<',
      `eventEndingTime</valueName><value>${minute(500)}<`,
      'expiredReferences</valueName><value>a,b,c<',
      'VTEC</valueName><value>/O.CON.KXYZ',
      '<polygon>40,-100 40,-99 41,-99 41,-100 40,-100<',
      'UGC</valueName><value>XXZ001<',
    ])
      expect(xml).toContain(part);
    expect(await pollOf(JSON.stringify(nwsAlert()))).toMatchObject({ alertsTaken: 1 });
  });

  test('a MoWaS message waits for its shapes, keeps their holes, and loses its HTML', async () => {
    const { topic } = await agency(tocsin);
    const at = (longitude, languageCode) =>
      tocsin.subscriber(topic, within(point(longitude, 50.5)), { languageCode });
    const [district, lake, island, outside] = [
      await at(9.1, 'de'),
      await at(9.3, 'de'),
      await at(9.5, 'en'),
      await at(11, 'de'),
    ];
    const message = mowasMessage();
    const path = `/api31/warnings/${message.identifier}`;
    site.pages['/api31/mowas/mapData.json'] = JSON.stringify([{ id: message.identifier, version: 1 }]);
    site.pages[`${path}.json`] = JSON.stringify(message);
    const source = await firstPoll('/api31/mowas/mapData.json', { topic });
    const unread = {
      health: 'failing',
      alertsTaken: 0,
      explanation: expect.stringContaining('Its shapes cannot be read'),
    };
    expect(source).toMatchObject(unread);
    site.pages[`${path}.geojson`] = collection([]);
    expect(await pollAgain(source)).toMatchObject(unread);

    const shapes = [[ring(9, 50), ring(9.2, 50.2, 0.6)], [ring(9.4, 50.4, 0.2)]];
    site.pages[`${path}.geojson`] = collection(shapes.map((rings) => feature({ areaId: 0 }, ...rings)));
    expect(await pollAgain(source)).toMatchObject({ health: 'ok', alertsTaken: 1 });
    await published(source);
    const mails = [district, lake, island, outside].map(({ username }) => tocsin.smtp.to(username));
    expect(mails).toMatchObject([
      [{ subject: expect.stringMatching(/Großbrand$/) }],
      [],
      [{ subject: expect.stringContaining('Large fire') }],
      [],
    ]);
    expect(mails[0][0].text).toContain('Rauch & Ruß bei "Halle 3"\nFenster schließen');
    expect(await tocsin.admin.post('/producers/any/cap/audience', message)).toBeRefused(400, 'MoWaS');
  });

  test('an index that an entry links to is not followed', async () => {
    site.pages['/inner'] = rss('/never');
    expect(await pollOf(rss('/inner'))).toMatchObject({
      explanation: expect.stringContaining('index inside another'),
    });
    expect(site.statusesOf('/never')).toEqual([]);
  });
};
