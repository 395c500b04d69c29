const { once } = require('node:events');
const { readFile } = require('node:fs/promises');
const { createServer } = require('node:http');
const { WebPushMock } = require('../push/webpush-mock');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');
const { mailedLink } = require('../web/links');
const {
  expectNoMarkup,
  heading,
  inspect,
  MARKUP,
  press,
  shows,
  signedInPages,
  usePages,
  usePathProxy,
} = require('../web/page-checks');

const pushService = new WebPushMock();
beforeAll(() => pushService.start());
afterAll(() => pushService.stop());
// Stands for a tile server, and for a webhook's receiver.
const other = createServer((_request, response) =>
  response
    .writeHead(200, { 'Content-Type': 'image/svg+xml' })
    .end('<svg xmlns="http://www.w3.org/2000/svg"/>'),
);
beforeAll(() => once(other.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => other.close().closeAllConnections());
const otherHost = () => `http://127.0.0.1:${other.address().port}`;
const proxy = usePathProxy(() => tocsin.url);
const tocsin = useTocsin(() => ({
  PUBLIC_URL: proxy.url,
  MAP_TILE_URL: `${otherHost()}/{z}/{x}/{y}.svg`,
  MAP_ATTRIBUTION: MARKUP,
  ...pushService.environment,
}));
const visit = usePages();

const pageOf = signedInPages(tocsin, visit);

const addressesOf = ({ id }) => tocsin.admin.read(`/consumers/${id}/addresses`);

test('a mailed link signs in once, survives a scanner, and signing out revokes it', async () => {
  const { id, username } = await tocsin.consumer({ languageCode: 'CES' });
  const page = await visit(`${proxy.url}/me`, { locale: 'de-AT' });
  await heading(page, 'Ihre Warnungen');
  await page.getByLabel('Sprache').selectOption('en');
  await inspect(page, 'me-sign-in');
  await page.getByLabel('E-mail address').fill(username);
  await press(page, 'Send me a link');
  await heading(page, 'Check your mail');

  const { url } = await mailedLink(tocsin.smtp, username);
  const scanner = await visit(url);
  await scanner.getByRole('button', { name: 'Sign in' }).waitFor();
  await page.goto(url);
  await press(page, 'Anmelden');
  await heading(page, 'Zprávy');
  expect([page.url(), await page.locator('html').getAttribute('lang')]).toEqual([`${proxy.url}/me/`, 'cs']);
  await press(scanner, 'Sign in');
  await shows(scanner, 'This link has been used or has expired');

  await press(page, 'Odhlásit se');
  await heading(page, 'Ihre Warnungen');
  expect(await tocsin.admin.read(`/consumers/${id}/tokens`)).toEqual([]);
});

test('the inbox is live, with banners and incidents, and all their text stays text', async () => {
  const topic = await tocsin.topic();
  const consumer = await tocsin.subscriber(topic, {}, { timeZone: 'Europe/Madrid' });
  const incident = { message: `Road closed ${MARKUP}`, label: MARKUP, url: 'https://example.org/road' };
  const { ident } = await tocsin.admin.ok('POST', '/notifications/', incident);
  await tocsin.admin.ok('POST', `/notifications/${ident}/followup`, { message: 'One lane is open.' });
  const page = await pageOf(consumer, 'inbox');
  await shows(page, 'There are no messages');
  await shows(page, incident.message);
  await shows(page, 'One lane is open.');

  const banner = { type: 'maintenance', message: `Down on Sunday ${MARKUP}`, dismissible: true };
  const posted = await tocsin.admin.ok('PUT', '/admin/system', {
    ...banner,
    deactivation_date: Date.now() + 3_600_000,
  });
  await shows(page, banner.message);
  await tocsin.admin.ok('POST', '/notification', { type: 'data', user: consumer.username, subject: MARKUP });
  const infoElements = [{ parameters: [{ name: 'windSpeed', value: 85 }] }];
  await tocsin.alert(topic, {
    priority: 'urgent',
    infoElements,
    commonPayload: { textMessage: `Gusts ${MARKUP}` },
  });
  await shows(page.locator('main'), `Gusts ${MARKUP}`);
  await page.getByRole('link', { name: 'Inbox Unread: 2' }).waitFor();
  await expectNoMarkup(page);
  await inspect(page, 'me-inbox');

  await press(page, `Mark as read ${MARKUP}`);
  await page.getByRole('link', { name: 'Inbox Unread: 1' }).waitFor();
  await press(page, `Delete ${MARKUP}`);
  await press(page, 'Mark all as read');
  await press(page, 'Dismiss');
  await page.getByText(banner.message).waitFor({ state: 'detached' });
  await eventually(async () => {
    const { messages } = await tocsin.admin.read(`/messages?user=${consumer.username}`);
    return messages.length === 1 && messages[0].seen;
  });
  await tocsin.admin.ok('DELETE', `/admin/system/${posted['system-notification'].uuid}`);
  await tocsin.admin.ok('DELETE', `/notifications/${ident}`);
});

test('a lost connection is shown, and what came meanwhile appears after it', async () => {
  const consumer = await tocsin.consumer();
  const post = (subject) =>
    tocsin.admin.ok('POST', '/notification', { type: 'data', user: consumer.username, subject });
  for (let count = 1; count <= 20; count++) await post(`Number ${count}.`);
  const page = await pageOf(consumer, 'inbox');
  await page.getByRole('link', { name: 'Inbox Unread: 20' }).waitFor();
  proxy.isDown = true;
  proxy.cut();
  await shows(page, 'The connection is lost').finally(() =>
    post('Meanwhile').finally(() => (proxy.isDown = false)),
  );
  await shows(page, 'Meanwhile');
  await press(page, 'Show more');
  await shows(page, 'Number 1.');
  expect(await page.getByText('The connection is lost').count()).toBe(0);
});

test('a hidden tab gives up its stream, and catches up when it is seen again', async () => {
  const { username: user, ...consumer } = await tocsin.consumer();
  await tocsin.admin.ok('POST', '/notification', { type: 'data', user, subject: 'Before' });
  const page = await pageOf(consumer, 'inbox');
  const setHidden = (value) =>
    page.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    }, value);
  await page.getByRole('link', { name: 'Inbox Unread: 1' }).waitFor();
  await Promise.all([
    page.waitForEvent('requestfailed', (request) => request.url().includes('/stream?')),
    setHidden(true),
  ]);
  await tocsin.admin.ok('POST', '/notification', { type: 'data', user, subject: 'Meanwhile' });
  await setHidden(false);
  await shows(page, 'Meanwhile');
});

test("the map shows the operator's tiles, with their credit", async () => {
  const page = await pageOf(await tocsin.consumer(), 'subscriptions/new');
  await page.locator('.leaflet-tile-loaded').first().waitFor();
  await shows(page, MARKUP);
});

test('an address is added and confirmed, and only then can the last one be removed', async () => {
  const consumer = await tocsin.consumer();
  const fresh = `${unique('new')}@example.org`;
  const page = await pageOf(consumer, 'addresses');
  await page.getByLabel('Address', { exact: true }).fill(fresh);
  await press(page, 'Add');
  await press(page, 'Back');
  await press(page, `Remove ${consumer.username}`);
  await shows(page, 'This is your only working e-mail address');
  await press(page, 'Close');
  await inspect(page, 'me-addresses');

  await press(page, `Confirm ${fresh}`);
  await page.getByLabel('Code sent').fill('12345');
  await press(page, 'Confirm');
  await shows(page, 'This code is wrong');
  await page
    .getByLabel('Code sent')
    .fill(await eventually(() => /\d{6}/.exec(tocsin.smtp.to(fresh)[0].text)[0]));
  await press(page, 'Confirm');
  await press(page, `Remove ${consumer.username}`);
  await press(page, 'Remove');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect(await addressesOf(consumer)).toEqual([{ type: 'EMAIL', value: fresh }]);

  await page.getByLabel('Kind').selectOption('WEBHOOK');
  await page.getByLabel('Address', { exact: true }).fill(`${otherHost()}/hook`);
  await press(page, 'Add');
  expect(await page.getByLabel('The secret that signs').inputValue()).toMatch(/^whsec_/);
});

test('the feed link goes on after signing out', async () => {
  const topic = await tocsin.topic();
  const page = await pageOf(await tocsin.subscriber(topic), 'addresses');
  await press(page, 'Make a feed link');
  const url = await page.getByLabel('Your feed link').inputValue();
  await press(page, 'Sign out');
  await heading(page, 'Your alerts');
  await tocsin.alert(topic, { commonPayload: { textMessage: 'Gusts tonight.' } });
  expect(await tocsin.anonymous.read(url)).toContain('Gusts tonight.');
});

test('browser push is switched on, and its worker shows what the server sends', async () => {
  const topic = await tocsin.topic();
  const consumer = await tocsin.subscriber(topic);
  const device = pushService.device();
  // The browser's own push service is never asked: the subscription is one at the mock.
  const standIn = (body) => {
    let current = null;
    const subscription = { ...body, toJSON: () => body, unsubscribe: async () => (current = null) };
    PushManager.prototype.getSubscription = async () => current;
    PushManager.prototype.subscribe = async () => (current = subscription);
  };
  const page = await pageOf(consumer, 'addresses', { permissions: ['notifications'] }, (page) =>
    page.addInitScript(standIn, device.body),
  );
  const devTools = await page.context().newCDPSession(page);
  const registrations = [];
  devTools.on('ServiceWorker.workerRegistrationUpdated', (event) =>
    registrations.push(...event.registrations),
  );
  await devTools.send('ServiceWorker.enable');
  await press(page, 'Switch on');
  await shows(page, 'This browser gets your alerts.');

  await tocsin.alert(topic, { commonPayload: { textMessage: 'Gusts tonight.' } });
  const [{ title, body, data }] = pushService.to(device.token);
  const [{ registrationId, scopeURL }] = registrations;
  const push = {
    origin: new URL(scopeURL).origin,
    registrationId,
    data: JSON.stringify({ title, body, ...data }),
  };
  const [worker] = page.context().serviceWorkers();
  await worker.evaluate(
    () => (self.registration.showNotification = async (...shown) => (self.shown = shown)),
  );
  await devTools.send('ServiceWorker.deliverPushMessage', push);
  expect(await eventually(() => worker.evaluate(() => self.shown))).toEqual([
    title,
    { body: expect.stringContaining('Gusts tonight.'), tag: data.tag, renotify: true, data: {} },
  ]);

  const fire = (type, fields) =>
    worker.evaluate(
      async ([type, { url, renewed }]) => {
        let work;
        self.clients.openWindow = async (opened) => opened;
        self.PushManager.prototype.subscribe = async () => ({ toJSON: () => renewed });
        const notification = { data: { url }, close: () => undefined };
        self.dispatchEvent(
          Object.assign(new Event(type), { notification, waitUntil: (given) => (work = given) }),
        );
        return work;
      },
      [type, fields],
    );
  expect(await fire('notificationclick', { url: 'https://example.org/road' })).toBe(
    'https://example.org/road',
  );
  expect(await fire('notificationclick', {})).toBe(`${proxy.url}/me/`);
  for (const { body: renewed } of [pushService.device(), device]) {
    await fire('pushsubscriptionchange', { renewed });
    expect((await addressesOf(consumer)).slice(1)).toMatchObject([
      { value: expect.stringContaining(renewed.endpoint) },
    ]);
  }

  await press(page, 'Switch off');
  await shows(page, 'They appear even while');
  expect(await addressesOf(consumer)).toEqual(consumer.addresses);
});

test('a language without a file can be chosen, and its texts run their own way', async () => {
  const topic = await tocsin.topic();
  const consumer = await tocsin.subscriber(topic);
  const page = await pageOf(consumer, 'account');
  await page.getByLabel('Language').selectOption('ar');
  await Promise.all([page.waitForEvent('load'), press(page, 'Save')]);
  await heading(page, 'Account');
  expect(await page.getByLabel('Language').inputValue()).toBe('ar');
  expect((await tocsin.admin.read(`/consumers/${consumer.id}`)).languageCode).toBe('ARA');

  await tocsin.alert(topic, { commonPayload: { textMessage: { en: 'Frost tonight.', ar: 'صقيع الليلة.' } } });
  await page.getByRole('link', { name: 'Inbox' }).click();
  const directionOf = (text) =>
    page
      .getByText(text)
      .first()
      .evaluate((element) => getComputedStyle(element).direction);
  expect([await directionOf('صقيع الليلة.'), await directionOf('Mark as read')]).toEqual(['rtl', 'ltr']);
  await inspect(page, 'me-arabic');
});

test('language and time zone are changed, and data is downloaded and erased', async () => {
  const consumer = await tocsin.subscriber(await tocsin.topic());
  const page = await pageOf(consumer, 'account');
  await page.getByLabel('Language').selectOption('es');
  await page.getByLabel('Time zone').selectOption('Europe/Madrid');
  await press(page, 'Save');
  await heading(page, 'Cuenta');
  await inspect(page, 'me-account');

  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Descargar mis datos')]);
  expect(JSON.parse(await readFile(await download.path(), 'utf8'))).toMatchObject({
    consumer: {
      id: consumer.id,
      languageCode: 'SPA',
      timeZone: 'Europe/Madrid',
      addresses: consumer.addresses,
    },
    subscriptions: [consumer.subscription],
  });
  await press(page, 'Borrar mis datos');
  await page.getByLabel('Lo entiendo').check();
  await press(page.getByRole('dialog'), 'Borrar mis datos');
  await shows(page, 'Sus datos se han borrado.');
  expect(await tocsin.admin.get(`/consumers/${consumer.id}`)).toBeRefused(404);
});
