const { HttpMock } = require('../channels/http-mock');
const { consoleAs } = require('../support/console-session');
const { eventually } = require('../support/eventually');
const { point, within } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { usernames, useTocsin } = require('../support/suite');
const { goTo, heading, inspect, press, shows, usePages } = require('../web/page-checks');

const PHONE = { viewport: { width: 390, height: 780 } };
const REQUENA = within(point(-1.1, 39.49));

const twilio = new HttpMock(() => [201, { sid: 'SM1', status: 'queued' }]);
beforeAll(() => twilio.start());
afterEach(() => twilio.reset());
afterAll(() => twilio.stop());
const tocsin = useTocsin(() => ({
  ORGANISATION_NAME: 'Example Growers',
  TWILIO_ACCOUNT_SID: 'AC1',
  TWILIO_AUTH_TOKEN: 'token',
  TWILIO_FROM: '+15005550006',
  TWILIO_BASE_URL: twilio.url,
}));
const visit = usePages();

const frostTopic = (fields) =>
  tocsin.topic({
    titles: { en: 'Frost' },
    parameterDescriptors: [
      { name: 'temperature', type: 'Double', unit: '°C', labels: { en: 'Temperature' } },
    ],
    ...fields,
  });
const published = (topic) => tocsin.admin.read(`/admin/notifications?topic=${topic}`);
const card = (page, name) => page.locator('section', { has: page.getByRole('heading', { name }) });

function grower(topic, number, terms, phone) {
  const username = `grower${number}@example.org`;
  const addresses = [{ type: 'EMAIL', value: username }, ...(phone ? [{ type: 'SMS', value: phone }] : [])];
  return tocsin.subscriber(topic, terms, {
    username,
    addresses,
    name: `Grower ${number}`,
    timeZone: 'Europe/Madrid',
  });
}

async function write(page) {
  await page.getByLabel('Topic').selectOption({ label: 'Frost' });
  await page.getByLabel('Headline', { exact: true }).fill('Hard frost tonight');
  await page
    .getByLabel('Message', { exact: true })
    .fill('Cover seedlings and start the sprinklers before 02:00.');
  await page.getByLabel('Temperature (°C)').fill('-4');
}

async function confirm(page, button, checked = 'I have checked') {
  await page.getByLabel(checked).check();
  await press(page.getByRole('dialog'), button);
}

/** Five growers in one village, of whom two cannot be reached, and one elsewhere. They are numbered after `first`. */
async function village(first) {
  const topic = await frostTopic();
  const reached = await Promise.all(
    [1, 2, 3].map((number) => grower(topic, first + number, REQUENA, `+346000000${first + number}`)),
  );
  const [refused, off] = await Promise.all([4, 5].map((number) => grower(topic, first + number, REQUENA)));
  await grower(topic, first + 6, within(point(-3.7, 40.4)));
  await tocsin.admin.ok('PUT', `/consumers/${off.id}/addresses`, [
    { type: 'EMAIL', value: off.username, enabled: false },
  ]);
  tocsin.smtp.onRecipient = (address) =>
    address === refused.username && Promise.reject(reply(554, 'Refused'));
  const officer = await tocsin.operator('sender', {
    name: 'Duty officer',
    topics: [topic],
  });
  return { topic, reached, refused, off, officer };
}

test('she sends herself a test, and then alerts one village', async () => {
  const { topic, reached, officer } = await village(10);
  const page = await consoleAs(tocsin, visit, officer);
  await goTo(page, 'Compose');
  await write(page);
  await page.getByLabel('Valid for').selectOption({ label: '12 hours' });
  await press(page, 'Send me a test');
  await page.getByLabel('Your mobile').fill('+34 600 000 099');
  await press(page, 'Send test');
  await shows(page.locator('.meta', { hasText: officer.email }), /^Sent$/);
  await shows(page.locator('.meta', { hasText: '+34600000099' }), /^Sent$/);
  expect(tocsin.smtp.to(officer.email).at(-1).subject).toBe('[TEST] Frost: Hard frost tonight');
  expect(
    tocsin.smtp
      .to(officer.email)
      .at(-1)
      .text.match(/Example Growers/g),
  ).toHaveLength(1);
  expect(twilio.calls.map(({ form }) => form.To)).toEqual(['+34600000099']);
  expect(await published(topic)).toEqual([]);
  await press(page, 'Close');

  await page.getByLabel('Find a town or place').fill('Requena');
  await page.getByRole('button', { name: /^Requena .*Valencia/ }).click();
  await shows(page, 'The draft is saved.');
  await page.reload();
  await expect(page.getByLabel('Name of area 1').inputValue()).resolves.toBe('Requena (5 km)');
  await inspect(page, 'sending-compose');
  await press(page, 'Review');
  await shows(page, 'Cannot be reached: 1.');
  await shows(page.frameLocator('iframe'), /Temperature/);
  await inspect(page, 'sending-review');
  await press(page, 'SMS');
  await shows(page, /Sent in \d SMS parts/);
  await confirm(page, 'Send to 5 people');

  await heading(page, 'Hard frost tonight');
  const [{ id }] = await published(topic);
  await tocsin.settled(id);
  expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(...reached));
  await eventually(async () => (await officer.read('/admin/drafts')).length === 0);
});

test('she sees who was and was not reached, and sends the all-clear from her phone', async () => {
  const { topic, reached, refused, off, officer } = await village(20);
  const notification = { topic, headline: 'Hard frost tonight', infoElements: [REQUENA.restrictions] };
  await officer.ok('POST', '/producers/admin/notify', { notification });
  const page = await consoleAs(tocsin, visit, officer);
  await page.locator('main li', { hasText: 'Not reached: 2' }).getByRole('link').first().click();
  await shows(page.locator('.facts'), 'Duty officer');
  const missed = card(page, 'Who was not reached');
  await shows(missed.locator('li', { hasText: off.name }), 'Their address is switched off.');
  await shows(missed, refused.name);
  for (const { name } of reached) await shows(card(page, 'Who was reached'), name);
  await inspect(page, 'sending-alert');

  await page.setViewportSize(PHONE.viewport);
  await press(page, 'All-clear or retraction');
  await page.getByLabel('The danger is over').check();
  await page.getByLabel('Message', { exact: true }).fill('It is above freezing again.');
  await press(page, 'Review');
  await shows(page.frameLocator('iframe'), 'All clear');
  await confirm(page, 'Send the all-clear');
  await shows(page, 'This alert has been cancelled.');
  const [ending] = await published(topic);
  await tocsin.settled(ending.id);
  expect(tocsin.smtp.recipientsOf(ending.id)).toEqual(usernames(...reached));
});

test('on a phone and in German, she sends a saved drill to one group', async () => {
  const topic = await frostTopic();
  const warden = await tocsin.consumer({ groups: ['Feuerwehr'], languageCode: 'DEU' });
  await tocsin.subscriber(topic);
  const officer = await tocsin.operator('sender', { topics: [topic] });
  const page = await consoleAs(tocsin, visit, officer, 'compose', { ...PHONE, locale: 'de-DE' });
  await page.getByLabel('Thema', { exact: true }).selectOption(topic);
  await page.getByLabel('Überschrift', { exact: true }).fill('Probealarm');
  await page.getByLabel('Nachricht', { exact: true }).fill('Bitte zum Gerätehaus kommen.');
  await page.getByLabel('Dies ist eine Übung').check();
  await page.getByLabel('Eine oder mehrere Gruppen').check();
  await press(page, 'Prüfen');
  await shows(page, 'Wählen Sie mindestens eine Gruppe.');
  await page.getByLabel('Feuerwehr (1 Person)').check();
  await press(page, 'Als Vorlage speichern');
  await press(page, 'Speichern');
  await press(page, 'Entwurf verwerfen');
  await press(page.getByRole('dialog'), 'Entwurf verwerfen');
  await page.getByText('Vorlagen (1)').click();
  await press(page, 'Verwenden Probealarm');
  await press(page, 'Prüfen');
  await shows(page.frameLocator('iframe'), 'ÜBUNG');
  await confirm(page, 'An 1 Person senden', 'Ich habe geprüft');
  await heading(page, 'Probealarm');
  const [{ id }] = await published(topic);
  await tocsin.settled(id);
  expect(tocsin.smtp.of(id)).toMatchObject([
    { recipients: [warden.username], subject: '[ÜBUNG] Frost: Probealarm' },
  ]);
});

test('her alert to chosen people waits until a colleague approves it from his mail', async () => {
  const topic = await frostTopic({ approvalAbove: 1 });
  const people = await Promise.all([7, 8].map((number) => grower(topic, number)));
  const officer = await tocsin.operator('sender', { name: 'Night shift', topics: [topic] });
  const colleague = await tocsin.operator('sender', { topics: [topic] });
  const page = await consoleAs(tocsin, visit, officer, 'compose');
  await write(page);
  await page.getByLabel('People I choose').check();
  for (const { name } of people) {
    await page.getByLabel('Name, address or number').fill(name);
    await press(page, `Add ${name}`);
  }
  await press(page, 'Review');
  await confirm(page, 'Ask for approval');
  await shows(page, 'Nobody has received it.');
  await page.frameLocator('iframe').getByText('Cover seedlings').last().waitFor();
  expect(await page.locator('main .actions button').allTextContents()).toEqual(['Withdraw']);
  expect(await published(topic)).toEqual([]);

  const mail = await eventually(() =>
    tocsin.smtp.to(colleague.email).find(({ subject }) => /Approval needed/.test(subject)),
  );
  const his = await consoleAs(tocsin, visit, colleague, '', PHONE);
  await his.getByRole('link', { name: '1 alert waits for approval' }).click();
  await shows(his, 'from Night shift');
  await inspect(his, 'sending-approvals');
  await his.goto(/http\S+/.exec(mail.text)[0]);
  await shows(his, '2 chosen people');
  await inspect(his, 'sending-approval');
  await press(his, 'Approve and send');
  await confirm(his, 'Approve and send');
  await shows(his, 'Reached: 2');
  await page.getByRole('link', { name: 'See who was reached' }).waitFor();
  expect(await published(topic)).toMatchObject([{ sentBy: { name: 'Night shift' } }]);
});
