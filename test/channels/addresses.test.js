const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const tocsin = useTocsin();
const email = (value = `${unique('new')}@example.org`) => ({ type: 'EMAIL', value });
const UNCONFIRMED = { enabled: false, confirmed: false };

let topic, grower, own, path, old, fresh;
beforeEach(async () => {
  topic = await tocsin.topic();
  grower = await tocsin.subscriber(topic, {}, { languageCode: 'SPA' });
  own = await tocsin.signedIn(grower);
  path = `/consumers/${grower.id}/addresses`;
  [old, fresh] = [email(grower.username), email()];
});

const codeAt = ({ value }, nth = 0) => eventually(() => /^\d{6}/.exec(tocsin.smtp.to(value)[nth].text)[0]);
const reached = async () => tocsin.smtp.recipientsOf(await tocsin.alert(topic));
const confirm = (address, code) => own.post(`${path}/confirm`, { ...address, code });
const otherThan = (code) => (code === '000000' ? '000001' : '000000');

test('an address that consumers add gets only its code until they give it', async () => {
  expect(await own.ok('PUT', path, [old, fresh])).toEqual([old, { ...fresh, ...UNCONFIRMED }]);
  const code = await codeAt(fresh);
  expect(tocsin.smtp.to(fresh.value)).toMatchObject([
    { subject: 'Confirme esta dirección', html: expect.stringContaining(code) },
  ]);
  expect(await reached()).toEqual([old.value]);

  expect(await confirm(fresh, otherThan(code))).toBeRefused(400, 'code');
  expect((await confirm(email(fresh.value.toUpperCase()), code)).body).toEqual([old, fresh]);
  expect(await reached()).toEqual([old.value, fresh.value]);
  expect(await own.post(`${path}/code`, fresh)).toBeRefused(409, 'is confirmed');
});

test('the code cannot be read from the history or the database', async () => {
  await own.ok('PUT', path, [old, fresh]);
  const code = await codeAt(fresh);
  const [{ messageSent, notificationId }] = await own.read(`/consumers/${grower.id}/notifications`);
  expect(await own.read(`${messageSent.url}?format=text`)).toMatch(/^\*{6} es su código/);
  const sql = 'SELECT content::text FROM message WHERE notification_id = $1';
  expect(await tocsin.sql(sql, [notificationId])).toEqual([{ content: expect.not.stringContaining(code) }]);
});

test('no way of saving it with the own token enables it', async () => {
  const addresses = [old, { ...fresh, enabled: true, confirmed: true }];
  const profile = await own.read(`/consumers/${grower.id}`);
  await own.ok('PUT', `/consumers/${grower.id}`, { ...profile, addresses });
  await own.ok('PUT', path, addresses);
  await tocsin.admin.ok('POST', '/admin/consumers', [{ ...profile, addresses }]);
  expect(await own.read(path)).toEqual([old, { ...fresh, ...UNCONFIRMED }]);
  await codeAt(fresh);
  expect(await reached()).toEqual([old.value]);
  expect(tocsin.smtp.to(fresh.value)).toHaveLength(1);
});

test("a service's word needs no code, and it may ask for one", async () => {
  const [service, doubted] = [await tocsin.service(), email()];
  await own.ok('PUT', path, [old, fresh]);
  const saved = await service.ok('PUT', path, [
    { ...fresh, enabled: true },
    { ...doubted, confirmed: false },
  ]);
  expect(saved).toEqual([fresh, { ...doubted, ...UNCONFIRMED }]);
  await service.ok('POST', `${path}/code`, doubted);
  expect((await confirm(doubted, await codeAt(doubted))).body).toEqual([fresh, doubted]);
});

describe('the only e-mail address, once replaced,', () => {
  let saved;
  beforeEach(async () => (saved = await own.ok('PUT', path, [fresh])));

  test('gets the alerts until the new one is confirmed', async () => {
    expect(saved).toEqual([
      { ...fresh, ...UNCONFIRMED },
      { ...old, keptUntilConfirmed: true },
    ]);
    expect(await own.ok('PUT', path, saved)).toEqual(saved);
    expect(await reached()).toEqual([old.value]);
    expect((await confirm(fresh, await codeAt(fresh))).body).toEqual([fresh]);
    expect(await reached()).toEqual([fresh.value]);
  });

  test('stays for good if the new one is withdrawn', async () => {
    expect(await own.ok('PUT', path, [saved[1]])).toEqual([old]);
  });
});

test('a code dies after five tries or with age, and a new one replaces it', async () => {
  await own.ok('PUT', path, [old, fresh]);
  const first = await codeAt(fresh);
  const guesses = await Promise.all(Array.from({ length: 7 }, () => confirm(fresh, otherThan(first))));
  expect(guesses.map(({ status }) => status).sort()).toEqual([400, 400, 400, 400, 400, 429, 429]);
  expect(await confirm(fresh, first)).toBeRefused(429, 'Ask for a new one');

  await own.ok('POST', `${path}/code`, fresh);
  await tocsin.sql('UPDATE address SET code_expires_at = now() WHERE value = $1', [fresh.value]);
  expect(await confirm(fresh, await codeAt(fresh, 1))).toBeRefused(400, 'expired');
  await own.ok('POST', `${path}/code`, fresh);
  expect((await confirm(fresh, await codeAt(fresh, 2))).status).toBe(200);
});

test('removing and adding an address does not get round the limit on codes', async () => {
  for (let times = 0; times < 5; times++) {
    await own.ok('PUT', path, [old, fresh]);
    await own.ok('PUT', path, [old]);
  }
  expect(await own.put(path, [old, fresh])).toBeRefused(429);
  expect(await own.read(path)).toEqual([old]);
});

test('a phone is named as it is typed, and a device needs no code', async () => {
  const [phone, device] = [
    { type: 'SMS', value: '600 00 00 01' },
    { type: 'GCM', value: 'a'.repeat(140) },
  ];
  const saved = await own.ok('PUT', path, [old, phone, device]);
  expect(saved).toEqual([old, { type: 'SMS', value: '+34600000001', ...UNCONFIRMED }, device]);
  expect((await own.post(`${path}/code`, phone)).status).toBe(204);
  expect(await own.post(`${path}/code`, email())).toBeRefused(404, 'address');
});

test('a webhook at a private address is refused by every way of saving it', async () => {
  const addresses = [old, { type: 'WEBHOOK', value: `${tocsin.url}/hook` }];
  const profile = { ...(await own.read(`/consumers/${grower.id}`)), addresses };
  const cause = 'addresses[1].value: the URL leads to a private address outside OUTBOUND_ALLOW';
  expect(await own.put(path, addresses)).toBeRefused(400, cause);
  expect(await tocsin.admin.post('/consumers', { ...profile, username: 'other' })).toBeRefused(400, cause);
  expect((await tocsin.admin.ok('POST', '/admin/consumers', [profile])).errors).toEqual([
    { row: 1, detail: cause },
  ]);
});

test('a webhook that was saved before its address was forbidden is not called', async () => {
  const sql = `INSERT INTO address (consumer_id, type, value, position, secret_seed) VALUES ($1, 'WEBHOOK', $2, 1, $1)`;
  await tocsin.sql(sql, [grower.id, `${tocsin.url}/hook`]);
  const id = await tocsin.alert(topic);
  expect(await tocsin.admin.read(`/admin/deliveries?notificationId=${id}&channelType=WEBHOOK`)).toMatchObject(
    [{ state: 'failed', attempts: 1, error: expect.stringContaining('private address') }],
  );
});

describe('enabling many addresses', () => {
  let words;
  beforeEach(() => (words = unique('gap')));
  const enable = (query) => tocsin.admin.post(`/admin/addresses/enable?${query}`);
  const listed = (query) => tocsin.admin.read(`/admin/addresses/disabled?${query}`);
  /** As a provider's refusal or receipt does. */
  const refuse = (value, reason) =>
    tocsin.sql('UPDATE address SET enabled = false, disabled_reason = $2 WHERE value = $1', [value, reason]);

  test('brings back those that a provider refused, after a dry run that changes nothing', async () => {
    const before = new Date().toISOString();
    tocsin.smtp.onRecipient = () => Promise.reject(reply(550, `5.1.1 No such user (${words})`));
    await tocsin.alert(topic);
    tocsin.smtp.behave();
    const filter = `type=EMAIL&reason=${words.toUpperCase()}&since=${before}`;
    expect(await listed(filter)).toMatchObject([
      { ...old, consumerId: grower.id, username: grower.username, cause: 'refused' },
    ]);

    for (const other of [
      `reason=${words}&type=SMS`,
      `reason=${words}&since=2099-01-01T00:00:00Z`,
      'reason=%25',
    ])
      expect((await enable(other)).body.enabled).toBe(0);
    expect((await enable(`${filter}&dryRun=true`)).body).toMatchObject({ enabled: 1, dryRun: true });
    expect(await reached()).toEqual([]);

    expect((await enable(filter)).body).toMatchObject({ enabled: 1, dryRun: false });
    expect(await own.read(path)).toEqual([old]);
    expect(await reached()).toEqual([old.value]);
  });

  test('leaves what a person chose or has not confirmed, even if a provider refused it afterwards', async () => {
    const [routed, stopped, reported, turnedOff, unconfirmed] = [1, 2, 3, 4, 5].map(
      (last) => `+3469900000${last}`,
    );
    const phones = (off) => [
      old,
      ...[routed, stopped, reported].map((value) => ({ type: 'SMS', value })),
      { type: 'SMS', value: turnedOff, enabled: !off },
      { type: 'SMS', value: unconfirmed, confirmed: false },
    ];
    await tocsin.sql(`DELETE FROM address WHERE type = 'SMS'`);
    await tocsin.admin.ok('PUT', path, phones(false));
    await own.ok('PUT', path, phones(true));
    await refuse(stopped, 'Twilio answered 400: 21610 No');
    await refuse(reported, 'Twilio reported it undelivered, with error 21610.');
    for (const value of [routed, stopped, turnedOff, unconfirmed])
      await refuse(value, 'The message centre answered ESME_RINVDSTADR.');

    const first = await tocsin.admin.get('/admin/addresses/disabled?type=SMS&limit=3');
    const all = [...first.body, ...(await tocsin.admin.read(/<(.*)>/.exec(first.headers.link)[1]))];
    expect(all.map(({ value, cause }) => [value, cause]).sort()).toEqual([
      [routed, 'refused'],
      [stopped, 'optedOut'],
      [reported, 'optedOut'],
      [turnedOff, 'turnedOff'],
      [unconfirmed, 'unconfirmed'],
    ]);
    expect((await enable('type=SMS')).body).toEqual({
      enabled: 1,
      kept: { optedOut: 2, turnedOff: 1, unconfirmed: 1 },
      dryRun: false,
    });
    const enabled = (await own.read(path)).filter((address) => address.enabled !== false);
    expect(enabled.map(({ value }) => value)).toEqual([old.value, routed]);
  });

  test('is refused without a filter, with a misspelt dry run, or with one in the body', async () => {
    expect(await enable('')).toBeRefused(400, 'unless reason or since');
    expect(await enable('type=SMS&dryRn=true')).toBeRefused(400, 'dryRn');
    expect(await tocsin.admin.post('/admin/addresses/enable?type=SMS', { dryRun: true })).toBeRefused(
      400,
      'body',
    );
    for (const query of ['type=SMS&dryRun', 'type=SMS&dryRun=', 'type=SMS&reason=', 'type='])
      expect([query, (await enable(query)).status]).toEqual([query, 400]);
  });
});
