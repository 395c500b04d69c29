const { useFeedServer } = require('../cap/feed-server');
const { collection, feature, nwsAlert, ring } = require('../cap/feeds');
const { consoleAs } = require('../support/console-session');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const {
  expectNoMarkup,
  goTo,
  heading,
  inspect,
  MARKUP,
  press,
  shows,
  usePages,
} = require('../web/page-checks');

const PHONE = { viewport: { width: 390, height: 780 } };
const FEED = '/alerts/active?status=actual&area=AL';

const site = useFeedServer();
const tocsin = useTocsin({ OUTBOUND_ALLOW: '127.0.0.1/32' });
const visit = usePages();
// The first search loads the list of towns, which is slow on a busy machine.
beforeAll(() => tocsin.anonymous.read('/towns?q=requena'), 120_000);

/** A source without the test's mirror would call the real agency, so such a request never leaves the browser. */
async function consoleOf(role, options) {
  const page = await consoleAs(tocsin, visit, await tocsin.operator(role), '', options);
  await page.route(/\/admin\/cap-sources$/, (route) => {
    const request = route.request();
    if (request.method() !== 'POST' || request.postDataJSON().mirror === site.url) return route.fallback();
    page.faults.push('A source was added without the mirror.');
    return route.abort();
  });
  return page;
}

const follow = (page, name) => page.locator('main').getByRole('link', { name }).click();
const at = (...coordinates) => ({ restrictions: { areas: [{ geometry: { type: 'Point', coordinates } }] } });

test('she makes a topic called Frost with a temperature, changes it, and deletes it', async () => {
  const page = await consoleOf('admin', PHONE);
  await goTo(page, 'Topics');
  await follow(page, 'New topic');
  await page.getByRole('textbox', { name: 'Name', exact: true }).fill('Frost');
  await press(page, 'Add a value');
  await page.getByLabel('What it is called').fill('Temperature');
  await page.getByLabel('Unit', { exact: true }).fill('°C');
  await inspect(page, 'topic-new');
  await press(page, 'Save');
  await heading(page, 'Frost');
  await shows(page, 'A number with a unit (°C)');
  await shows(page, 'Nobody is subscribed yet.');

  const path = '/admin/topics/urn:tocsin:topic:frost';
  const made = await tocsin.admin.read(path);
  const [temperature] = made.parameterDescriptors;
  expect(temperature).toMatchObject({ name: 'temperature', type: 'java.lang.Double', unit: '°C' });
  const unseen = {
    templates: [{ subject: 'Cold: {{ values.temperature }}' }],
    featureDescriptors: [{ name: 'brief', type: 'java.lang.Boolean', required: false }],
  };
  const limited = { ...temperature, minimumValue: -60 };
  await tocsin.admin.ok('PUT', path, { ...made, ...unseen, parameterDescriptors: [limited] });
  const grower = await tocsin.subscriber(made.name, { restrictions: { expression: 'temperature < 0' } });

  await follow(page, 'Change');
  await page.getByLabel('Unit', { exact: true }).fill('°F');
  await press(page, 'Save');
  await shows(page, 'depend on a value that you changed');
  await page.getByLabel('Unit', { exact: true }).fill('°C');
  await press(page, 'Add a value');
  const added = page.getByRole('group', { name: 'Value 2' });
  await added.getByLabel('What it is called').fill(MARKUP);
  await added.getByLabel('Kind').selectOption('A choice');
  await added.getByLabel('Choices').fill('Light\nHard\n');
  await page.getByText('Other languages').click();
  await page.getByRole('group', { name: 'Español' }).getByLabel('Name').fill('Helada');
  await page.getByLabel('Open to public sign-up').check();
  await page.getByLabel('Large alerts need').check();
  await page.getByLabel('Above how many people?').fill('50');
  await page.getByLabel('Hold back repeats for').selectOption('6 hours');
  await press(page, 'Save');
  await shows(page, 'A choice (Light, Hard)');
  await expectNoMarkup(page);
  expect(await tocsin.admin.read(path)).toMatchObject({
    ...unseen,
    ...{ titles: { en: 'Frost', es: 'Helada' }, signUp: true, approvalAbove: 50, repeatAfter: '6h' },
    parameterDescriptors: [limited, { type: 'CodeList', validValues: ['Light', 'Hard'] }],
  });
  await goTo(page, 'Topics');
  await shows(page, 'Repeats held back: 6 hours');
  await inspect(page, 'topics');

  const other = await tocsin.topic();
  await tocsin.admin.ok('POST', `/consumers/${grower.id}/subscriptions`, { topic: other });
  await follow(page, 'Frost');
  await press(page, 'Delete this topic');
  await shows(page, 'Subscribed now: 1 person.');
  await page.getByLabel('I understand').check();
  await press(page, 'Delete');
  await heading(page, 'Topics');
  expect((await tocsin.admin.get(path)).status).toBe(404);
  expect(await tocsin.admin.read(`/consumers/${grower.id}/subscriptions`)).toMatchObject([{ topic: other }]);
  await tocsin.admin.ok('DELETE', `/consumers/${grower.id}`);
});

test("she turns on her state's official warnings, and a member gets one", async () => {
  const topic = await tocsin.topic();
  const [near, far] = [
    await tocsin.subscriber(topic, at(-86.5, 32.5)),
    await tocsin.subscriber(topic, at(-88, 34.5)),
  ];
  const unplaced = await tocsin.consumer();
  Object.assign(site.pages, { [FEED]: collection([nwsAlert({}, ring(-87, 32))]), '/alerts': collection([]) });

  const page = await consoleOf('admin');
  await goTo(page, 'Official warnings');
  await page.getByLabel('Country').selectOption('Germany');
  await shows(page, 'MoWaS (civil protection)');
  await page.getByLabel('Country').selectOption('United States');
  await page.getByLabel('State or sea area').selectOption('Alabama');
  await press(page, 'Turn on National Weather Service');
  await shows(page, 'so nobody is told');
  await page.getByText('Advanced options').click();
  await page.getByLabel('Mirror').fill(site.url);
  await press(page.getByRole('dialog'), 'Turn on');
  await shows(page, 'its warnings are passed on');

  await press(page, 'Subscribe your members');
  await page.getByLabel('Alerts for a place that I choose').check();
  await page.getByRole('searchbox').fill('Montgomery');
  await page.getByRole('button', { name: /^Montgomery.* AL,/ }).click();
  await inspect(page, 'subscribe-members');
  await press(page, 'Subscribe them');
  await shows(page, 'Newly subscribed: 3 people.');
  for (const { username } of [near, unplaced])
    expect((await eventually(() => tocsin.smtp.to(username)[0], 60_000)).subject).toContain('Frost');
  expect(tocsin.smtp.to(far.username)).toEqual([]);

  const name = 'Alabama · National Weather Service';
  delete site.pages[FEED];
  await press(page, `Check now ${name}`);
  await shows(page, "the agency's list cannot be read");
  await inspect(page, 'sources');

  const viewer = await consoleOf('viewer', { ...PHONE, locale: 'de-DE' });
  await follow(viewer, 'Amtliche Warnungen kommen nicht an');
  await shows(viewer, 'weil die Liste der Behörde nicht lesbar ist');
  expect(await viewer.locator('main').getByRole('button').count()).toBe(0);

  await press(page, `Pause ${name}`);
  await press(page.getByRole('dialog'), 'Pause');
  await shows(page, 'until you resume it');
  expect(await tocsin.admin.read('/admin/cap-sources')).toMatchObject([{ url: site.url + FEED }]);
  await press(page, `Remove ${name}`);
  await press(page.getByRole('dialog'), 'Remove');
  await shows(page, 'No official warnings are turned on.');
});

test('she names places from a town and from a file of boundaries', async () => {
  const page = await consoleOf('admin');
  await goTo(page, 'Places');
  await follow(page, 'New place');
  await page.getByRole('searchbox').fill('Requena');
  await page.getByRole('button', { name: /^Requena.*Valencia/ }).click();
  await press(page, 'Save');
  await press(page, 'Change Requena (5 km)');
  await page.getByLabel('Name', { exact: true }).fill('Old town');
  await press(page, 'Save');

  await press(page, 'Import boundaries');
  await page.getByLabel('Name', { exact: true }).fill('Villages');
  const villages = collection([feature({ number: '7', title: 'Upper village' }, ring(-2, 39, 0.1))]);
  await page.getByLabel('File of boundaries').setInputFiles({
    name: 'villages.geojson',
    mimeType: 'application/geo+json',
    buffer: Buffer.from(villages),
  });
  await page.getByLabel('Column with the codes').selectOption('number');
  await page.getByLabel('Column with the names').selectOption('title');
  await press(page, 'Import');
  await shows(page, 'Spain');
  await press(page, 'Close');
  await shows(page, 'Upper village');
  await inspect(page, 'places');
  await press(page, 'Remove Old town');
  await press(page.getByRole('dialog'), 'Remove');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await tocsin.admin.read('/admin/places')).toMatchObject([
    { name: 'Upper village', public: false, geocode: { type: 'VILLAGES', value: '7' } },
  ]);
});

test('a mail server that is down is noticed from another screen', async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  await tocsin.smtp.stop();
  await tocsin.publish(topic);
  await eventually(async () =>
    (await tocsin.admin.read('/admin/providers')).some(({ state }) => state === 'paused'),
  );
  const page = await consoleOf('viewer');
  await follow(page, 'Messages are not going out: E-mail');
  await shows(page, 'Not sending');
  await inspect(page, 'providers');
  await tocsin.smtp.start({ port: Number(new URL(tocsin.environment.SMTP_URL).port) });
  await tocsin.publish(topic, { priority: 'urgent' });
  await page.getByText('Not sending').waitFor({ state: 'detached' });
});
