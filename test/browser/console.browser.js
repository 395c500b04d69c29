const { readFileSync } = require('node:fs');
const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { usernames, useTocsin } = require('../support/suite');
const { ADMIN_TOKEN, unique } = require('../support/tocsin');
const {
  clickMap,
  expectNoMarkup,
  inspect,
  MARKUP,
  press,
  shows,
  usePages,
  usePathProxy,
} = require('../web/page-checks');

const proxy = usePathProxy(() => tocsin.url);
const tocsin = useTocsin(() => ({ PUBLIC_URL: proxy.url }));
const visit = usePages();

function consoleAt(section) {
  const signIn = (page) =>
    page.addInitScript((token) => sessionStorage.setItem('tocsin.admin', token), ADMIN_TOKEN);
  return visit(`${proxy.url}/console/#/${section}`, {}, signIn);
}

function at(longitude, latitude, expression) {
  return {
    restrictions: {
      expression,
      areas: [{ geometry: { type: 'Point', coordinates: [longitude, latitude] } }],
    },
  };
}

async function composing(topic, message) {
  await tocsin.sql('DELETE FROM draft');
  const page = await consoleAt('compose');
  await page.getByLabel('Topic').selectOption(topic);
  await page.getByLabel('Headline', { exact: true }).fill('Storm Alert');
  await page.getByLabel('Message', { exact: true }).fill(message);
  return page;
}

/** The colour and the share of each part. */
function barOf(scope) {
  return scope
    .locator('.progress span')
    .evaluateAll((parts) => parts.map(({ className, style }) => [className, style.flexGrow]));
}

const published = (topic) => tocsin.admin.read(`/admin/notifications?topics=${topic}`);

test('only the admin token opens it, and signing out forgets the token', async () => {
  const page = await visit(`${proxy.url}/console`);
  for (const wrong of ['wrong', (await tocsin.admin.ok('POST', '/admin/tokens')).token]) {
    await page.getByLabel('Admin token').fill(wrong);
    await press(page, 'Sign in');
    await shows(page, 'This is not the admin token.');
  }
  await inspect(page, 'console-sign-in');
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await press(page, 'Sign in');
  await shows(page, 'Nothing has been published');
  expect(await page.getByRole('link', { name: 'Swagger' }).evaluate(({ href }) => href)).toBe(
    `${proxy.url}/docs`,
  );
  await press(page, 'Sign out');
  await page.getByLabel('Admin token').waitFor();
  expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0);
});

test('an alert is drawn, counted, read and confirmed, and reaches just those in its area', async () => {
  const topic = await tocsin.topic();
  // The map opens with 10° E, 45° N in its middle.
  const inside = await tocsin.subscriber(topic, at(10, 45, 'windSpeed > 60'), { languageCode: 'SPA' });
  const outside = await tocsin.subscriber(topic, at(-4, 40));
  await tocsin.subscriber(topic, at(10, 45, 'windSpeed > 100'));
  const page = await composing(topic, MARKUP);
  await page.getByLabel('Wind (km/h)').fill('85');
  await page.getByText('Translations').click();
  await page.getByLabel('Español', { exact: true }).fill('Rachas fuertes.');
  await clickMap(page, [
    [-30, -30],
    [30, -30],
    [30, 30],
    [-30, 30],
  ]);
  await press(page, 'Review');
  await shows(page, 'An area is not finished');
  await press(page, 'Finish shape');
  await page.getByRole('link', { name: 'Alerts' }).click();
  await page.getByRole('link', { name: 'Compose' }).click();
  await page.getByLabel('Name of area 1').fill('Po valley');
  await inspect(page, 'console-compose');

  await press(page, 'Review');
  const letter = page.frameLocator('iframe');
  await shows(letter, 'Rachas fuertes.');
  await inspect(page, 'console-review');
  await press(page, 'Send to 1 person');
  await page.locator('input:invalid:focus').waitFor();
  expect(await published(topic)).toEqual([]);

  await page.getByLabel('I have checked').check();
  await press(page, 'Send to 1 person');
  await shows(page, '1 sent');
  const [{ id }] = await published(topic);
  expect(tocsin.smtp.recipientsOf(id)).toEqual([inside.username]);
  expect(tocsin.smtp.of(id)[0].text).toMatch(/Rachas fuertes.*Po valley.*85 km\/h/s);
  await shows(page, MARKUP);

  await page.getByLabel('Name, address or number').fill(outside.username);
  await press(page, 'Explain');
  await shows(page, "None of the subscription's areas touches");
  await expectNoMarkup(page);
  await inspect(page, 'console-alert');
});

test('pressing again after a lost answer publishes once', async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  await tocsin.subscriber(topic, at(10, 45));
  const page = await composing(topic, 'Gusts.');
  await page.route('**/notify', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await press(page, 'Review');
  await shows(page.getByRole('dialog'), /no area/);
  await page.getByLabel('I have checked').check();
  await press(page, 'Send to 1 person');
  await shows(page, 'The server cannot be reached');
  expect(await published(topic)).toHaveLength(1);
  await press(page, 'Send to 1 person');
  await shows(page, '1 sent');
  expect(await published(topic)).toHaveLength(1);
});

test('progress is watched, a failure shows its reason, and it is sent again', async () => {
  const topic = await tocsin.topic();
  const [first, second] = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  let release;
  const stall = new Promise((resolve) => (release = resolve));
  tocsin.smtp.onMail = () => stall.then(() => Promise.reject(reply(554, `Refused ${MARKUP}`)));
  const id = await tocsin.publish(topic, { messageType: MARKUP });
  const page = await consoleAt(`alerts/${id}`);
  await shows(page, '2 sending');
  release();
  await shows(page, '2 failed');

  await page.getByRole('link', { name: 'Deliveries' }).click();
  await page.getByRole('heading', { name: 'Deliveries', level: 1 }).waitFor();
  await shows(page, `Refused ${MARKUP}`);
  await expectNoMarkup(page);
  await inspect(page, 'console-deliveries');
  tocsin.smtp.behave();
  await press(page, `Send again ${first.username}`);
  await eventually(() => tocsin.smtp.of(id).length > 0);
  expect(tocsin.smtp.recipientsOf(id)).toEqual([first.username]);

  await page.getByRole('link', { name: MARKUP }).first().click();
  await press(page, 'Send all failed again');
  await press(page.getByRole('dialog'), 'Send again');
  await shows(page, '2 sent');
  expect(tocsin.smtp.to(second.username)).toHaveLength(1);
});

test("another producer's alert is followed up, and then cancelled", async () => {
  const topic = await tocsin.topic();
  const { username } = await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic, { commonPayload: { textMessage: 'Gusts tonight.' } });
  const page = await consoleAt(`alerts/${id}`);
  for (const [ask, message, send] of [
    ['Send an update', 'They will last until noon.', 'Send update'],
    ['All-clear or retraction', 'The storm has turned away.', 'Send the all-clear'],
  ]) {
    await press(page, ask);
    await shows(page, 'is for 1 person');
    await page.getByLabel('Message', { exact: true }).fill(message);
    if (ask !== 'Send an update') await page.getByLabel('The danger is over').check();
    await press(page, 'Review');
    await page.getByLabel('I have checked').check();
    await press(page, send);
    await shows(page.locator('main'), message);
    await eventually(() => tocsin.smtp.to(username).some(({ text }) => text.includes(message)));
  }
  await page.goto(`${proxy.url}/console/#/alerts/${id}`);
  await shows(page.locator('section', { hasText: 'In the same thread' }), 'All-clear');
  expect(await page.getByRole('button', { name: 'Send an update' }).count()).toBe(0);
  await page.getByRole('link', { name: 'Alerts' }).click();
  await page.getByLabel('Show').waitFor();
  await inspect(page, 'console-alerts');
});

test('those who cannot be reached are counted before sending, and named after it', async () => {
  const topic = await tocsin.topic();
  const [, off, refused] = await Promise.all([1, 2, 3].map(() => tocsin.subscriber(topic)));
  await tocsin.admin.ok('PUT', `/consumers/${off.id}/addresses`, [
    { type: 'EMAIL', value: off.username, enabled: false },
  ]);
  tocsin.smtp.onRecipient = (address) =>
    address === refused.username && Promise.reject(reply(554, `Refused ${MARKUP}`));
  const page = await composing(topic, 'Gusts.');
  await press(page, 'Review');
  await shows(page, 'Cannot be reached: 1.');
  await inspect(page, 'console-review-unreachable');
  await page.getByLabel('I have checked').check();
  await press(page, 'Send to 3 people');

  await shows(page, 'Finished, but not everyone was reached');
  const list = page.locator('section', { hasText: 'Who was not reached' });
  await shows(list.locator('li', { hasText: off.username }), 'Their address is switched off.');
  await shows(list.locator('li', { hasText: refused.username }), `Refused ${MARKUP}`);
  expect(await list.locator('li').count()).toBe(2);
  await expectNoMarkup(page);
  await inspect(page, 'console-unreached');
  const [download] = await Promise.all([page.waitForEvent('download'), press(list, 'Download as CSV')]);
  const [, ...rows] = readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\n');
  expect(rows.map((row) => /[\w-]+@example\.org/.exec(row)[0]).sort()).toEqual(usernames(off, refused));

  const [{ id }] = await published(topic);
  await page.getByRole('link', { name: 'Alerts' }).click();
  const item = page.locator(`li[id="${id}"]`);
  await shows(item, 'Not reached: 2');
  expect(await barOf(item)).toEqual([
    ['good', '1'],
    ['bad', '2'],
  ]);
});

test('an alert does not look finished while someone waits for the update that took its place', async () => {
  const topic = await tocsin.topic();
  const hoursAhead = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);
  await tocsin.subscriber(topic);
  await tocsin.subscriber(topic, { quietHours: { from: hoursAhead(-1), to: hoursAhead(2) } });
  const id = await tocsin.publish(topic);
  await eventually(() => tocsin.smtp.of(id).length === 1);
  const producer = await tocsin.defaultProducer;
  await producer.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, { message: 'Worse.' });
  await tocsin.settled(id);

  const page = await consoleAt(`alerts/${id}`);
  const progress = page.locator('section', { has: page.getByRole('heading', { name: 'Progress' }) });
  await shows(progress, 'Waiting for a later update');
  expect(await barOf(progress)).toEqual([
    ['good', '1'],
    ['', '1'],
  ]);
  expect(await page.getByText('Who was not reached').isVisible()).toBe(false);
});

test('an alert is not cancelled before the operator has said why', async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  const page = await consoleAt(`alerts/${await tocsin.alert(topic)}`);
  await press(page, 'All-clear or retraction');
  await page.getByLabel('Message', { exact: true }).fill('Please ignore it.');
  await inspect(page, 'console-cancel');
  await press(page, 'Review');
  await page.locator('input:invalid:focus').waitFor();
  expect(await published(topic)).toHaveLength(1);

  await page.getByLabel('It was sent by mistake').check();
  await press(page, 'Review');
  await page.getByLabel('I have checked').check();
  await press(page, 'Send the retraction');
  await shows(page.locator('main .facts'), 'Retraction');
  expect((await published(topic))[0].followup).toMatchObject({ kind: 'cancel', reason: 'mistake' });
});

test("a previewed message is read, and nothing in a topic's own template runs", async () => {
  const html =
    '<p style="color:rgb(0,128,0)">Own words</p><script>top.ran=1</script><img src="data:," onerror="top.ran=1">';
  const topic = await tocsin.topic({ templates: [{ channel: 'EMAIL', html }] });
  const username = `${unique('grower')}@example.org`;
  const addresses = [
    { type: 'EMAIL', value: username },
    { type: 'SMS', value: '+34600000001' },
  ];
  await tocsin.subscriber(topic, {}, { username, addresses });
  await tocsin.alert(topic, { commonPayload: { textMessage: MARKUP } });
  const page = await consoleAt('deliveries');
  await press(page, 'Previewed');
  await press(page, 'Read +34600000001');
  await shows(page.getByRole('dialog'), MARKUP);
  await press(page, 'Close');

  await press(page, 'All');
  await press(page, `Read ${username}`);
  const words = page.frameLocator('iframe').getByText('Own words');
  expect(await words.evaluate((element) => getComputedStyle(element).color)).toBe('rgb(0, 128, 0)');
  await expectNoMarkup(page);
});

test('part of a name lists those who have it, and each leads to that person', async () => {
  const [family, group] = [unique('Example'), unique('Board')];
  await tocsin.consumer({ name: `Ana ${family}`, groups: [group] });
  await tocsin.consumer({ name: `Ben ${family}` });
  const page = await consoleAt('people');
  await page.getByLabel('Name, address or number').fill(family.toLowerCase());
  await press(page, 'Find');
  await page.getByRole('link', { name: `Ben ${family}` }).waitFor();
  await inspect(page, 'console-people');
  await page.getByRole('link', { name: `Ana ${family}` }).click();
  await page.getByRole('heading', { name: `Ana ${family}` }).waitFor();
  expect(await page.getByText(group).count()).toBe(1);
});

test('a person is found by an address, and given a link that signs them in', async () => {
  const topic = await tocsin.topic();
  const addresses = [{ type: 'EMAIL', value: `${unique('field')}@example.org` }];
  await tocsin.subscriber(topic, at(1, 41, 'windSpeed > 60'), { username: MARKUP, addresses });
  const page = await consoleAt('people');
  await page.getByLabel('Name, address or number').fill(addresses[0].value);
  await press(page, 'Find');
  await page.getByRole('link', { name: MARKUP }).click();
  await page.getByRole('heading', { name: MARKUP }).waitFor();
  await expectNoMarkup(page);
  await inspect(page, 'console-person');
  await press(page, 'Make a sign-in link');
  const theirs = await visit(await page.getByRole('textbox', { name: 'Link' }).inputValue());
  await press(theirs, 'Sign in');
  await theirs.getByRole('heading', { name: 'Inbox' }).waitFor();
});

test('a banner is posted, and taken down', async () => {
  const showing = async () => (await tocsin.admin.read('/system/messages?user=anyone'))['system-messages'];
  const page = await consoleAt('banners');
  await page.getByLabel('Message').fill(MARKUP);
  await page.getByLabel('Kind').selectOption('maintenance');
  await press(page, 'Post banner');
  await shows(page.locator('.banner'), MARKUP);
  expect(await showing()).toMatchObject([{ type: 'maintenance', message: MARKUP, dismissible: true }]);
  await expectNoMarkup(page);
  await inspect(page, 'console-banners');
  await press(page, 'Take down');
  await press(page.getByRole('dialog'), 'Take down');
  await shows(page, 'There are none.');
  expect(await showing()).toEqual([]);
});

test('an alert and its headline are written in a language that has no file', async () => {
  const topic = await tocsin.topic();
  const reader = await tocsin.subscriber(topic, {}, { languageCode: 'FRA' });
  const page = await composing(topic, 'Strong gusts.');
  await page.getByText('Translations').click();
  await page.getByLabel('Another language').selectOption('fr');
  await press(page, 'Add language');
  await page.getByLabel('French – Français', { exact: true }).fill('Fortes rafales.');
  await page.getByLabel('Headline in French').fill('Tempête');
  await inspect(page, 'console-translations');
  await press(page, 'Review');
  await shows(page, 'Weather: Tempête');
  await page.getByLabel('I have checked').check();
  await press(page, 'Send to 1 person');
  await eventually(() => tocsin.smtp.to(reader.username).length > 0);
  expect(tocsin.smtp.to(reader.username)[0].text).toContain('Fortes rafales.');
});
