const { HttpMock } = require('../channels/http-mock');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');
const { signUpLink } = require('./links');

const twilio = new HttpMock(() => [201, { sid: unique('SM'), status: 'queued' }]);
const tocsin = useTocsin(async () => ({
  ORGANISATION_NAME: 'Valley <Council>',
  TRUST_PROXY: '127.0.0.1/32',
  SIGN_UP_RATE: '4/1h',
  SIGN_UP_SMS_COUNTRIES: 'ES',
  SMS_SEGMENTS: '1',
  LOG_LEVEL: 'info',
  TWILIO_ACCOUNT_SID: 'AC1',
  TWILIO_AUTH_TOKEN: 'twilio-token',
  TWILIO_FROM: '+15005550006',
  TWILIO_BASE_URL: (await twilio.start()).url,
}));
afterAll(() => twilio.stop());

let open, closed;
beforeAll(async () => ([open, closed] = [await tocsin.topic({ signUp: true }), await tocsin.topic()]));

let callers = 0;
const newAddress = () => `${unique('stranger')}@example.org`;
const newCaller = () => ({ 'X-Forwarded-For': `10.9.0.${++callers}` });
const ask = (fields, from = newCaller(), server = tocsin) =>
  server.anonymous.post('/sign-up', { subscriptions: [{ topic: open }], ...fields }, from);
const press = (url, form = 'confirm=yes') => tocsin.anonymous.post(url, form);
const peopleWith = (address) => tocsin.admin.read(`/admin/consumers?q=${encodeURIComponent(address)}`);
const subscriptionsOf = ({ id }) => tocsin.admin.read(`/consumers/${id}/subscriptions`);
const deliveriesTo = (address) =>
  tocsin.admin.read(`/admin/deliveries?addresses=${encodeURIComponent(address)}`);
const textTo = (phone, index) =>
  eventually(() => twilio.calls.filter(({ form }) => form.To === phone)[index]?.form.Body);

async function asked(fields) {
  const { email = newAddress() } = fields ?? {};
  const earlier = tocsin.smtp.to(email).length;
  expect(await ask({ email, ...fields })).toMatchObject({ status: 202, text: '' });
  return { email, ...(await signUpLink(tocsin.smtp, email, earlier)) };
}

async function signedUp(fields) {
  const { email, url } = await asked(fields);
  expect((await press(url)).status).toBe(200);
  return (await peopleWith(email))[0];
}

describe('a sign-up', () => {
  test('makes nobody until the button behind its link is pressed, and then one person', async () => {
    const topic = await tocsin.topic({ signUp: true });
    const areas = [
      { name: '<i>Typed</i> place', geocode: { type: 'ISO2', value: 'ES' } },
      { name: 'Requena (5 km)', geometry: { type: 'Point', coordinates: [-1.1, 39.49] } },
    ];
    const subscriptions = [{ topic, restrictions: { areas } }];
    const { email, url, mail } = await asked({ name: 'Typed Name', languageCode: 'SPA', subscriptions });
    expect(mail.subject).toBe('Confirme que quiere recibir avisos');
    expect([mail.text, mail.html]).toEqual([
      expect.stringContaining('Valley <Council>'),
      expect.stringContaining('Valley &lt;Council&gt;'),
    ]);
    expect(mail.text + mail.html).not.toContain('Typed');
    const question = await tocsin.anonymous.read(url);
    expect(question).toContain('Requena (5 km)');
    expect(question).not.toContain('Typed');
    expect(await peopleWith(email)).toEqual([]);
    const stored = await tocsin.sql('SELECT m::text FROM message m UNION ALL SELECT s::text FROM sign_up s');
    expect(JSON.stringify(stored) + tocsin.program.output).not.toContain(url.split('/').at(-1));

    for (const { text } of await Promise.all([press(url), press(url)]))
      expect(text).toContain('Ya se ha dado de alta');
    expect(await peopleWith(email)).toMatchObject([{ name: 'Typed Name', languageCode: 'SPA', groups: [] }]);
    const id = await tocsin.alert(topic, { infoElements: [{ areas }] });
    expect(tocsin.smtp.recipientsOf(id)).toEqual([email]);
  });

  test('gives everyone the same response, and changes nobody who is known', async () => {
    const known = await tocsin.consumer({ languageCode: 'DEU' });
    const bounced = newAddress();
    await tocsin.consumer({ addresses: [{ type: 'EMAIL', value: bounced, enabled: false }] });
    const answers = await Promise.all(
      [known.username.toUpperCase(), bounced, newAddress()].map(async (email) => {
        const start = performance.now();
        const { status, text, headers } = await ask({ email, name: 'Impostor', languageCode: 'es' });
        return [status, text, Object.keys(headers), performance.now() - start >= 295];
      }),
    );
    expect(answers).toEqual(Array(3).fill([202, '', answers[0][2], true]));

    const mail = await eventually(() => tocsin.smtp.to(known.username)[0]);
    expect(mail.subject).toContain('schon eingetragen');
    expect(mail.text).toContain(`${tocsin.url}/me/`);
    expect(mail.text).not.toMatch(/Impostor|\/sign-up\//);
    expect(await peopleWith(known.username)).toEqual([known]);
    expect(await subscriptionsOf(known)).toEqual([]);
    expect(await deliveriesTo(bounced)).toEqual([]);
  });

  test('does not change someone who got the address meanwhile, even through another link', async () => {
    const first = await asked();
    const second = await asked({ email: first.email });
    const pages = await Promise.all([press(first.url), press(second.url)]);
    expect(pages.filter(({ text }) => text.includes('already registered'))).toHaveLength(1);
    expect(await peopleWith(first.email)).toHaveLength(1);
  });

  test('makes a new person of an address that is only the username of another', async () => {
    const former = await tocsin.consumer({ addresses: [{ type: 'EMAIL', value: newAddress() }] });
    await press((await asked({ email: former.username })).url);
    expect(await peopleWith(former.username)).toMatchObject([
      former,
      { addresses: [{ value: former.username }] },
    ]);
    expect(await subscriptionsOf(former)).toEqual([]);
  });

  test('saves nothing if one of its topics has been closed since', async () => {
    const topic = await tocsin.topic({ signUp: true });
    const { email, url } = await asked({ subscriptions: [{ topic: open }, { topic }] });
    await tocsin.admin.ok('PUT', `/admin/topics/${encodeURIComponent(topic)}`, {
      name: topic,
      signUp: false,
    });
    expect(await press(url)).toMatchObject({ status: 409, text: expect.stringContaining('not signed up') });
    expect(await peopleWith(email)).toEqual([]);
  });

  test('outlasts an import', async () => {
    const subscriptions = [{ topic: open, restrictions: { expression: 'windSpeed > 50' } }];
    const person = await signedUp({ languageCode: 'cs', subscriptions });
    const row = {
      username: person.username,
      languageCode: 'DEU',
      subscriptions: [{ topic: open, restrictions: { expression: 'windSpeed > 1' } }],
    };
    expect(await tocsin.admin.ok('POST', '/admin/consumers', [row])).toMatchObject({ kept: 1, errors: [] });
    expect(await peopleWith(person.username)).toEqual([person]);
    expect(await subscriptionsOf(person)).toMatchObject(subscriptions);
  });

  test('opens no more to the person’s own token than it does itself', async () => {
    const person = await signedUp();
    const [me, path] = [await tocsin.signedIn(person), `/consumers/${person.id}`];
    const [{ id }] = await subscriptionsOf(person);
    const adding = (type, value) => me.put(`${path}/addresses`, [...person.addresses, { type, value }]);
    expect(await me.read(`${path}/sign-up`)).toEqual({ signedUp: true });
    expect(await me.post(`${path}/subscriptions`, { topic: closed })).toBeRefused(403, 'open to sign-up');
    expect(await me.put(`${path}/subscriptions/${id}`, { topic: closed })).toBeRefused(
      403,
      'open to sign-up',
    );
    expect(await adding('WEBHOOK', 'https://hooks.example.org/x')).toBeRefused(403, 'WEBHOOK');
    expect(await adding('FAX', '+34961000000')).toBeRefused(403, 'FAX');
    expect(await adding('SMS', '+420601000001')).toBeRefused(400, 'these countries: ES');
    expect((await adding('SMS', '+34600000009')).status).toBe(200);
    await tocsin.admin.ok('POST', `${path}/subscriptions`, { topic: closed });
  });

  test('by phone is confirmed, signed in to and left by SMS alone', async () => {
    const phone = '+34600000001';
    await ask({ phone: '600 00 00 01', languageCode: 'cs' });
    await press(/http\S+/.exec(await textTo(phone, 0))[0]);
    await tocsin.anonymous.ok('POST', '/sign-in/links', { phone });
    const [, token] = /#sign-in=(\S+)\nValley <Council>$/.exec(await textTo(phone, 1));
    const session = await tocsin.anonymous.ok('POST', '/sign-in', { token });
    const [me, path] = [tocsin.as(session.token), `/consumers/${session.consumerId}`];
    expect(await me.read(path)).toMatchObject({
      countryCode: 'ESP',
      addresses: [{ type: 'SMS', value: phone }],
    });
    await me.ok('DELETE', path);
    expect([await peopleWith(phone), await deliveriesTo(phone)]).toEqual([[], []]);
    expect(await tocsin.anonymous.post('/sign-in/links', { phone: '+420601000001' })).toBeRefused(
      400,
      'phone: ',
    );
  });

  const email = 'refused@example.org';
  test.each([
    ['email: is required', () => ({})],
    ['email: ', () => ({ email: 'a@example.org, b@example.org' })],
    ['phone: cannot be given with email', () => ({ email, phone: '+34600000002' })],
    ['phone: must be a number in one of these countries', () => ({ phone: '+420601000001' })],
    ['phone: must be a mobile number', () => ({ phone: '+34803123456' })],
    ['languageCode: ', () => ({ email, languageCode: 'qq' })],
    ['groups', () => ({ email, groups: ['duty'] })],
    ['addresses', () => ({ email, addresses: [{ type: 'WEBHOOK', value: 'https://hooks.example.org/' }] })],
    ['subscriptions: must hold', () => ({ email, subscriptions: [] })],
    [
      'subscriptions[0].topic: must be a topic that is open',
      () => ({ email, subscriptions: [{ topic: closed }] }),
    ],
    [
      'subscriptions[0].topic: must be a topic that is open',
      () => ({ email, subscriptions: [{ topic: 'none' }] }),
    ],
    [
      'subscriptions[1].topic: is given twice',
      () => ({ email, subscriptions: [{ topic: open }, { topic: open }] }),
    ],
    [
      'subscriptions[0].channelTypes',
      () => ({ email, subscriptions: [{ topic: open, channelTypes: ['EMAIL', 'WEBHOOK'] }] }),
    ],
    [
      'subscriptions[0].restrictions.expression',
      () => ({ email, subscriptions: [{ topic: open, restrictions: { expression: 'x >' } }] }),
    ],
    [
      'subscriptions: may have at most',
      () => {
        const geometry = { type: 'MultiPoint', coordinates: Array(20_000).fill([1.2345, 1.2345]) };
        return { email, subscriptions: [{ topic: open, restrictions: { areas: [{ geometry }] } }] };
      },
    ],
  ])('is refused with "%s"', async (detail, fields) => {
    expect(await ask(fields())).toBeRefused(400, detail);
    expect(await deliveriesTo(email)).toEqual([]);
  });
});

test('an expired sign-up is deleted, and limits hold across processes', async () => {
  const { email, url } = await asked();
  await tocsin.sql("UPDATE sign_up SET expires_at = now() WHERE request->'address'->>'value' = $1", [email]);
  expect(await press(url)).toMatchObject({ status: 404, text: expect.stringContaining('has expired') });
  await tocsin.sql('DELETE FROM rate_limit');
  const other = await tocsin.sibling({ SIGN_UP_MAIL_RATE: '9/1h', SIGN_UP_SMS_RATE: '1/1h' });
  const statuses = async (requests) => (await Promise.all(requests)).map(({ status }) => status).sort();
  const inTurn = (index) => [tocsin, other][index % 2];
  try {
    await eventually(async () => (await deliveriesTo(email)).length === 0);
    expect(await tocsin.sql('SELECT FROM sign_up WHERE expires_at < now()')).toEqual([]);

    const caller = newCaller();
    const fromOne = [0, 1, 2, 3, 4].map((index) => ask({}, caller, inTurn(index)));
    expect(await statuses(fromOne)).toEqual([400, 400, 400, 400, 429]);
    const spellings = ['one.box', 'ONEBOX', 'onebox+a', 'o.nebox+b'];
    const toOne = spellings.map((name, index) =>
      ask({ email: `${name}@example.org` }, newCaller(), inTurn(index)),
    );
    expect(await statuses(toOne)).toEqual([202, 202, 202, 429]);

    const byMail = Array.from({ length: 10 }, () => ask({ email: newAddress() }, newCaller(), other));
    expect(await statuses(byMail)).toContain(429);
    await ask({ phone: '+34600000003' });
    expect(await ask({ phone: '+34600000004' }, newCaller(), other)).toBeRefused(429);
    expect(await deliveriesTo('+34600000004')).toEqual([]);
  } finally {
    await other.stop();
  }
});

test('the front page is at / for browsers alone', async () => {
  const java = 'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2';
  for (const Accept of ['*/*', 'application/json', 'text/plain, text/html', java]) {
    const { text, headers } = await tocsin.anonymous.get('/', { Accept });
    expect([Accept, text, headers.vary]).toEqual([Accept, 'Welcome to the notification agent!\n', 'Accept']);
  }
  const { text, headers } = await tocsin.anonymous.get('/', { Accept: 'text/html,*/*;q=0.8' });
  expect(text).toContain('front/main.js');
  expect(headers.vary).toMatch(/^Accept,/);
  expect(await tocsin.anonymous.read('/welcome')).toBe(text);
  const offered = (await tocsin.anonymous.read('/sign-up')).topics.map(({ name }) => name);
  expect([offered.includes(open), offered.includes(closed)]).toEqual([true, false]);
});

test("the organisation's name is on every channel, whatever the topic's templates say", async () => {
  const topic = await tocsin.topic({ templates: [{ text: 'Mine', html: '<html><body>Mine</body></html>' }] });
  for (const channel of ['EMAIL', 'FAX', 'SMS', 'WEBPUSH', 'GCM', 'APNS']) {
    const path = `/producers/admin/preview?channelType=${channel}`;
    const { text, html } = await tocsin.admin.ok('POST', path, { notification: { topic } });
    expect([channel, text.split('Valley <Council>').length]).toEqual([channel, 2]);
    if (channel === 'EMAIL') expect(html).toMatch(/Mine<p.*>Valley &lt;Council&gt;<\/p>\n<\/body>/);
  }
});

describe('the undo of an unsubscribe', () => {
  const undoIn = ({ text }) => /name="undo" value="(.+?)"/.exec(text)?.[1];

  async function left({ isSubscribed = true } = {}) {
    const topic = await tocsin.topic();
    const person = await (isSubscribed ? tocsin.subscriber(topic) : tocsin.consumer());
    const send = async () =>
      tocsin.smtp.of(await tocsin.alert(topic, {}, { to: { consumers: [person.id] } }));
    const [url] = /http\S+\/unsubscribe\/[\w-]+/.exec((await send())[0].text);
    const undo = `undo=${undoIn(await press(url, 'List-Unsubscribe=One-Click'))}`;
    return { person, url, undo, send };
  }

  test.each([true, false])('puts back just what was there, once (subscribed: %s)', async (isSubscribed) => {
    const { person, url, undo, send } = await left({ isSubscribed });
    expect(undoIn(await press(url, ''))).toBeUndefined();
    expect(undoIn(await tocsin.anonymous.get(url))).toBeUndefined();
    expect((await press(url, 'undo=guess')).text).toContain('can no longer be undone');
    expect((await press(url, undo)).text).toContain('as before');
    expect(await subscriptionsOf(person)).toMatchObject(isSubscribed ? [{ enabled: true }] : []);
    expect(await send()).toHaveLength(1);

    await press(url, '');
    expect((await press(url, undo)).text).toContain('can no longer be undone');
  });

  test.each([
    [
      'half an hour',
      ({ id }) =>
        tocsin.sql(
          "UPDATE opt_out_undo SET left_at = left_at - interval '30 minutes' WHERE consumer_id = $1",
          [id],
        ),
    ],
    [
      'the subscription is deleted',
      ({ id, subscription }) =>
        tocsin.admin.ok('DELETE', `/consumers/${id}/subscriptions/${subscription.id}`),
    ],
  ])('does nothing after %s', async (_, change) => {
    const { person, url, undo, send } = await left();
    await change(person);
    expect((await press(url, undo)).text).toContain('can no longer be undone');
    expect(await send()).toEqual([]);
  });
});
