const { useTocsin } = require('../support/suite');
const {
  clickMap,
  expectNoMarkup,
  heading,
  inspect,
  MARKUP,
  press,
  shows,
  signedInPages,
  usePages,
} = require('../web/page-checks');

const tocsin = useTocsin();
const pageOf = signedInPages(tocsin, usePages());

const subscriptionsOf = ({ id }) => tocsin.admin.read(`/consumers/${id}/subscriptions`);

function upload(page, name, buffer) {
  return page.getByLabel('File of boundaries').setInputFiles({ name, mimeType: 'application/json', buffer });
}

test('a subscription is built from conditions and four kinds of area, and alerts obey it', async () => {
  const topic = await tocsin.topic();
  const consumer = await tocsin.consumer();
  const page = await pageOf(consumer, 'subscriptions');
  await page.getByRole('link', { name: 'New subscription' }).click();
  await page.getByLabel('Topic').selectOption(topic);
  await clickMap(page, [
    [-40, -40],
    [40, -40],
    [0, 40],
    [-40, -40],
  ]);
  await press(page, 'Code');
  const sets = await page.getByLabel('Kind of code').locator('option').allTextContents();
  expect(sets.sort()).toEqual(['Country, in three letters', 'Country, in two letters', 'US county (SAME)']);
  await page.getByLabel('Code', { exact: true }).fill('PT');
  await page.keyboard.press('Enter');
  await press(page, 'Point');
  await page.getByLabel('Latitude').fill('39,5');
  await page.getByLabel('Longitude').fill('-0.4');
  await press(page, 'Subscribe');
  await shows(page, 'An area is not finished');
  await press(page, 'Add area');
  await press(page, 'File');
  const parcel = {
    type: 'Feature',
    properties: { Name: `Viña ${MARKUP}` },
    geometry: { type: 'Point', coordinates: [2, 42] },
  };
  await upload(
    page,
    'parcels.geojson',
    Buffer.from(JSON.stringify({ type: 'FeatureCollection', features: [parcel] })),
  );
  await page.getByLabel('Name of area 4').waitFor();

  await press(page, 'Add a condition');
  await page.getByLabel('Value (km/h)').fill('60');
  await press(page, 'Add a condition');
  await page.getByRole('combobox', { name: 'Condition' }).last().selectOption('crop');
  await page.getByLabel('Comparison').last().selectOption('contains');
  await page.getByLabel('Value', { exact: true }).fill('a "b" \\');
  await page.getByLabel('Tell me when').selectOption('||');
  await page.getByLabel('Quiet hours').check();
  await page.getByLabel('Send').selectOption('weekly');
  await page.getByLabel('Day').selectOption('Sunday');
  await inspect(page, 'me-subscription');
  await press(page, 'Subscribe');
  await shows(page, 'Wind is at least 60 km/h or crop contains a "b" \\');
  await shows(page, `Viña ${MARKUP}`);
  await expectNoMarkup(page);
  await inspect(page, 'me-subscriptions');

  const [stored] = await subscriptionsOf(consumer);
  expect(stored).toMatchObject({
    quietHours: { from: '22:00', to: '07:00' },
    digest: { period: 'weekly', weekday: 7 },
  });
  const matches = async (coordinates, name, value) => {
    const infoElements = [
      { parameters: [{ name, value }], areas: [{ geometry: { type: 'Point', coordinates } }] },
    ];
    const notification = { topic, messageType: 'Storm', infoElements };
    return (await tocsin.admin.ok('POST', '/producers/admin/audience', { notification })).matched;
  };
  const [madrid, evora, fourKmOff, sixKmOff] = [
    [-3.4, 40.3],
    [-7.9, 38.6],
    [-0.4, 39.536],
    [-0.4, 39.554],
  ];
  const places = [madrid, evora, fourKmOff, [2, 42], sixKmOff];
  expect(await Promise.all(places.map((place) => matches(place, 'windSpeed', 60)))).toEqual([1, 1, 1, 1, 0]);
  expect([await matches(evora, 'windSpeed', 59), await matches(evora, 'crop', 'A "b" \\ c')]).toEqual([0, 1]);

  await page.getByRole('link', { name: 'Change Weather' }).click();
  await press(page, 'Save');
  await heading(page, 'Subscriptions');
  expect(await subscriptionsOf(consumer)).toEqual([stored]);
});

test('an area is drawn by keyboard alone', async () => {
  const consumer = await tocsin.consumer();
  const page = await pageOf(consumer, 'subscriptions/new');
  const map = page.getByRole('application');
  for (const [count, key] of ['ArrowRight', 'ArrowDown', 'ArrowLeft'].entries()) {
    await map.press(key);
    await page.locator('.leaflet-pan-anim').waitFor({ state: 'detached' });
    await map.press('Enter');
    await shows(page, `Corners: ${count + 1}`);
  }
  await map.press('Enter');
  await page.getByRole('button', { name: 'Subscribe' }).press('Enter');
  await heading(page, 'Subscriptions');
  expect(await subscriptionsOf(consumer)).toMatchObject([
    { restrictions: { areas: [{ geometry: { type: 'Polygon' } }] } },
  ]);
});

test('a file is read however it was saved, or refused with its cause', async () => {
  const page = await pageOf(await tocsin.consumer(), 'subscriptions/new');
  const at = (coordinates) =>
    JSON.stringify({
      type: 'Feature',
      properties: { name: 'Viña' },
      geometry: { type: 'Point', coordinates },
    });
  const text = at([2, 42]);
  const saved = [
    Buffer.from(`\uFEFF${text}\r\n`),
    Buffer.from(`\uFEFF${at([2, 41])}`, 'utf16le'),
    Buffer.from(at([2, 40]), 'utf16le').swap16(),
  ];
  await press(page, 'File');
  for (const [index, bytes] of saved.entries()) {
    await upload(page, 'field.json', bytes);
    expect(await page.getByLabel(`Name of area ${index + 1}`).inputValue()).toBe('Viña');
  }
  for (const [content, cause] of [
    ['<kml/>', 'holds no features'],
    [at([725_000, 4_372_000]), 'names no coordinate system'],
    [Buffer.from(text, 'latin1'), 'is not UTF-8'],
    ['null', 'The format of the file is not known'],
  ]) {
    await upload(page, 'field.json', Buffer.from(content));
    await shows(page, cause);
  }
  expect(await page.getByLabel('Name of area').count()).toBe(saved.length);

  await page.getByLabel('Coordinate system').fill('25830');
  await upload(page, 'plot.csv', Buffer.from('name;wkt\nWell;POINT (725000 4372000)\nLost;POINT EMPTY\n'));
  expect(await page.getByLabel(`Name of area ${saved.length + 1}`).inputValue()).toBe('Well');
  await shows(page, 'line 3: left out');
  await inspect(page, 'me-area-file');
});

test('a filter that was pasted from a word processor opens in the builder, and is saved with its meaning', async () => {
  const parameterDescriptors = [
    { name: 'frost', type: 'Double' },
    { name: 'level', type: 'CodeList', validValues: ['Minor', 'Severe'] },
  ];
  const consumer = await tocsin.subscriber(await tocsin.topic({ parameterDescriptors }), {
    restrictions: { expression: 'Frost\u00a0≤ −5 And level ≥ „severe“' },
  });
  const page = await pageOf(consumer, `subscriptions/${consumer.subscription.id}`);
  await press(page, 'Save');
  await page.getByRole('button', { name: 'Pause Weather' }).waitFor();
  const [{ restrictions }] = await subscriptionsOf(consumer);
  expect(restrictions.expression).toBe('frost <= -5 && level >= "Severe"');
});

test('an expression beyond the builder is kept as text, and a subscription is paused and deleted', async () => {
  const expression = 'windSpeed > 10 && windSpeed < 20 || crop == "hops"';
  const consumer = await tocsin.subscriber(await tocsin.topic(), {
    restrictions: { expression },
    channelTypes: ['EMAIL', 'FAX'],
  });
  const page = await pageOf(consumer, `subscriptions/${consumer.subscription.id}`);
  expect(await page.getByLabel('Expression').inputValue()).toBe(expression);
  await page.getByLabel('Expression').fill('wind > 1');
  await press(page, 'Save');
  await shows(page, 'Unknown name "wind"');
  await page.getByLabel('Expression').fill(expression);
  await press(page, 'Save');
  await press(page, 'Pause Weather');
  await shows(page, 'Paused');
  expect(await subscriptionsOf(consumer)).toEqual([{ ...consumer.subscription, enabled: false }]);
  await press(page, 'Delete Weather');
  await press(page.getByRole('dialog'), 'Delete');
  await shows(page, 'You have no subscriptions');
});

test.each(['DEU', 'CES'])('the longest form fits a phone in %s', async (languageCode) => {
  const terms = {
    restrictions: { expression: '$windSpeed > 14 && windDirection < 180' },
    digest: { period: 'weekly' },
  };
  const consumer = await tocsin.subscriber('http://www.driver.eu/topic/flood-alert', terms, {
    languageCode,
    countryCode: languageCode.replace('CES', 'CZE'),
  });
  const page = await pageOf(consumer, `subscriptions/${consumer.subscription.id}`);
  await page.locator('.condition').nth(1).waitFor();
  await inspect(page, `me-subscription-${languageCode}`);
});
