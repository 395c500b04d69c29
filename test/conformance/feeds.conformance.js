// Every source here has a mirror on loopback for all its URLs. No agency is called.
const { gzipSync } = require('node:zlib');
const { agency, CAP_TOPIC } = require('../cap/alerts');
const { useFeedServer } = require('../cap/feed-server');
const { atom, collection, link, rss, tarOf, zipOf } = require('../cap/feeds');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { dwdAlerts, mowasMessages, nwsAlerts, sequenceOf, shifted, textOf } = require('./feed-data');
const { feedStage } = require('./feed-stage');

// A first poll with hundreds of alerts, or with a code set to download, is slow on a busy machine.
jest.setTimeout(300_000);

const tocsin = useTocsin({ OUTBOUND_ALLOW: '127.0.0.1/32' });
const site = useFeedServer();
const { finished, mirrorOf, peopleAt } = feedStage(tocsin, site);

const LABELS = '(Update|All clear|Cancelled|Replaced): ';
/** The subject of a first message. */
const warning = (words) => expect.stringMatching(new RegExp(`^(?!${LABELS}).*${words}`));
const end = (words) => expect.stringMatching(new RegExp(`^(All clear|Cancelled): .*${words}`));
const ownTopic = async () => (await agency(tocsin)).topic;

function expectCredit({ text, html }, ...words) {
  for (const word of words) for (const body of [text, html]) expect(body).toContain(word);
}

describe('a person known only by a point is warned once, and their neighbour is not', () => {
  test('nws, by a polygon, by a zone, and by a county whose zone has no shape', async () => {
    const nws = mirrorOf('nws');
    const wanted =
      /^(Flash Flood Warning .*Seattle|Winter Storm Warning .*Juneau|High Wind Warning .*Riverton)/;
    const alerts = nwsAlerts().filter(({ properties }) => wanted.test(properties.headline));
    const topic = await ownTopic();
    const { mails, subjects } = await peopleAt(topic, {
      levee: [-122.23, 47.455],
      seattle: [-122.33, 47.61],
      juneau: [-134.5, 58.37],
      cody: [-109.06, 44.52],
      // In Fremont County, which the warning names for the sake of a zone in the mountains.
      riverton: [-108.38, 43.02],
    });
    nws.feed(collection(alerts));
    await nws.poll(3, { topic });
    expect(subjects()).toEqual({
      levee: [warning('Flash Flood Warning')],
      seattle: [],
      juneau: [warning('Winter Storm Warning')],
      cody: [warning('High Wind Warning')],
      riverton: [],
    });
    expectCredit(mails('juneau')[0], 'National Weather Service', 'https://www.weather.gov');
  });

  test("meteoalarm, by an index whose entries share documents, and codes that are others' aliases", async () => {
    const meteoalarm = mirrorOf('meteoalarm', { region: 'france' });
    const now = (name) => shifted(textOf(name), '2022-12-08T00:36:00Z');
    const ended = now('meteoalarm-fr-alert-2022.xml');
    const index = now('meteoalarm-fr-index-2022.xml').replaceAll(
      'https://feeds.meteoalarm.org',
      meteoalarm.url,
    );
    // The data lacks the document that is in force. It is made from the other one, and from its entry in the index.
    const inForce = ['identifier', 'sent', 'effective', 'onset', 'expires']
      .reduce((xml, name) => {
        const [, value] = new RegExp(`<cap:${name}>(.+?)<`).exec(index);
        return xml.replace(new RegExp(`(?<=<${name}>)[^<]+`, 'g'), value);
      }, ended)
      .replace(/<(references|responseType)>.+/g, '')
      .replace('>Update<', '>Alert<');
    const paths = ['04d497d4-d114-4d6b-93ba-13fa7ed577fe', '2f32f9f9-06df-48aa-b0a0-10493ea07c51'].map(
      (id) => `/api/v1/warnings/feeds-france/${id}`,
    );
    [inForce, ended].forEach((page, position) => meteoalarm.serve(paths[position], page));
    meteoalarm.feed(index);
    const { mails, subjects } = await peopleAt(CAP_TOPIC, {
      annecy: [6.13, 45.9, 'fr'],
      visitor: [6.87, 45.92],
      lyon: [4.84, 45.76, 'fr'],
    });
    await meteoalarm.pollUntilPlaced();
    expect(subjects()).toEqual({
      annecy: [warning('Vigilance jaune avalanches')],
      visitor: [warning('Moderate avalanches warning')],
      lyon: [],
    });
    expectCredit(mails('annecy')[0], 'METEO-FRANCE', 'MeteoAlarm', 'www.meteoalarm.org');
    expect(paths.map(meteoalarm.requestsFor)).toEqual([1, 1]);
  });

  test('meteoalarm, by its JSON, which also holds a test and an end', async () => {
    const meteoalarm = mirrorOf('meteoalarm', { region: 'germany' });
    const page = shifted(textOf('meteoalarm-de-2026.json'), '2026-04-20T13:00:00+02:00');
    const url = meteoalarm.serve('/api/v1/warnings/feeds-germany', page);
    const topic = await ownTopic();
    const { mails, subjects } = await peopleAt(topic, {
      annaberg: [13.0, 50.58, 'de'],
      ludwigsburg: [9.19, 48.9],
      chemnitz: [12.92, 50.83, 'de'],
    });
    await meteoalarm.pollUntilPlaced({ topic, url });
    expect(subjects()).toEqual({
      annaberg: [warning('Amtliche WARNUNG vor STURMBÖEN')],
      ludwigsburg: [warning('Official WARNING of FROST')],
      chemnitz: [],
    });
    expectCredit(mails('annaberg')[0], 'Deutscher Wetterdienst', 'MeteoAlarm', 'www.meteoalarm.org');
  });

  test.each([
    ['a link to the alert', (serve, xml) => [serve('/1.xml', xml)]],
    ['a tar.gz', (serve, xml) => [serve('/all.tar.gz', gzipSync(tarOf([xml])))]],
    ['both', (serve, xml) => [serve('/all.tar.gz', gzipSync(tarOf([xml]))), serve('/1.xml', xml)]],
  ])('aemet, by %s', async (_, linksTo) => {
    const aemet = mirrorOf('aemet', { topic: await ownTopic() });
    const [alert] = sequenceOf('es-withdrawal-1-alert');
    aemet.feed(rss());
    const { topic } = await aemet.poll();
    const { mails, subjects } = await peopleAt(topic, {
      lanzarote: [-13.62, 29.0, 'es'],
      visitor: [-13.55, 28.96],
      fuerteventura: [-13.86, 28.5, 'es'],
    });
    aemet.feed(rss(...linksTo(aemet.serve, alert)));
    await aemet.poll(3);
    expect(subjects()).toEqual({
      lanzarote: [warning('Aviso de lluvias de nivel rojo')],
      visitor: [warning('Extreme rain warning')],
      fuerteventura: [],
    });
    expectCredit(mails('lanzarote')[0], 'AEMET', 'www.aemet.es');
  });

  test('chmi, by a bulletin that mostly says that there is no warning', async () => {
    const chmi = mirrorOf('chmi');
    chmi.feed(sequenceOf('cz-bulletin-1')[0]);
    const { mails, subjects } = await peopleAt(CAP_TOPIC, {
      beroun: [14.07, 49.96, 'cs'],
      visitor: [14.69, 49.78],
      praha: [14.42, 50.08, 'cs'],
    });
    await chmi.pollUntilPlaced();
    expect(subjects()).toEqual({
      beroun: [warning('Velmi silný vítr')],
      visitor: [warning('Very Strong Wind')],
      praha: [],
    });
    expect(mails('beroun')[0].text).not.toContain('Žádná výstraha');
    expectCredit(mails('beroun')[0], 'hydrometeorologický ústav', 'www.chmi.cz');
  });

  test('dwd, by a zip, but not in a hole. A warning that leaves the zip ends at the second poll', async () => {
    const dwd = mirrorOf('dwd');
    const alerts = dwdAlerts();
    const hasHole = (xml) => xml.includes('EXCLUDE_POLYGON');
    const { mails, subjects } = await peopleAt(CAP_TOPIC, {
      goettingen: [9.93, 51.54, 'de'],
      visitor: [9.93, 51.54],
      hole: [9.81, 51.455, 'de'],
      cologne: [6.96, 50.94, 'de'],
    });
    // Two warnings of one poll may arrive in either order.
    dwd.feed(zipOf(alerts.filter((xml) => !hasHole(xml))));
    await dwd.poll();
    dwd.feed(zipOf(alerts));
    await dwd.poll(3);
    const warned = {
      goettingen: [warning('Amtliche WARNUNG vor WINDBÖEN'), warning('Amtliche WARNUNG vor STARKREGEN')],
      visitor: [warning('Official WARNING of WIND GUSTS'), warning('Official WARNING of HEAVY RAIN')],
      // Only the warning of rain has the hole.
      hole: [warning('Amtliche WARNUNG vor WINDBÖEN')],
      cologne: [],
    };
    expect(subjects()).toEqual(warned);
    expectCredit(mails('goettingen')[0], 'Deutscher Wetterdienst', 'www.dwd.de');

    dwd.feed(zipOf(alerts.filter((xml) => !hasHole(xml))));
    await dwd.poll();
    expect(subjects()).toEqual(warned);
    await dwd.poll(2);
    expect(subjects()).toEqual({
      ...warned,
      goettingen: [...warned.goettingen, expect.stringMatching(/: .*STARKREGEN/)],
      visitor: [...warned.visitor, end('Official WARNING of HEAVY RAIN')],
    });
  });

  test('mowas, by shapes in a file of their own. Its Cancel is an all-clear', async () => {
    const mowas = mirrorOf('mowas');
    const { alert, cancel } = mowasMessages();
    const list = (message) => {
      mowas.serve(`/api31/warnings/${message.identifier}.json`, JSON.stringify(message));
      mowas.serve(`/api31/warnings/${message.identifier}.geojson`, textOf('mowas-cancel-2025.geojson'));
      mowas.feed(JSON.stringify([{ id: message.identifier, version: 1, type: message.msgType }]));
    };
    const { mails, subjects } = await peopleAt(CAP_TOPIC, {
      darmstadt: [8.65, 49.87, 'de'],
      mannheim: [8.47, 49.49, 'de'],
    });
    list(alert);
    await mowas.poll(3);
    expect(subjects()).toEqual({ darmstadt: [warning('Probealarm - Land Hessen')], mannheim: [] });
    expect(mails('darmstadt')[0].text).toMatch(/Sirenen & Apps\s+werden erprobt/);
    expectCredit(mails('darmstadt')[0], 'Leitfunkstelle Kassel', 'MoWaS', 'warnung.bund.de');
    list(cancel);
    await mowas.poll(3);
    expect(subjects()).toEqual({
      darmstadt: [warning('Probealarm'), expect.stringContaining('Entwarnung: Probealarm - Land Hessen')],
      mannheim: [],
    });
  });
});

/** For each sequence, `expected` gives everyone's subjects from `before(a, b)`: whether document a was known before b. */
const SEQUENCES = [
  {
    preset: 'nws',
    names: ['us-counties-1-alert', 'us-counties-2-update', 'us-counties-3-cancel'],
    places: {
      butler: [-86.68, 31.75],
      choctaw: [-88.26, 32.02],
      washington: [-88.2, 31.41],
      clarke: [-87.83, 31.68],
    },
    expected(before) {
      const whole = [warning('Tornado Watch until'), end('Tornado Watch')];
      return {
        butler: [whole[0]],
        choctaw: before(1, 2) ? whole : [],
        washington: before(1, 3) || before(2, 3) ? whole : [],
        clarke: [],
      };
    },
  },
  {
    preset: 'nws',
    names: ['us-allclear-1-alert', 'us-allclear-2-allclear'],
    places: { juneau: [-134.5, 58.37], sitka: [-135.33, 57.05] },
    expected: (before) => ({
      juneau: before(1, 2) ? [warning('Winter Storm Warning until'), end('Winter Storm Warning')] : [],
      sitka: [],
    }),
  },
  {
    preset: 'aemet',
    names: ['es-withdrawal-1-alert', 'es-withdrawal-2-update'],
    places: { lanzarote: [-13.62, 29.0], fuerteventura: [-13.86, 28.5] },
    expected: (before) => ({
      lanzarote: before(1, 2) ? [warning('Extreme rain warning'), end('Extreme rain warning')] : [],
      fuerteventura: [],
    }),
  },
  {
    preset: 'chmi',
    names: ['cz-bulletin-1', 'cz-bulletin-2'],
    places: {
      beroun: [14.07, 49.96],
      benesov: [14.69, 49.78],
      praha: [14.42, 50.08],
      ostrava: [18.28, 49.83],
    },
    expected: (before) => ({
      beroun: [warning('Very Strong Wind')],
      benesov: before(1, 2) ? [warning('Very Strong Wind'), end('Very Strong Wind')] : [],
      praha: [],
      ostrava: [],
    }),
  },
];

function ordersOf(items) {
  if (items.length < 2) return [items];
  return items.flatMap((first) =>
    ordersOf(items.filter((item) => item !== first)).map((rest) => [first, ...rest]),
  );
}

describe.each(SEQUENCES)('the sequence $names', ({ preset, names, places, expected }) => {
  const orders = ordersOf(names.map((_, index) => index + 1)).map((order) => [order]);
  const inTurn = (order) => (a, b) => order.indexOf(a) < order.indexOf(b);
  let documents, mirror, people, topic, issue, producer;
  let urls;
  // The shapes are downloaded once, by a source of their own.
  beforeAll(async () => {
    const first = mirrorOf(preset, { topic: await ownTopic() });
    first.feed(sequenceOf(...names)[0]);
    const { zones, listing, files } = (await first.pollUntilPlaced()).effectiveUrls;
    urls = { zones, listing, files };
  });
  beforeEach(async () => {
    documents = sequenceOf(...names);
    ({ topic, issue, producer } = await agency(tocsin));
    people = await peopleAt(topic, places);
    mirror = mirrorOf(preset, { topic, urls });
  });
  const list = (numbers) => {
    const links = numbers.map((number) => mirror.serve(`/${number}.xml`, documents[number - 1]));
    if (preset === 'chmi' && numbers.length === 1) mirror.feed(documents[numbers[0] - 1]);
    else mirror.feed(preset === 'aemet' ? rss(...links) : atom(...links.map(link)));
  };

  test.each(orders)('one for each poll, in the order %j', async (order) => {
    for (const number of order) {
      list([number]);
      await mirror.poll();
    }
    await mirror.poll(2);
    expect(people.subjects()).toEqual(expected(inTurn(order)));
  });

  test.each(orders)('all in one poll, in the order %j', async (order) => {
    list(order);
    await mirror.poll(3);
    expect(people.subjects()).toEqual(expected(() => false));
  });

  test.each(orders)('posted in the order %j', async (order) => {
    for (const number of order) await issue(documents[number - 1]);
    await finished(producer.id);
    expect(people.subjects()).toEqual(expected(inTurn(order)));
  });
});

test('polling the 529 alerts again, unchanged, sends nothing and stores nothing new', async () => {
  const nws = mirrorOf('nws');
  const alerts = nwsAlerts();
  const { subjects } = await peopleAt(CAP_TOPIC, { juneau: [-134.5, 58.37], atSea: [-40, 30] });
  nws.feed(collection(alerts));
  await eventually(async () => (await nws.poll()).alertsTaken === 529, 90_000);
  await nws.poll();
  expect(subjects().juneau).toContainEqual(warning('Winter Storm Warning'));
  expect(subjects().atSea).toEqual([]);

  const tables = ['cap_alert', 'notification', 'thread', 'message', 'delivery'];
  const state = async () => ({
    mails: tocsin.smtp.mails.length,
    rows: await tocsin.sql(`SELECT ${tables.map((name) => `(SELECT count(*) FROM ${name}) AS ${name}`)}`),
  });
  const before = await state();
  await nws.poll();
  // In another order, the list can be told from the last neither by its ETag nor by its bytes.
  nws.feed(collection(alerts.toReversed()));
  expect(await nws.poll()).toMatchObject({ alertsTaken: 529 });
  expect(await state()).toEqual(before);
});
