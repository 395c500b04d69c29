const fc = require('fast-check');
const { point } = require('../support/shapes');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin({ DEFAULT_COUNTRY: 'ES' });
const SEARCH = { seed: Number(process.env.SEED ?? 20_301), numRuns: Number(process.env.RUNS ?? 12) };
const HEADINGS = [
  'username',
  'email',
  'mobile',
  'name',
  'language',
  'groups',
  'topic',
  'filter',
  'lat',
  'lon',
  'enabled',
  'status',
];
let topics;

beforeAll(async () => {
  topics = [await tocsin.topic(), await tocsin.topic()];
});

// Few values, so that rows collide in every way: by case, by a second address, by a shared phone, by a new username.
const cell = (...values) => fc.constantFrom('', ...values);
const mostly = (...values) => fc.oneof({ weight: 3, arbitrary: fc.constant('') }, fc.constantFrom(...values));
const EMAILS = ['a@example.org', 'A@Example.org', 'b@example.org', 'c@example.org', 'd@example.org'];
const row = fc.tuple(
  mostly('m1', 'M1', 'm2', 'a@example.org'),
  cell(...EMAILS, 'b@example.org;a@example.org', 'c@example.org;d@example.org'),
  mostly('600000001', '+34600000002', '12'),
  mostly('Ana Ruiz', 'Ana', 'Luis Gil'),
  mostly('es', 'cs'),
  cell('Citrus', 'citrus;Board'),
  fc.integer({ min: -1, max: 1 }),
  mostly('windSpeed > 10'),
  mostly('39.5,-0.4', '40,-3').map((pair) => pair || ','),
  mostly('true', 'false'),
  mostly('active', 'inactive', 'unsubscribed'),
);
const list = fc.record({
  rows: fc.array(row, { minLength: 1, maxLength: 6 }),
  query: fc.record(
    {
      sync: fc.constantFrom('one', 'two'),
      group: fc.constant('Board'),
      topic: fc.nat(1),
      overwrite: fc.boolean(),
    },
    { requiredKeys: [] },
  ),
});

function send({ rows, query }, more) {
  const lines = rows.map((cells) =>
    cells.map((value) => (typeof value === 'number' ? (topics[value] ?? '') : value)),
  );
  const named = {
    ...query,
    ...('topic' in query && { topic: topics[query.topic] }),
    ...(query.sync && { force: true }),
    ...more,
  };
  return tocsin.admin.ok(
    'POST',
    `/admin/consumers?${new URLSearchParams(named)}`,
    [HEADINGS, ...lines].join('\n'),
  );
}

async function everything() {
  const tables = [
    'consumer',
    'address',
    'subscription',
    'subscription_area',
    'opt_out',
    'alias',
    'list_member',
  ];
  const rows = await tocsin.sql(
    tables.map((table) => `SELECT '${table} ' || to_json(t) AS row FROM ${table} t`).join(' UNION ALL '),
  );
  return rows.map(({ row }) => row).sort();
}

const clear = () => tocsin.sql('DELETE FROM consumer; DELETE FROM suppression');

test('importing any list twice equals importing it once, and a dry run foretells it', async () => {
  const property = fc.asyncProperty(fc.array(list, { minLength: 1, maxLength: 3 }), async (lists) => {
    await clear();
    for (const one of lists.slice(0, -1)) await send(one);
    const [last, before] = [lists.at(-1), await everything()];
    const foretold = await send(last, { dryRun: true });
    expect(await everything()).toEqual(before);
    expect(await send(last)).toEqual({ ...foretold, changes: undefined });

    const once = await everything();
    expect(await send(last)).toMatchObject({ created: 0, removed: 0 });
    expect(await everything()).toEqual(once);
  });
  await fc.assert(property, SEARCH);
}, 1_000_000);

/** What the person at a@example.org does, and what must then stay true. */
const CHOICES = {
  language: async ({ own, path }) => {
    await own.ok('PUT', `${path}/languageCode=de`);
    return async () => expect(await own.read(`${path}/languageCode`)).toBe('DEU');
  },
  phone: async ({ own, path }) => {
    const mobile = { type: 'SMS', value: '+34699000009' };
    await own.ok('PUT', `${path}/addresses`, [{ type: 'EMAIL', value: 'a@example.org' }, mobile]);
    return async () =>
      expect((await own.read(`${path}/addresses`)).filter(({ type }) => type === 'SMS')).toMatchObject([
        mobile,
      ]);
  },
  field: async ({ own, subscription }) => {
    const restrictions = { expression: 'windSpeed > 99', areas: [{ geometry: point(1, 41) }] };
    await own.ok('PUT', subscription, { topic: topics[0], restrictions });
    return async () => expect(await own.read(subscription)).toMatchObject({ restrictions });
  },
};
const OPT_OUTS = {
  disables: ({ own, subscription }) => own.ok('PUT', `${subscription}/enabled=false`),
  deletes: ({ own, subscription }) => own.ok('DELETE', subscription),
  erases: ({ own, path }) => own.ok('DELETE', path),
};

async function member(query) {
  await clear();
  await send({
    rows: [['', 'a@example.org', '600000001', 'Ana Ruiz', 'es', 'Citrus', 0, '', '39.5,-0.4', '', '']],
    query,
  });
  const [{ id, consumerId }] = await tocsin.admin.read('/subscriptions');
  const path = `/consumers/${consumerId}`;
  // A platform's token, since the person's own would have codes sent, and those are rationed.
  return { own: await tocsin.service(), path, subscription: `${path}/subscriptions/${id}` };
}

const start = fc.constantFrom({}, { sync: 'one' });
const sequence = fc.array(list, { minLength: 1, maxLength: 3 });

test("no sequence of imports undoes a person's own change", async () => {
  const choices = fc.subarray(Object.keys(CHOICES), { minLength: 1 });
  const property = fc.asyncProperty(start, choices, sequence, async (query, names, lists) => {
    const person = await member(query);
    const checks = [];
    for (const name of names) checks.push(await CHOICES[name](person));
    for (const one of lists) await send(one, { overwrite: false });
    for (const check of checks) await check();
  });
  await fc.assert(property, SEARCH);
}, 1_000_000);

test('no sequence of imports undoes an opt-out, for the person or their address', async () => {
  const property = fc.asyncProperty(
    start,
    fc.constantFrom(...Object.keys(OPT_OUTS)),
    sequence,
    async (query, name, lists) => {
      const person = await member(query);
      await OPT_OUTS[name](person);
      for (const one of lists) await send(one);
      const enabled = `/subscriptions?enabled=true&topic=${encodeURIComponent(topics[0])}`;
      expect(await tocsin.admin.read(`${enabled}&address=a@example.org`)).toEqual([]);
      expect(
        (await tocsin.admin.read(enabled)).filter(({ consumerId }) => person.path.endsWith(consumerId)),
      ).toEqual([]);
    },
  );
  await fc.assert(property, SEARCH);
}, 1_000_000);
