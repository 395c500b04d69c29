const { eventually } = require('../support/eventually');
const { point, rectangle } = require('../support/shapes');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const tocsin = useTocsin({
  DEFAULT_COUNTRY: 'ES',
  DEFAULT_LANGUAGE: 'es',
  DEFAULT_TIME_ZONE: 'Europe/Madrid',
});
let topic, ana, luis, phone;
let phones = 0;

beforeEach(async () => {
  await tocsin.admin.ok('DELETE', '/admin/consumers');
  topic = await tocsin.topic();
  // Opt-outs outlast an erasure, so each test has addresses of its own.
  [ana, luis] = ['ana', 'luis'].map((name) => `${unique(name)}@example.org`);
  phone = `+346001${String(phones++).padStart(5, '0')}`;
});

const post = (lines, query) =>
  tocsin.admin.post(`/admin/consumers?${new URLSearchParams({ topic, ...query })}`, lines.join('\n'));

async function send(lines, query) {
  const { status, body } = await post(lines, query);
  expect({ status, errors: body.errors }).toEqual({ status: 200, errors: [] });
  return body;
}

async function everyone() {
  const people = await tocsin.admin.read('/admin/consumers');
  for (const one of people) one.subscriptions = await tocsin.admin.read(`/consumers/${one.id}/subscriptions`);
  return people;
}

const only = async () => (await everyone())[0];
const told = async () => tocsin.smtp.recipientsOf(await tocsin.alert(topic));
const values = ({ addresses }) => addresses.map(({ value }) => value);

async function unsubscribe(address) {
  const id = await tocsin.alert(topic);
  const { raw } = tocsin.smtp.of(id).find((mail) => mail.raw.includes(address));
  await tocsin.anonymous.ok(
    'POST',
    /^List-Unsubscribe: <(.+)>\r$/m.exec(raw)[1],
    'List-Unsubscribe=One-Click',
  );
}

/** Ways to change the only person as she would herself. */
async function asHerself(client) {
  const { subscriptions, ...person } = await only();
  const own = client ?? (await tocsin.signedIn(person));
  const path = `/consumers/${person.id}`;
  return {
    own,
    path,
    profile: (fields) => own.ok('PUT', path, { ...person, ...fields }),
    terms: (fields) =>
      own.ok('PUT', `${path}/subscriptions/${subscriptions[0].id}`, { ...subscriptions[0], ...fields }),
  };
}

describe('own changes', () => {
  const list = (category = 'Farmer') => [
    'email,mobile,category,language,lat,lon',
    `${ana},${phone},${category},es,39.5,-0.4`,
  ];
  const field = { expression: 'windSpeed > 50', areas: [{ geometry: rectangle(-1, 39, 0, 40) }] };

  async function changeAll(client) {
    await send(list());
    const she = await asHerself(client);
    const addresses = [
      { type: 'EMAIL', value: ana },
      { type: 'SMS', value: '+34699000001' },
    ];
    await she.profile({ languageCode: 'de', addresses });
    await she.terms({ restrictions: field });
    return only();
  }

  test('an unchanged list changes nothing', async () => {
    await send(list());
    const before = await everyone();
    expect(before).toMatchObject([{ countryCode: 'ESP', timeZone: 'Europe/Madrid' }]);
    expect(await send(list())).toMatchObject({ created: 0, updated: 1, unchanged: 1, kept: 0, warnings: [] });
    expect(await everyone()).toEqual(before);
  });

  test.each([
    ['her own token', () => undefined],
    ['a platform', () => tocsin.service()],
  ])('made through %s outlast the list, which still changes the rest', async (_, client) => {
    const before = await changeAll(await client());
    expect(await send(list('Adviser'))).toMatchObject({
      updated: 1,
      unchanged: 0,
      kept: 1,
      warnings: [expect.stringMatching(/^Row 2: .*languageCode, sms, areas$/)],
    });
    expect(await only()).toEqual({ ...before, category: 'Adviser' });
  });

  test('give way to overwrite, and are then no longer hers', async () => {
    await changeAll();
    expect(await send(list(), { overwrite: true })).toMatchObject({ kept: 0 });
    expect(await only()).toMatchObject({
      languageCode: 'SPA',
      subscriptions: [
        { restrictions: { expression: field.expression, areas: [{ geometry: point(-0.4, 39.5) }] } },
      ],
    });
    await send(['email,language', `${ana},cs`]);
    expect((await only()).languageCode).toBe('CES');
  });

  test('outlast a JSON list too, which is otherwise whole', async () => {
    const before = await changeAll();
    const item = JSON.stringify({
      username: ana,
      addresses: [{ type: 'EMAIL', value: ana }],
      subscriptions: [{ topic }],
    });
    expect(await send([item])).toMatchObject({ kept: 1 });
    expect(await only()).toEqual(before);
    await send([item], { overwrite: true });
    const after = await only();
    expect([values(after), after.subscriptions[0].restrictions]).toEqual([[ana], { areas: [] }]);
  });

  test('that nobody recorded outlast empty cells, missing columns and defaults', async () => {
    const before = await changeAll(tocsin.admin);
    const query = { language: 'cs', country: 'CZ', category: 'Guest', timeZone: 'UTC' };
    expect(await send(['email', ana], query)).toMatchObject({ unchanged: 1 });
    expect(await send(['email,mobile,language,filter,lat,lon', `${ana},,,,,`])).toMatchObject({
      unchanged: 1,
    });
    expect(await only()).toEqual(before);
  });

  test('of the country do not turn a national number into a foreign one', async () => {
    const national = ['email,mobile', `${ana},601123456`];
    await send(national);
    await (await asHerself()).profile({ countryCode: 'CZ' });
    expect(await send(national)).toMatchObject({ unchanged: 1 });
    expect(await send(national, { country: 'CZ' })).toMatchObject({ unchanged: 1 });
  });

  test('of the e-mail address leave her known by the old one', async () => {
    await send(['username,email', `m1,${ana}`]);
    const { own, path } = await asHerself();
    const fresh = { type: 'EMAIL', value: luis };
    await own.ok('PUT', `${path}/addresses`, [fresh]);
    await send(['email,mobile', `${ana},${phone}`]);
    const code = await eventually(() => /^\d{6}/.exec(tocsin.smtp.to(luis)[0].text)[0]);
    await own.ok('POST', `${path}/addresses/confirm`, { ...fresh, code });

    expect(await send(['email', ana])).toMatchObject({ created: 0, kept: 1 });
    expect(values(await only())).toEqual([luis, phone]);
  });

  test("cannot claim someone else's row with an address that is not confirmed", async () => {
    await send(['email', ana]);
    const { own, path } = await asHerself();
    await own.ok(
      'PUT',
      `${path}/addresses`,
      [ana, luis].map((value) => ({ type: 'EMAIL', value })),
    );
    expect(await send(['email', luis])).toMatchObject({ created: 1 });
  });
});

describe('someone who has unsubscribed', () => {
  beforeEach(async () => {
    await send(['email,name,mobile', `${ana},Ana Ruiz,${phone}`]);
    await unsubscribe(ana);
  });

  test.each([
    ['in another case', () => ['email', ana.toUpperCase()]],
    ['with a second address', () => ['email', `"${luis};${ana}"`]],
    ['with a new username', () => ['username,email', `m17,${ana}`]],
    [
      'with a new address, and the same name and phone',
      () => ['email,name,mobile', `${luis},"Ruiz, Ana",${phone}`],
    ],
    ['by phone alone', () => ['mobile', phone]],
    ['as enabled', () => ['email,enabled', `${ana},true`]],
  ])('is the same person %s, and stays out', async (_, list) => {
    for (const overwrite of [false, true])
      expect(await send(list(), { overwrite })).toMatchObject({ created: 0, updated: 1, kept: 1 });
    expect(await told()).toEqual([]);
  });

  test('is known by a new username from then on', async () => {
    expect((await send(['username,email', `m17,${ana}`])).warnings).toContainEqual(
      expect.stringContaining('"m17" is taken to be'),
    );
    expect(await send(['username,email', `m17,${luis}`])).toMatchObject({ created: 0, kept: 1 });
    expect(await only()).toMatchObject({ username: ana, addresses: [{ value: luis }, { value: phone }] });
  });

  test('is not mailed as someone else with her address', async () => {
    expect(await send(['username,name,email', `m2,Luis Gil,${ana}`])).toMatchObject({ created: 1, kept: 1 });
    expect(await told()).toEqual([]);
  });

  test('is not mailed because a subscriber is given her address', async () => {
    await send(['username,email', `m2,${luis}`]);
    expect(await send(['username,email', `m2,${ana}`])).toMatchObject({
      kept: 1,
      warnings: [expect.stringContaining('was not given')],
    });
    expect(await told()).toEqual([luis]);
  });

  test('does not silence someone else with her phone', async () => {
    expect(await send(['email,name,mobile', `${luis},Luis Ruiz,${phone}`])).toMatchObject({
      created: 1,
      kept: 0,
    });
    expect(await told()).toEqual([luis]);
  });

  test('stays out after everyone is erased and imported again, though no address is kept', async () => {
    await tocsin.admin.ok('DELETE', '/admin/consumers');
    expect(
      JSON.stringify(await tocsin.sql("SELECT encode(address_hash, 'escape') FROM suppression")),
    ).not.toContain(ana);
    expect(await send(['email', ana.toUpperCase(), luis])).toMatchObject({ created: 2, kept: 1 });
    expect(await told()).toEqual([luis]);
  });

  test('is back once she enables it again', async () => {
    const she = await asHerself();
    await she.terms({ enabled: true });
    expect(await send(['email,enabled', `${ana},false`])).toMatchObject({ kept: 1 });
    expect(await told()).toEqual([ana]);
  });
});

test('someone who erased their account is left out, until they are registered singly', async () => {
  await send(['email', ana]);
  const { own, path } = await asHerself();
  await own.ok('DELETE', path);
  expect(await send(['username,email', `m1,${ana.toUpperCase()}`], { overwrite: true })).toMatchObject({
    created: 0,
    kept: 1,
    warnings: [expect.stringMatching(/^Row 2: .*erased/)],
  });
  await tocsin.consumer({ username: ana });
  await send(['email', ana]);
  expect(await told()).toEqual([ana]);
});

test('a household that shares an address or a phone stays several people', async () => {
  const lists = [
    ['username,email', `m1,${ana}`, `m2,${ana}`],
    ['email,mobile', `${luis},${phone}`, `eva.${luis},${phone}`],
  ];
  for (const list of lists) expect(await send(list)).toMatchObject({ created: 2 });
  for (const list of lists) expect(await send(list)).toMatchObject({ created: 0, unchanged: 2 });
  expect(await send([...lists[0], `m3,${ana}`])).toMatchObject({ created: 1, unchanged: 2 });
});

test('rows with one address in two cases are one person, and stored people who differ so are reported', async () => {
  expect(await send(['email,group', `${luis},A`, `${luis.toUpperCase()},B`])).toMatchObject({ created: 1 });
  expect(await only()).toMatchObject({ groups: ['A', 'B'], addresses: [{ value: luis }] });
  for (const username of [ana, ana.toUpperCase()]) await tocsin.consumer({ username });
  expect(await send(['email', ana])).toMatchObject({
    updated: 1,
    warnings: [expect.stringContaining('differ only by case')],
  });
  expect(await everyone()).toHaveLength(3);
});

test.each([
  ['enabled', 'false', 'true'],
  ['status', 'inactive', 'active'],
])('a list switches someone off and on again by %s', async (heading, off, on) => {
  const list = (cell) => [`email,${heading}`, `${ana},${cell}`];
  await send(list(on));
  await send(list(off));
  await send(['email', ana]);
  expect(await told()).toEqual([]);
  await send(list(on));
  expect(await told()).toEqual([ana]);
});

test("a list's record of an opt-out is one, with or without a topic", async () => {
  await send(['email,status', `${ana},unsubscribed`]);
  await tocsin.admin.ok('POST', '/admin/consumers', `email,status\n${luis},blocklisted`);
  await send(['email,status', `${ana},active`, `${luis},active`]);
  expect(await told()).toEqual([]);
});

test('an opt-out without a topic holds at a new address, and one with a topic warns of the others', async () => {
  await send(['username,email', `m1,${ana}`, `m2,${luis}`]);
  await tocsin.admin.ok('POST', '/admin/consumers', 'username,status\nm1,unsubscribed');
  await send(['username,email', `m1,new.${ana}`]);
  const { warnings } = await send(['username,status', 'm2,unsubscribed'], { topic: await tocsin.topic() });
  expect(warnings).toEqual([expect.stringContaining('still subscribes to other topics')]);
  expect(await told()).toEqual([luis]);
});

test('an opt-out at an only phone holds under another spelling of the name', async () => {
  await send(['name,mobile,status', `Josef Novák,${phone},unsubscribed`]);
  expect(await send(['name,mobile,email', `J. Novák,${phone},${luis}`])).toMatchObject({ kept: 1 });
  expect(await told()).toEqual([]);
});

test('an address that has left one topic can go to a subscriber of another, and brings its opt-out', async () => {
  const other = await tocsin.topic();
  await send(['username,email,status', `m1,${ana},unsubscribed`], { topic: other });
  await send(['username,email', `m2,${luis}`]);
  expect(await send(['username,email', `m2,${ana}`])).toMatchObject({ kept: 0 });
  expect(await told()).toEqual([ana]);
  expect(await send(['username', 'm2'], { topic: other })).toMatchObject({ kept: 1 });
});

test('a son does not replace his father, and someone who is replaced is warned of', async () => {
  await send(['username,name,mobile,email', `1,Jan Novák,${phone},${luis}`]);
  expect(await send(['name,mobile,email', `Jan Novák ml.,${phone},son.${luis}`])).toMatchObject({
    created: 1,
  });
  expect((await send(['username,name,email', `1,Ana Sol,${ana}`])).warnings).toEqual([
    expect.stringContaining('was "Jan Novák" and becomes "Ana Sol"'),
  ]);
});

test('one who leaves does not silence the other at their address, and an unsaved opt-out is named', async () => {
  await send(['email', ana]);
  const { body } = await post(['name,email,status', `Juan Sol,${ana},unsubscribed`, `Eva Mar,${ana},`]);
  expect(body.errors).toEqual([
    { row: 3, detail: expect.stringMatching(/a username each.*opt-out is not saved/) },
  ]);
  expect(await told()).toEqual([ana]);
});

test('a lapsed member leaves the groups of a list that has no topic', async () => {
  for (const status of ['alta', 'baja'])
    await tocsin.admin.ok('POST', '/admin/consumers', `email,grupo,estado\n${ana},Cítricos,${status}`);
  expect((await only()).groups).toEqual([]);
});

test("a row's groups replace those of earlier rows, and leave those that were given otherwise", async () => {
  await tocsin.consumer({ username: ana, groups: ['Duty'] });
  await send(['email', ana], { group: 'Volunteers' });
  await send(['email,groups', `${ana},Citrus;duty`]);
  await send(['email,groups', `${ana},Olives`]);
  expect((await only()).groups).toEqual(['Duty', 'Volunteers', 'Olives']);
  await send(['email,groups', `${ana},Olives`], { overwrite: true });
  expect((await only()).groups).toEqual(['Olives']);
});

describe('sync', () => {
  const others = ['b', 'c', 'd', 'e'].map((name) => `${name}@example.org`);
  const list = (...addresses) => ['email,group', ...addresses.map((address) => `${address},Citrus`)];
  const sync = { sync: 'Members' };
  const hers = async () => (await everyone()).find(({ username }) => username === ana);

  beforeEach(() => send(list(ana, ...others), sync));

  test('takes back what the list gave, erases nobody, and gives it again', async () => {
    expect(await send(list(...others), { sync: 'members' })).toMatchObject({ removed: 1, unchanged: 4 });
    expect(await hers()).toMatchObject({ groups: [], subscriptions: [], addresses: [{ value: ana }] });
    expect(await send(list(...others), sync)).toMatchObject({ removed: 0 });
    expect(await send(list(ana, ...others), sync)).toMatchObject({ created: 0, unchanged: 4 });
    expect(await told()).toContain(ana);
  });

  test('ends no warning in silence: whoever was dropped still gets the all-clear, and no update', async () => {
    const id = await tocsin.alert(topic);
    await send(list(...others), sync);
    const followUp = async (kind) => {
      const path = `/producers/${(await tocsin.defaultProducer).id}/notifications/${id}/followups`;
      const followup = await tocsin.admin.ok('POST', path, { kind, message: 'News.' });
      await tocsin.settled(followup.id);
      return tocsin.smtp.recipientsOf(followup.id);
    };
    expect(await followUp('update')).toEqual(others);
    expect(await followUp('cancel')).toEqual([ana, ...others]);
  });

  test('leaves what another list or a single request gave', async () => {
    const other = await tocsin.topic();
    await tocsin.admin.ok('POST', `/consumers/${(await hers()).id}/subscriptions`, { topic: other });
    await send(list(ana, ...others), { ...sync, topic: other });
    await send(['email', ana], { sync: 'Board', group: 'Board' });
    await send(list(...others), sync);
    expect(await hers()).toMatchObject({
      groups: ['Board'],
      subscriptions: [
        { topic, enabled: true },
        { topic: other, enabled: true },
      ],
    });
  });

  test('keeps her own field for her return', async () => {
    const { id, subscriptions } = await hers();
    const restrictions = { areas: [{ geometry: point(-0.4, 39.5) }] };
    await (
      await tocsin.signedIn({ id })
    ).ok('PUT', `/consumers/${id}/subscriptions/${subscriptions[0].id}`, { topic, restrictions });
    await send(list(...others), sync);
    expect((await hers()).subscriptions).toMatchObject([{ enabled: false }]);
    await send(list(ana, ...others), sync);
    expect((await hers()).subscriptions).toMatchObject([{ enabled: true, restrictions }]);
  });

  test('refuses to remove over a fifth unless forced, and saves nothing', async () => {
    const before = await everyone();
    const cut = list(luis, ...others.slice(1));
    expect(await post(cut, sync)).toBeRefused(409, '2 of the 5');
    expect(await everyone()).toEqual(before);
    expect(await send(cut, { ...sync, force: true })).toMatchObject({ created: 1, removed: 2 });
  });

  test('does not take a refused row for a missing person', async () => {
    const rest = others.map((address) => `${address},`);
    const badPhone = await post(['email,mobile', `${ana},12`, ...rest], sync);
    expect(badPhone.body).toMatchObject({ refused: 1, removed: 0, warnings: [] });
    const badAddress = await post(['email,mobile', `${ana.replace('@', ' ')},`, ...rest], sync);
    expect(badAddress.body).toMatchObject({
      refused: 1,
      removed: 0,
      warnings: [expect.stringContaining('nobody was removed')],
    });
    expect(await told()).toContain(ana);
  });

  test('in a dry run shows the changes, gives the same counts, and saves nothing', async () => {
    const before = await everyone();
    const file = ['email,mobile', `${luis},`, `${others[0]},${phone}`, ...others.slice(1)];
    const { changes, ...counts } = await send(file, { ...sync, dryRun: true });
    expect(await everyone()).toEqual(before);
    expect(changes).toMatchObject([
      {
        username: ana,
        action: 'remove',
        changes: [
          { field: 'groups', from: 'Citrus', to: null },
          { topic, from: 'on', to: null },
        ],
      },
      { row: 2, username: luis, action: 'create' },
      { row: 3, action: 'update', changes: [{ field: 'sms', from: null, to: phone }] },
    ]);
    expect(await send(file, sync)).toEqual(counts);
  });
});

describe('people', () => {
  const found = async (query) =>
    (await tocsin.admin.read(`/admin/consumers?${new URLSearchParams(query)}`)).map(
      ({ username }) => username,
    );

  beforeEach(() =>
    send([
      'username,name,email,mobile,country,group',
      `m1,Petr Dvořák,${luis},601 123 456,CZ,Chmel;Představenstvo`,
      'm2,Ana Muñoz,,0151 23456789,DE,Wein',
    ]),
  );

  test.each([
    ['DVORAK', 'm1'],
    ['muñoz an', 'm2'],
    ['LUIS-', 'm1'],
    ['601 123', 'm1'],
    ['0151 2345', 'm2'],
    ['+49 151', 'm2'],
    ['M2', 'm2'],
  ])('are found by %s', async (q, username) => {
    expect(await found({ q })).toEqual([username]);
  });

  test('are not found by what would be a wildcard, and are listed by group in any case', async () => {
    expect([await found({ q: '%' }), await found({ q: '_' })]).toEqual([[], []]);
    expect(await found({ group: 'PŘEDSTAVENSTVO' })).toEqual(['m1']);
    expect(await found({ group: 'wein', q: 'petr' })).toEqual([]);
  });

  test('with only a phone can change their name, and not their groups', async () => {
    const [person] = await tocsin.admin.read('/consumers?username=m2');
    const [own, path] = [await tocsin.signedIn(person), `/consumers/${person.id}`];
    expect(await own.ok('PUT', path, { ...person, name: ' Ana  Gil ', groups: undefined })).toMatchObject({
      name: 'Ana Gil',
      groups: ['Wein'],
    });
    expect(await own.put(path, { ...person, groups: ['Board'] })).toBeRefused(403, 'groups');
    expect(await own.put(path, { ...person, addresses: [] })).toBeRefused(400, 'addresses');
  });
});
