const { parse } = require('csv-parse/sync');
const { strFromU8, unzipSync } = require('fflate');
const { eventually } = require('../support/eventually');
const { circle, code, point, rectangle } = require('../support/shapes');
const { useTocsin } = require('../support/suite');

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const EXPORT = '/admin/consumers/export';
const tocsin = useTocsin();
const topics = {};

const mailbox = (name) => ({ type: 'EMAIL', value: `${name}@example.org` });
const rowsOf = ({ bytes }) => parse(bytes, { bom: true, columns: true });

/** People with all that is hard to put in a cell. */
async function addPeople() {
  const { frost, hail, flood } = topics;
  const subscribe = ({ id }, topic, terms) =>
    tocsin.admin.ok('POST', `/consumers/${id}/subscriptions`, { topic, ...terms });
  const ana = await tocsin.consumer({
    username: 'ana',
    name: '=1+1',
    groups: ['North; East', 'The "Board"', 'N/A', 'Citrus'],
    timeZone: 'Europe/Madrid',
    addresses: [
      mailbox('ana'),
      mailbox('ana.work'),
      { type: 'SMS', value: '+34600000001' },
      { type: 'FAX', value: '+34960000001' },
    ],
  });
  await subscribe(ana, frost, {
    channelTypes: ['SMS', 'EMAIL'],
    topicFeatures: [
      { name: 'brief', value: true },
      { name: 'note', value: 'a=b c' },
    ],
    quietHours: { from: '22:00', to: '07:00' },
    restrictions: {
      expression: '-5 < windSpeed && crop != "a;=b"',
      areas: [
        { geometry: point(-0.1 - 0.2, 1e-7) },
        { name: 'Home <field> & _x0041_', geometry: point(1, 2) },
        code('ISO2', 'ES'),
        { geometry: rectangle(0, 0, 1, 1) },
        { ...code('ISO2', 'PT'), geometry: point(-8, 40) },
        { geometry: circle([3, 3], 1, 500) },
      ],
    },
  });
  await subscribe(ana, hail, {
    channelTypes: [],
    digest: { period: 'weekly', weekday: 3 },
    topicFeatures: [{ name: 'note', value: ' one; two\r\n' }],
    restrictions: { expression: ' windSpeed > 1\r\n&& windSpeed < 9 ' },
  });
  const left = await subscribe(ana, flood);
  await (await tocsin.signedIn(ana)).ok('DELETE', `/consumers/${ana.id}/subscriptions/${left.id}`);

  const addresses = [mailbox('bo'), { ...mailbox('bo.old'), enabled: false }];
  const bo = await tocsin.consumer({
    username: '007',
    name: "'=Bo",
    countryCode: 'NAM',
    languageCode: 'NOR',
    addresses,
  });
  await subscribe(bo, frost, { enabled: false, restrictions: { areas: [code('ISO2', 'CZ')] } });
  await subscribe(bo, hail, { topicFeatures: [{ name: 'brief', value: false }] });
  await tocsin.consumer({ username: 'hart@example.org', name: "'t Hart, Žofie", groups: ['citrus'] });
}

beforeAll(async () => {
  const featureDescriptors = [
    { name: 'brief', type: 'Boolean' },
    { name: 'note', type: 'String' },
  ];
  for (const name of ['frost', 'hail', 'flood'])
    topics[name] = await tocsin.topic({ name: `https://example.org/${name}`, featureDescriptors });
  await addPeople();
});

test('a CSV has a row for each person, topic and area, with opt-outs and without formulas', async () => {
  const response = await tocsin.admin.get(EXPORT);
  expect(response.headers).toMatchObject({
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': 'attachment; filename="people.csv"',
  });
  const ana = {
    name: "'=1+1",
    groups: '"North; East"; "The ""Board"""; "N/A"; Citrus',
    email: 'ana@example.org; ana.work@example.org',
    sms: "'+34600000001",
  };
  const quiet = '{"quietHours":{"from":"22:00","to":"07:00"}}';
  expect(rowsOf(response)).toMatchObject([
    { ...ana, topic: topics.flood, status: 'unsubscribed', enabled: '' },
    {
      ...ana,
      topic: topics.frost,
      latitude: '1e-7',
      longitude: '-0.30000000000000004',
      channelTypes: 'SMS; EMAIL',
    },
    { latitude: '', subscription: expect.stringContaining('"name":"Home') },
    { geocodeType: 'ISO2', geocode: 'ES', subscription: quiet },
    { geometry: JSON.stringify(rectangle(0, 0, 1, 1)) },
    { geocode: '', subscription: expect.stringContaining('"value":"PT"') },
    { geometry: JSON.stringify(circle([3, 3], 1, 500)) },
    {
      topic: topics.hail,
      enabled: 'true',
      status: '',
      subscription: expect.stringContaining('"channelTypes":[]'),
    },
    { name: "''=Bo", email: 'bo@example.org', topic: topics.frost, enabled: 'false', status: 'unsubscribed' },
    { topic: topics.hail, features: 'brief=false', subscription: '' },
    { name: "'t Hart, Žofie", topic: '', countryCode: 'ESP', languageCode: 'ENG', timeZone: 'UTC' },
  ]);
});

test('a workbook holds text as text', async () => {
  const { bytes, headers } = await tocsin.admin.get(`${EXPORT}?format=xlsx`);
  expect(headers['content-type']).toBe(XLSX);
  const sheet = strFromU8(unzipSync(bytes)['xl/worksheets/sheet1.xml']);
  expect(sheet).toContain('t="inlineStr"><is><t>=1+1</t>');
  expect(sheet).toContain('Home &lt;field&gt; &amp; _x005F_x0041_');
  expect(sheet).not.toContain('<f');
});

test('the listing gives the file to whoever accepts it, and JSON to all others', async () => {
  const listing = (Accept) => tocsin.admin.get('/admin/consumers?group=CITRUS&q=zofie', { Accept });
  expect(rowsOf(await listing('text/csv'))).toMatchObject([{ username: 'hart@example.org' }]);
  expect((await listing(XLSX)).headers['content-type']).toBe(XLSX);
  expect(await listing('*/*')).toMatchObject({
    headers: { vary: 'Accept' },
    body: [{ username: 'hart@example.org' }],
  });
  expect((await (await tocsin.service()).get('/admin/consumers', { Accept: 'text/csv' })).status).toBe(403);
  expect(await tocsin.admin.get(`${EXPORT}?format=pdf`)).toBeRefused(400, /format.*csv, xlsx/);
});

describe('with large areas', () => {
  let owner;
  beforeAll(async () => {
    const areas = [{ geometry: circle([0, 0], 1, 2000) }];
    owner = await tocsin.subscriber(topics.frost, { restrictions: { areas } });
  });
  afterAll(() => tocsin.admin.ok('DELETE', `/consumers/${owner.id}`));

  test('a workbook is refused, naming the person and CSV', async () => {
    const response = await tocsin.admin.get(`${EXPORT}?format=xlsx`);
    expect(response).toBeRefused(409, new RegExp(`${owner.username}.*CSV`));
    expect((await tocsin.admin.get(`${EXPORT}?format=xlsx&group=Citrus`)).status).toBe(200);
  });

  test('a reader who leaves midway holds no snapshot', async () => {
    // More than the sockets between the two can hold.
    await tocsin.sql(
      `INSERT INTO subscription_area (subscription_id, position, topic_id, geometry)
       SELECT subscription_id, n, topic_id, geometry FROM subscription_area, generate_series(1, 400) n WHERE subscription_id = $1`,
      [owner.subscription.id],
    );
    const snapshots = () =>
      tocsin.sql(`SELECT FROM pg_locks l JOIN pg_stat_activity a USING (pid)
        WHERE a.datname = current_database() AND l.relation = 'opt_out'::regclass`);
    const headers = { Authorization: `Bearer ${tocsin.environment.ADMIN_TOKEN}` };
    const { body } = await fetch(tocsin.url + EXPORT, { headers });
    await eventually(async () => (await snapshots()).length > 0);
    await body.cancel();
    await eventually(async () => (await snapshots()).length === 0);
    expect((await tocsin.admin.get(`${EXPORT}?group=Citrus`)).status).toBe(200);
  });
});

describe.each(['csv', 'xlsx'])('as %s', (format) => {
  const exported = async () => (await tocsin.admin.get(`${EXPORT}?format=${format}`)).bytes;
  const imported = (file) =>
    tocsin.admin.ok('POST', '/admin/consumers', file, {
      'Content-Type': format === 'csv' ? 'text/csv' : XLSX,
    });

  /** What decides who is told, and how. */
  async function everyone() {
    const withoutIds = (item) => ({ ...item, id: undefined, consumerId: undefined, createdAt: undefined });
    const people = await tocsin.admin.read('/admin/consumers');
    const described = people.map(async (person) => {
      const subscriptions = await tocsin.admin.read(`/consumers/${person.id}/subscriptions`);
      const kept = subscriptions
        .filter(({ topic }) => topic !== topics.flood)
        .map((one) => [one.topic, withoutIds(one)]);
      const addresses = person.addresses.filter(({ enabled }) => enabled);
      return [person.username, { ...withoutIds(person), addresses, subscriptions: Object.fromEntries(kept) }];
    });
    return Object.fromEntries(await Promise.all(described));
  }

  beforeAll(async () => {
    await tocsin.sql('DELETE FROM consumer');
    await addPeople();
    await tocsin.admin.ok(
      'POST',
      '/admin/consumers',
      `email,country,topic,enabled\nlapsed@example.org,ES,${topics.hail},false`,
    );
  });

  test('it imports again and changes nobody', async () => {
    const before = await exported();
    expect(await imported(before)).toMatchObject({
      errors: [],
      created: 0,
      updated: 4,
      unchanged: 4,
      kept: 0,
    });
  });

  test('it gives an empty installation the same people, subscriptions and opt-outs', async () => {
    const [file, before] = [await exported(), await everyone()];
    await tocsin.sql('DELETE FROM consumer');
    expect(await imported(file)).toMatchObject({ errors: [], created: 4 });
    expect(await everyone()).toEqual(before);

    const everyoneOn = [
      'username,topic,enabled',
      `ana,${topics.flood},true`,
      `007,${topics.frost},true`,
      `lapsed@example.org,${topics.hail},true`,
    ];
    expect(await tocsin.admin.ok('POST', '/admin/consumers', everyoneOn.join('\n'))).toMatchObject({
      kept: 2,
    });
    const left = rowsOf(await tocsin.admin.get(EXPORT))
      .filter(({ enabled }) => enabled !== 'true')
      .filter(({ topic }) => topic);
    expect(left.map(({ username, status }) => [username, status]).sort()).toEqual([
      ['007', 'unsubscribed'],
      ['ana', 'unsubscribed'],
    ]);
  });
});
