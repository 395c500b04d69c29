const { spawnSync } = require('node:child_process');
const { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { agency, cap, CAP_TOPIC, info, minute } = require('../cap/alerts');
const { polled, useFeedServer } = require('../cap/feed-server');
const { code, element, point, rectangle, within } = require('../support/shapes');
const { useTocsin } = require('../support/suite');

const dataPath = (...parts) => join(process.env.TOCSIN_DATA, ...parts);
/** As Latin-1, which keeps every byte as it is through a replacement. */
const load = (...parts) => readFileSync(dataPath('cap', ...parts), 'latin1');
const bytesOf = (text) => Buffer.from(text, 'latin1');
const texts = (xml, name) =>
  [...xml.matchAll(new RegExp(`<(?:cap:)?${name}>([^<]+)<`, 'g'))].map(([, text]) => text.trim());

const country = (value) => code('ISO2', value);
const CANADA = ['en-CA', 'fr-CA'];
/** Each file's languages, a place that its alert must reach, and words of a warning that it must give. */
const ALERTS = {
  'athoc-cancel-2016.xml': [[]],
  'au-nsw-rfs-2011.xml': [['en-AU', 'en-AU'], point(147.06, -35.2)],
  // An all-clear, which warns nobody.
  'ca-ec-2012.xml': [CANADA],
  'ca-ec-signed-2013.xml': [CANADA, country('CA')],
  'ca-naad-2019-07.xml': [CANADA, country('CA')],
  'de-dwd-update-2022.xml': [['de-DE'], code('WARNCELLID', '814626190'), 'fewer than three'],
  'fr-meteofrance-2022.xml': [['fr-FR', 'en-GB'], code('NUTS3', 'FR623')],
  'gdacs-1001150.xml': [['en-US'], point(-179, -28)],
  'gdacs-1023542.xml': [['en-US'], country('VE'), 'brackets'],
  'ie-meteireann-2025.xml': [['en-GB'], code('EMMA_ID', 'EI806')],
  'kz-kazhydromet-2025.xml': [['en-US'], country('KZ'), 'crosses or touches itself'],
  'mx-smn-2018.xml': [['es-419'], country('MX')],
  'ph-pagasa-2014.xml': [['en-US'], country('PH')],
  'rs-rhmz-2025.xml': [['en-GB', 'sr', 'sr-Latn'], country('RS')],
  'tw-wra-2014.xml': [['zh-tw'], code('Taiwan_Geocode_100', '1000512')],
  'us-ipaws-2019-01.xml': [['en-US'], code('SAME', '041005')],
  'us-ipaws-2019-05.xml': [['en-US'], code('SAME', '072115')],
  'us-ipaws-cancel-2019-04.xml': [[]],
  'us-ntwc-2022.xml': [['en-US'], point(-165.164, 53.405)],
  'us-nws-2010.xml': [['en-US'], code('FIPS6', '030049')],
  'us-nws-2014.xml': [['en-US'], code('FIPS6', '072001')],
  'us-nws-2015.xml': [['en-US'], country('US')],
  'us-nws-empty-fields-2011.xml': [['en-US'], point(-117.55, 41.03), 'stray separators'],
  'us-usgs-latin1-2012.xml': [['en-US'], rectangle(-88.8, 12.7, -88.7, 12.8)],
  'us-wcatwc-2011.xml': [['en-US'], code('UGC', 'AKZ187')],
  // A cancellation, sent as an Update.
  'us-wcatwc-2013.xml': [['en-US']],
};

const tocsin = useTocsin({ OUTBOUND_ALLOW: '127.0.0.1/32' });
const site = useFeedServer();
const scratch = mkdtempSync(join(tmpdir(), 'tocsin-conformance-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** What a validator has against a document; nothing if it passes. */
function faultsOf(xml, command, ...options) {
  const file = join(scratch, 'document.xml');
  writeFileSync(file, xml);
  const { status, stdout, stderr, error } = spawnSync(command, [...options, file], { encoding: 'utf8' });
  if (error) throw new Error(`This check needs ${command} on PATH.`, { cause: error });
  return status === 0 ? '' : `${status} ${stdout}${stderr}`;
}
const capFaults = (xml) =>
  faultsOf(xml, 'xmllint', '--nonet', '--noout', '--schema', dataPath('schemas', 'CAP-v1.2.xsd'));
const atomFaults = (xml) => faultsOf(xml, 'jing', '-c', dataPath('schemas', 'atom_rfc4287.rnc'));

/** Every pair of numbers in the polygons, read apart from the product. */
function verticesIn(xml) {
  const pairs = texts(xml, 'polygon').flatMap(
    (text) => text.replace(/[()]/g, '').match(/[+\d.-]+,[+\d.-]+/g) ?? [],
  );
  return new Set(pairs.map((pair) => String(pair.split(',').map(Number))));
}

test('the validators refuse what is not valid', () => {
  expect(capFaults(bytesOf(load('rs-rhmz-2025.xml')))).toContain('polygon');
  expect(atomFaults('<feed xmlns="http://www.w3.org/2005/Atom"><title>No id</title></feed>')).toContain(
    'incomplete',
  );
});

test('every alert in the folder is listed here', () => {
  expect(
    readdirSync(dataPath('cap'))
      .filter((name) => name.endsWith('.xml'))
      .sort(),
  ).toEqual(Object.keys(ALERTS));
});

describe.each(Object.entries(ALERTS))('%s', (name, [languages, place, warning]) => {
  const source = load(name);
  // A warning that stayed in force would reach the next file's subscribers.
  afterEach(() => tocsin.admin.ok('DELETE', `/admin/notifications?topics=${CAP_TOPIC}`));

  test('is taken as it was issued, and comes out as valid CAP 1.2 that says the same', async () => {
    const { issue, stored, exported } = await agency(tocsin, CAP_TOPIC);
    const answer = await issue(bytesOf(source));
    const { infoElements } = await stored(answer);
    expect(infoElements.map(({ language }) => language)).toEqual(languages);
    const mended = answer.warnings.filter(
      (text) => !/^(expires|status|references):|no registered shape/.test(text),
    );
    expect(mended.join()).toMatch(warning ?? /^$/);

    const xml = await exported(answer);
    expect(capFaults(xml)).toBe('');
    const decoded = /ISO-8859-1/.test(source) ? source : bytesOf(source).toString();
    const plain = (text) => text.replace(/&(apos|quot);|['"\r]/g, '');
    for (const field of ['identifier', 'sent', 'headline', 'areaDesc'])
      expect(texts(xml, field).map(plain)).toEqual(texts(decoded, field).map(plain));

    const expected = warning === 'fewer than three' ? new Set() : verticesIn(source);
    const rings = infoElements
      .flatMap(({ areas }) => areas)
      .flatMap(({ geometry }) => geometry?.geometries ?? geometry ?? []);
    const drawn =
      texts(source, 'circle').length > 0 ? [] : rings.flatMap(({ coordinates }) => coordinates.flat());
    expect(new Set(drawn.map(([longitude, latitude]) => `${latitude},${longitude}`))).toEqual(expected);
    expect(verticesIn(xml)).toEqual(expected);
  });

  if (!place) return;
  test('while in force, reaches its place and no other, and makes valid feeds', async () => {
    const here = await tocsin.subscriber(CAP_TOPIC, within(place));
    const elsewhere = await tocsin.subscriber(CAP_TOPIC, within(country('CZ'), code('UGC', 'XXZ000')));
    const inForce = source
      .replace(/(expires>)\d[^<]*/g, `$1${minute(60)}`)
      .replace('status>Test<', 'status>Actual<');
    const { told } = await (await agency(tocsin, CAP_TOPIC)).issue(bytesOf(inForce));
    const feeds = await Promise.all(
      ['atom', 'rss'].map((kind) => tocsin.admin.read(`/${kind}service?userid=${here.id}`)),
    );
    for (const { id } of [here, elsewhere]) await tocsin.admin.ok('DELETE', `/consumers/${id}`);
    expect(told).toEqual([here.username]);
    expect(feeds.map((feed) => feed.match(/<(entry|item)\b/g).length)).toEqual([1, 1]);
    expect([atomFaults(feeds[0]), faultsOf(feeds[1], 'xmllint', '--noout')]).toEqual(['', '']);
  });
});

describe('a polled source', () => {
  async function take(path, producerId) {
    const source = await polled(
      tocsin,
      await tocsin.admin.ok('POST', '/admin/cap-sources', { url: site.url + path, producerId }),
    );
    const notifications = await tocsin.admin.read(`/producers/${producerId}/notifications`);
    for (const { id } of notifications)
      expect(capFaults(await tocsin.admin.read(`/producers/${producerId}/notifications/${id}/cap`))).toBe('');
    return { source, notifications };
  }

  test.each([
    ['au-nsw-rfs-edxl-2014.xml', 'en-AU', { geometry: point(151.558, -33.1347) }],
    ['se-smhi-2019.xml', 'sv-SE', { name: '002' }],
  ])('%s gives all the alerts in it', async (name, language, area) => {
    const wrapper = load('containers', name);
    site.pages[`/${name}`] = bytesOf(wrapper);
    const { source, notifications } = await take(`/${name}`, name);
    const elements = notifications.flatMap(({ infoElements }) => infoElements);
    expect(source.failedEntries).toEqual([]);
    expect(notifications.map(({ commonPayload }) => commonPayload.cap.identifier).sort()).toEqual(
      texts(wrapper, 'identifier').sort(),
    );
    expect(new Set(elements.map((one) => one.language))).toEqual(new Set([language]));
    expect(elements.flatMap(({ areas }) => areas)).toContainEqual(expect.objectContaining(area));
  });

  // The folder has the alert of one entry. The others are made from what their entries say.
  test('us-nws-atom-2015.xml gives the alerts that it links to', async () => {
    const index = load('containers', 'us-nws-atom-2015.xml').replace(
      /https?:\/\/alerts\.weather\.gov/g,
      site.url,
    );
    const hrefs = [...index.matchAll(/<link href='(.*?)'/g)].map(([, href]) => href);
    expect(hrefs.filter((href) => !href.startsWith(`${site.url}/`))).toEqual([]);
    const entries = index.split('<entry>').slice(1);
    const real = load('us-nws-2015.xml');
    entries.forEach((entry, position) => {
      const area = { areaDesc: texts(entry, 'areaDesc'), polygon: texts(entry, 'polygon') };
      site.pages[hrefs[position + 1].slice(site.url.length)] =
        position === 0 ? bytesOf(real) : cap({ info: info({ area }) }).xml;
    });
    site.pages['/us.atom'] = bytesOf(index);
    const { source, notifications } = await take('/us.atom', 'nws');
    expect(source).toMatchObject({ alertsTaken: entries.length, failedEntries: [] });
    expect(notifications.map(({ commonPayload }) => commonPayload.cap.identifier)).toContain(
      texts(real, 'identifier')[0],
    );
  });
});

test('awkward notifications and their follow-ups come out as valid CAP and Atom', async () => {
  const topic = await tocsin.topic({ name: 'https://example.org/topic/[ž]%' });
  const reader = await tocsin.subscriber(topic, { topicFeatures: [] }, { languageCode: 'cs' });
  const { producer, exported } = await agency(tocsin, topic);
  const line = {
    type: 'LineString',
    coordinates: [
      [1e-9, 0],
      [1, 1],
    ],
  };
  const resources = ['https://example.org/a b[1]%zz#c#d', 'https://[2001:db8::1]/ž?q={x}|'].map((url) => ({
    filename: '<map>',
    mediaType: 'image/png',
    url,
    content: 'aGk',
  }));
  const awkward = {
    commonPayload: { textMessage: { en: '<b>&\x01\uffff]]>', 'not a tag': 'x', 'pt-BR': 'Olá' } },
    expiresAt: '9999-12-31T23:59:59.5Z',
    infoElements: [
      { ...element({ crop: '"<&>', windSpeed: 1e21 }, line, point(0, 0), country('ES')), resources },
      { language: 'cs' },
    ],
  };
  expect(atomFaults(await tocsin.admin.read(`/atomservice?userid=${reader.id}`))).toBe('');
  for (const fields of [{}, awkward]) {
    const original = await producer.ok('POST', '/producers/notify', {
      notification: { topic, messageType: 'A & B', ...fields },
    });
    const update = await producer.ok(
      'POST',
      `/producers/${producer.id}/notifications/${original.id}/followups`,
      { message: 'Later' },
    );
    await tocsin.settled(update.id);
    expect([capFaults(await exported(original)), capFaults(await exported(update))]).toEqual(['', '']);
  }
  expect(atomFaults(await tocsin.admin.read(`/atomservice?userid=${reader.id}`))).toBe('');
});
