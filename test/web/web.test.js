const { randomUUID } = require('node:crypto');
const { EventStream, Inbox } = require('../agent/agent');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { Tocsin, unique } = require('../support/tocsin');
const { mailedLink } = require('./links');

const PUBLIC_URL = 'https://example.org/alerts';
const TILES = 'https://{s}.tiles.example.org/{z}/{x}/{y}.png';
const tocsin = useTocsin({
  PUBLIC_URL,
  MAP_TILE_URL: TILES,
  TRUST_PROXY: '127.0.0.1/32',
  SIGN_IN_RATE: '8/1h',
  SESSION_LIFETIME: '2h',
});

let callers = 0;

function ask(email, ip = `192.0.2.${++callers}`) {
  return tocsin.anonymous.post('/sign-in/links', { email }, { 'X-Forwarded-For': ip });
}

function signIn(token) {
  return tocsin.anonymous.post('/sign-in', { token });
}

async function linkFor({ username }) {
  await ask(username);
  return mailedLink(tocsin.smtp, username);
}

describe('a mailed link', () => {
  test('gives a revocable consumer token to one of those who race for it', async () => {
    const consumer = await tocsin.consumer({ languageCode: 'DEU' });
    expect(await ask(consumer.username.toUpperCase())).toMatchObject({ status: 202, text: '' });
    const { mail, url, token } = await mailedLink(tocsin.smtp, consumer.username);
    expect(mail.subject).toBe('Anmeldung bei Ihren Warnungen');
    expect(url).toBe(`${PUBLIC_URL}/me/#sign-in=${token}`);
    expect(mail.html).toContain(`href="${url}"`);

    const answers = await Promise.all([signIn(token), signIn(token), signIn(token)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 401, 401]);
    const session = answers.find(({ status }) => status === 201).body;
    const [me, path] = [tocsin.as(session.token), `/consumers/${session.consumerId}`];
    expect(await me.read(path)).toEqual(consumer);
    await me.ok('DELETE', `${path}/tokens/${session.id}`);
    expect(await me.get(path)).toBeRefused(401);
  });

  test('leaves its proof in no table, answer or log', async () => {
    const consumer = await tocsin.consumer();
    const [, proof] = (await linkFor(consumer)).token.split('.');
    const [delivery] = await tocsin.admin.read(`/consumers/${consumer.id}/notifications`);
    const kept = await tocsin.admin.read(`/admin/deliveries/${delivery.id}/message?format=json`);
    expect(kept.text).toContain('#sign-in=added-at-sending');
    const [{ dump }] = await tocsin.sql("SELECT schema_to_xml('public', true, false, '')::text AS dump");
    expect(dump).toContain(consumer.username);
    expect(dump + JSON.stringify(kept) + tocsin.program.output).not.toContain(proof);
  });

  test('goes only to an enabled address, and the answer is the same for any', async () => {
    const [disabled, unknown] = [`${unique('off')}@example.org`, `${unique('nobody')}@example.org`];
    const username = `${unique('grower')}@example.org`;
    const addresses = [
      { type: 'EMAIL', value: username },
      { type: 'EMAIL', value: disabled, enabled: false },
    ];
    const { id } = await tocsin.consumer({ username, addresses });
    const answers = await Promise.all([ask(disabled), ask(unknown), ask(username)]);
    expect(answers.map(({ status, text }) => [status, text])).toEqual(Array(3).fill([202, '']));
    const made = await tocsin.admin.read(`/admin/deliveries?addresses=${[disabled, unknown, username]}`);
    expect(made).toMatchObject([{ consumerId: id, address: { value: username }, priority: 'urgent' }]);
  });

  test('is made for each consumer who shares the address, and names the account as text', async () => {
    const shared = `${unique('office')}@example.org`;
    const addresses = [{ type: 'EMAIL', value: shared }];
    const consumers = await Promise.all(
      ['<b>one</b>', 'two'].map((name) => tocsin.consumer({ username: unique(name), addresses })),
    );
    await ask(shared);
    for (const index of [0, 1]) {
      const { mail, token } = await mailedLink(tocsin.smtp, shared, index);
      const { id } = consumers.find(({ username }) => mail.text.includes(username));
      expect(mail.html).not.toContain('<b>');
      expect((await signIn(token)).body.consumerId).toBe(id);
    }
  });

  test.each([
    [
      'it has expired',
      ({ id }) =>
        tocsin.sql(
          "UPDATE sign_in_link SET expires_at = expires_at - interval '15 minutes' WHERE consumer_id = $1",
          [id],
        ),
    ],
    ['its address is removed', ({ id }) => tocsin.admin.ok('DELETE', `/consumers/${id}/addresses`)],
    ['its consumer is erased', ({ id }) => tocsin.admin.ok('DELETE', `/consumers/${id}`)],
  ])('stops working once %s', async (_, change) => {
    const consumer = await tocsin.consumer();
    const { token } = await linkFor(consumer);
    await change(consumer);
    expect(await signIn(token)).toBeRefused(401, 'has expired');
  });

  test('is not spent by a damaged copy', async () => {
    const { token } = await linkFor(await tocsin.consumer());
    const [id] = token.split('.');
    for (const damaged of [id, token.slice(0, -1), `${id}.${'0'.repeat(40)}`, 'added-at-sending', 'é.é'])
      expect(await signIn(damaged)).toBeRefused(401);
    expect((await signIn(token)).status).toBe(201);
  });

  test('cannot be had by imitating it in an alert', async () => {
    const topic = await tocsin.topic();
    const { username } = await tocsin.subscriber(topic);
    await tocsin.alert(topic, {
      commonPayload: { textMessage: `${PUBLIC_URL}/me/#sign-in=added-at-sending` },
    });
    expect(await signIn((await mailedLink(tocsin.smtp, username)).token)).toBeRefused(401);
  });

  test('is limited for an address, whether known or not, and for a caller', async () => {
    const statuses = async (asks) => (await Promise.all(asks)).map(({ status }) => status).sort();
    for (const email of [(await tocsin.consumer()).username, `${unique('nobody')}@example.org`])
      expect(await statuses(Array.from({ length: 6 }, () => ask(email)))).toEqual([
        ...Array(5).fill(202),
        429,
      ]);
    const fromOne = Array.from({ length: 9 }, () => ask(`${unique('nobody')}@example.org`, '198.51.100.1'));
    expect(await statuses(fromOne)).toEqual([...Array(8).fill(202), 429]);
  });

  test('needs an e-mail address', async () => {
    expect(await ask('grower')).toBeRefused(400, /email: .*is not one e-mail address/);
    expect(await ask(undefined)).toBeRefused(400, 'email');
  });
});

describe('a session', () => {
  async function sessionOf(consumer) {
    const { url } = await tocsin.admin.ok('POST', `/sign-in/links/${consumer.id}`);
    return (await signIn(url.split('#sign-in=')[1])).body;
  }

  function passHours(hours, consumer) {
    return tocsin.sql(
      "UPDATE token SET expires_at = expires_at - $1 * interval '1 hour' WHERE consumer_id = $2",
      [hours, consumer.id],
    );
  }

  afterEach(() => EventStream.closeAll());

  test("ends after its lifetime, while the feed link and a platform's token go on", async () => {
    const consumer = await tocsin.consumer();
    const [session, lasting] = [await sessionOf(consumer), await tocsin.signedIn(consumer)];
    const [me, path] = [tocsin.as(session.token), `/consumers/${consumer.id}`];
    const feed = await me.ok('POST', `${path}/feed-link`);
    expect((Date.parse(session.expiresAt) - Date.parse(session.createdAt)) / 3_600_000).toBeCloseTo(2, 1);

    await passHours(1, consumer);
    expect(await me.read(`${path}/tokens`)).toHaveLength(3);
    await passHours(1, consumer);
    expect(await me.get(path)).toBeRefused(401, 'has expired');
    expect(await lasting.read(`${path}/tokens`)).toHaveLength(2);
    expect((await tocsin.anonymous.get(feed.url.slice(PUBLIC_URL.length))).status).toBe(200);
  });

  test('takes its live stream and its tickets with it', async () => {
    const consumer = await tocsin.consumer();
    const { ticket } = await tocsin.as((await sessionOf(consumer)).token).ok('POST', '/stream/tickets');
    const inbox = new Inbox(tocsin.admin, consumer.username);
    const stream = await EventStream.open(`${tocsin.url}/stream?ticket=${ticket}`);
    await inbox.add('In time');
    await stream.until('message');

    await passHours(2, consumer);
    await inbox.add('Too late');
    await eventually(() => stream.isEnded);
    expect(stream.texts).toEqual(['In time']);
    expect(await tocsin.anonymous.get(`/stream?ticket=${ticket}`)).toBeRefused(401, 'has expired');
  });

  test('is deleted at the next sign-in once it has ended, and not before', async () => {
    const consumer = await tocsin.consumer();
    await sessionOf(consumer);
    await passHours(2, consumer);
    const live = [await sessionOf(consumer), await sessionOf(consumer)];
    const stored = await tocsin.sql('SELECT id FROM token WHERE consumer_id = $1', [consumer.id]);
    expect(stored.map(({ id }) => id).sort()).toEqual(live.map(({ id }) => id).sort());
  });
});

test('a service makes a link without any mail', async () => {
  const [{ id }, service] = [await tocsin.consumer(), await tocsin.service()];
  const { url } = await service.ok('POST', `/sign-in/links/${id}`);
  const [, token] = url.split(`${PUBLIC_URL}/me/#sign-in=`);
  expect((await signIn(token)).body.consumerId).toBe(id);
  expect(await signIn(token)).toBeRefused(401);
  expect(await tocsin.admin.read(`/consumers/${id}/notifications`)).toEqual([]);
  expect(await service.post(`/sign-in/links/${randomUUID()}`)).toBeRefused(404);
});

test('a feed link opens only the feed, and ends the one before', async () => {
  const consumer = await tocsin.consumer();
  const [me, path] = [await tocsin.signedIn(consumer), `/consumers/${consumer.id}`];
  const [first, second] = [
    await me.ok('POST', `${path}/feed-link`),
    await me.ok('POST', `${path}/feed-link`),
  ];
  const holderOf = ({ url }) => tocsin.as(new URL(url).searchParams.get('token'));
  expect(second.url).toMatch(`${PUBLIC_URL}/atomservice?userid=${consumer.id}&token=`);
  expect(await holderOf(second).get(path)).toBeRefused(403);
  expect(await holderOf(first).get(path)).toBeRefused(401);
  expect(await me.read(`${path}/tokens`)).toHaveLength(2);
});

test("an export holds all of a person's data, over many pages, and nobody else's", async () => {
  const [topic, left] = [await tocsin.topic(), await tocsin.topic()];
  const { subscription, ...consumer } = await tocsin.subscriber(topic, { restrictions: { areas: [] } });
  const other = await tocsin.subscriber(topic);
  const [me, path] = [await tocsin.signedIn(consumer), `/consumers/${consumer.id}`];
  const dropped = await me.ok('POST', `${path}/subscriptions`, { topic: left });
  await me.ok('DELETE', `${path}/subscriptions/${dropped.id}`);
  const notificationId = await tocsin.alert(topic, { commonPayload: { textMessage: 'Gusts "tonight"' } });
  await tocsin.sql(
    `WITH copies AS (
       INSERT INTO notification SELECT (jsonb_populate_record(n, jsonb_build_object('id', ordered_uuid()))).*
       FROM notification n, generate_series(1, 120) WHERE id = $1 RETURNING id
     ) INSERT INTO inbox_entry (notification_id, username, message_id, deleted) SELECT id, $2, id, true FROM copies`,
    [notificationId, consumer.username],
  );

  const banner = { type: 'warning', message: 'Read this.', deactivation_date: Date.now() + 3_600_000 };
  await tocsin.admin.ok('PUT', '/admin/system', banner);
  await me.ok('POST', '/system/mark-all-seen', { user: consumer.username });

  const { body, text, headers } = await me.get(`${path}/export`);
  expect(headers['content-disposition']).toMatch(/^attachment/);
  expect(body).toMatchObject({
    consumer,
    subscriptions: [subscription],
    unsubscribedTopics: [left],
    systemNotifications: [{ state: 'seen' }],
    deliveries: [{ notificationId, state: 'sent' }],
    tokens: [{ id: expect.any(String) }],
  });
  expect(new Set(body.inbox.map(({ id }) => id)).size).toBe(121);
  expect(body.inbox.filter(({ deleted }) => !deleted)).toMatchObject([
    { text: expect.stringContaining('Gusts "tonight"') },
  ]);
  expect(text).not.toContain(other.username);
  expect(text).not.toContain('tocsin_');
  expect(await tocsin.admin.get(`/consumers/${randomUUID()}/export`)).toBeRefused(404);
});

describe('the pages', () => {
  test.each(['me', 'console'])(
    '/%s/ has a strict policy, and links only to files that are served',
    async (name) => {
      expect(await tocsin.anonymous.get(`/${name}`)).toMatchObject({
        status: 308,
        headers: { location: `${name}/` },
      });
      const { text, headers } = await tocsin.anonymous.get(`/${name}/`);
      const policy = headers['content-security-policy'];
      expect(policy).toMatch(/^default-src 'none'; script-src 'self'( 'sha256-[\w+/=]+')+;/);
      expect(policy).not.toContain('unsafe');
      expect(policy.match(/http[^ ;]*/g)).toEqual(['https://*.tiles.example.org']);
      const links = [...text.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, link]) => link);
      expect(links.length).toBeGreaterThan(5);
      for (const link of links) {
        expect(link).toMatch(/^\.\.\/assets\//);
        expect([link, (await tocsin.anonymous.get(link.slice(2))).status]).toEqual([link, 200]);
      }
    },
  );

  test('the map has its borders and tiles, and is not sent twice', async () => {
    const { body, headers } = await tocsin.anonymous.get('/assets/map/world.json');
    expect(body.tiles.url).toBe(TILES);
    expect(
      body.borders.objects.countries.geometries.map(({ properties }) => properties.codes),
    ).toContainEqual(['ES', 'ESP']);
    expect(headers['content-encoding']).toBe('gzip');
    const again = { 'If-None-Match': headers.etag, 'Cache-Control': 'max-age=0' };
    expect((await tocsin.anonymous.get('/assets/map/world.json', again)).status).toBe(304);
  });

  test.each(['me/missing.js', '..%2Fsrc/main.js', 'me/..%2F..%2Fsrc%2Fmain.js', `me/${'a'.repeat(300)}.js`])(
    'there is no asset %s',
    async (name) => expect(await tocsin.anonymous.get(`/assets/${name}`)).toBeRefused(404),
  );

  test('a tile URL without its placeholders stops the start', async () => {
    await expect(Tocsin.start({ MAP_TILE_URL: 'https://tiles.example.org/' })).rejects.toThrow(
      /MAP_TILE_URL must be a tile URL/,
    );
  });
});
