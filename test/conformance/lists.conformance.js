const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { useTocsin } = require('../support/suite');

const FOLDER = join(process.env.TOCSIN_DATA, 'lists');
const TOPIC = 'http://www.foodie-project.eu/topic/meteorological-alert';
const DEFAULTS = new URLSearchParams({ country: 'ES', language: 'es', topic: TOPIC });

const tocsin = useTocsin();
const send = (file) => tocsin.admin.post(`/admin/consumers?${DEFAULTS}`, readFileSync(join(FOLDER, file)));

/** Everyone who is stored, in the order of their first addresses. */
async function people() {
  const viewOf = async ({ id, name, groups, countryCode, languageCode, timeZone, addresses }) => {
    const subscriptions = await tocsin.admin.read(`/consumers/${id}/subscriptions`);
    const enabled = subscriptions.filter((one) => one.enabled && one.topic === TOPIC);
    return {
      ...{ name: name ?? null, groups: groups.toSorted(), countryCode, languageCode, timeZone },
      addresses: addresses.map(({ type, value }) => `${type} ${value}`).sort(),
      isSubscribed: enabled.length > 0,
      points: enabled
        .flatMap((one) => one.restrictions?.areas ?? [])
        .map((area) => area.geometry.coordinates),
    };
  };
  const views = await Promise.all((await tocsin.admin.read('/admin/consumers')).map(viewOf));
  return views.sort((a, b) => a.addresses[0].localeCompare(b.addresses[0]));
}

/** With the defaults, but for `fields`. */
function person(addresses, fields) {
  return {
    ...{ name: null, groups: [], countryCode: 'ESP', languageCode: 'SPA', timeZone: 'UTC' },
    addresses: addresses.map((value) =>
      value.startsWith('+') ? `SMS ${value}` : `EMAIL ${value}@example.org`,
    ),
    ...{ isSubscribed: true, points: [], ...fields },
  };
}

const ANA = ['ana', '+34612345678'];
const RUIZ = { name: 'Ana Ruiz' };
const MUNOZ = { name: 'Ana Muñoz', groups: ['Cítricos'] };
const DVORAK = { name: 'Petr Dvořák', countryCode: 'CZE', languageCode: 'CES', points: [[13.55, 50.33]] };
const MULLER = { name: 'Jana Müller', countryCode: 'DEU', languageCode: 'DEU', points: [[7.06, 49.91]] };
const GERMAN_MOBILE = person(['ana', '+4915123456789'], { countryCode: 'DEU' });

/** Each file's people, and a pattern for each of its warnings. */
const TAKEN = {
  'excel-es.csv': [[person(ANA, { ...MUNOZ, points: [[-0.38, 39.47]] })]],
  'excel-cs.csv': [[person(['petr', '+420601123456'], { ...DVORAK, groups: ['Chmel'] })]],
  'excel-de.csv': [[person(['jana', '+4915123456789'], { ...MULLER, groups: ['Wein'] })]],
  'members.xlsx': [
    [
      person(ANA, { ...MUNOZ, points: [[-0.38, 39.470123]] }),
      person(['+420601123456'], { ...DVORAK, groups: ['Board', 'Chmel'] }),
    ],
    /"Paid"/,
  ],
  'mailchimp.csv': [
    [
      person(ANA, { ...RUIZ, groups: ['Citrus', 'Valencia'], timeZone: 'Europe/Madrid' }),
      person(['luis'], { name: 'Luis Gil' }),
    ],
  ],
  'google.csv': [[person(ANA, { ...RUIZ, groups: ['Citrus'] })]],
  'outlook.csv': [[person(ANA, { ...RUIZ, groups: ['Citrus'] })]],
  'everbridge.csv': [[person(ANA, { ...RUIZ, groups: ['Board', 'Citrus'], points: [[-0.38, 39.47]] })]],
  'name-email.csv': [[person(ANA, RUIZ)]],
  'only-emails.csv': [[person(['ana']), person(['luis'])]],
  'email-none-mobile-only.csv': [[person(['+34612345678'])]],
  'language-catalan.csv': [[person(['ana'], { languageCode: 'CAT' })]],
  'email-twice-other-case.csv': [[person(['ana'])]],
  'phone-de-plus-dropped.csv': [[GERMAN_MOBILE]],
  'phone-float-de.csv': [[GERMAN_MOBILE]],
  'phone-dash.csv': [[person(['ana'])]],
  'point-swapped.csv': [[person(['ana'], { points: [[39.47, -0.38]] })], /^Row 2: .*outside/],
  'point-zero.csv': [[person(['ana'], { points: [[0, 0]] })], /^Row 2: .*outside/],
  'point-blank.csv': [[person(['ana'])], /^Row 2: .*no area.*everywhere/],
  // Last, since Luis is in other files too, and his opt-out outlasts his erasure.
  'listmonk.csv': [[person(['ana'], RUIZ), person(['luis'], { name: 'Luis Gil', isSubscribed: false })]],
};

beforeEach(() => tocsin.admin.ok('DELETE', '/admin/consumers'));

test('every file has a stated result', () => {
  const files = readdirSync(FOLDER).filter((name) => name !== 'README.md');
  expect(files.sort()).toEqual([...Object.keys(TAKEN), 'phone-exp-comma.csv', 'stray-quote.csv'].sort());
});

test.each(Object.keys(TAKEN))('%s goes in as it is, and changes nothing the second time', async (file) => {
  const [expected, ...warnings] = TAKEN[file];
  expect((await send(file)).body).toMatchObject({
    created: expected.length,
    errors: [],
    warnings: warnings.map((pattern) => expect.stringMatching(pattern)),
  });
  expect(await people()).toEqual(expected);
  expect((await send(file)).body).toMatchObject({ created: 0, unchanged: expected.length, errors: [] });
});

test('phone-exp-comma.csv says that the spreadsheet rounded the number', async () => {
  expect((await send('phone-exp-comma.csv')).body).toMatchObject({
    created: 0,
    errors: [{ row: 2, detail: expect.stringMatching(/^mobile: .*a spreadsheet has rounded it/) }],
  });
});

test('stray-quote.csv is refused for its line, and nobody is saved', async () => {
  expect(await send('stray-quote.csv')).toBeRefused(400, 'on line 2');
  expect(await people()).toEqual([]);
});
