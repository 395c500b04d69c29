const { readFile } = require('node:fs/promises');
const { useTocsin } = require('../support/suite');
const { ADMIN_TOKEN, unique } = require('../support/tocsin');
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

const tocsin = useTocsin();
const visit = usePages();
const PHONE = { width: 390, height: 800 };

function openConsole(options) {
  const signIn = (page) =>
    page.addInitScript((token) => sessionStorage.setItem('tocsin.admin', token), ADMIN_TOKEN);
  return visit(`${tocsin.url}/console/`, options, signIn);
}

const follow = (page, name) => page.locator('main').getByRole('link', { name, exact: true }).click();
const countOf = (page, name) => page.locator('.counts li', { hasText: name }).locator('strong').textContent();

/** A column that only its owner understands, and one that may record an opt-out. */
function memberList(count, ...more) {
  const rows = Array.from({ length: count }, (_, index) => {
    const name = index === 0 ? MARKUP.replaceAll('"', '') : `Member ${index}`;
    return `${name};member${index}@example.org;600 100 ${String(index).padStart(3, '0')};${index % 3 ? 'Hill' : 'Ford'};yes`;
  });
  const buffer = Buffer.from(['Name;E-mail;Mobile;Hamlet;Consent', ...rows, ...more].join('\r\n'));
  return { name: 'members.csv', mimeType: 'text/csv', buffer };
}

test('an officer loads 300 members from a spreadsheet, and sees the columns and changes first', async () => {
  const topic = await tocsin.topic();
  const page = await openConsole();
  const load = async (file) => {
    await page.getByLabel('Choose a file').setInputFiles(file);
    await page.getByLabel('Country', { exact: true }).selectOption({ label: 'Spain' });
    await page.getByLabel('Subscribe them to').selectOption(topic);
    await page.getByLabel('This file is the whole list').check();
    await page.getByLabel('Name of the list').fill('Members');
    await shows(page, 'Say what these columns hold');
    await page.getByLabel('Consent').selectOption({ label: 'Yes means: send alerts' });
    await page.getByLabel('Hamlet').selectOption({ label: 'Groups' });
  };
  await goTo(page, 'Import');
  await load(memberList(300, 'Slip;slip@example.org;12;Ford;yes'));
  await shows(page, 'Groups: Ford');
  expect(await page.getByLabel('Mobile', { exact: true }).inputValue()).toBe('sms');
  await shows(page, 'Mobile number: +34600100001');
  await shows(page.locator('tr', { hasText: 'Row 302' }), 'Mobile');
  expect([await countOf(page, 'New'), await countOf(page, 'Rows left out')]).toEqual(['300', '1']);
  await expectNoMarkup(page);
  await inspect(page, 'console-import');
  expect(await tocsin.admin.read('/admin/consumers?q=member')).toEqual([]);

  await press(page, 'Import 300 people');
  await heading(page, 'The spreadsheet has been imported');
  const [member] = await tocsin.admin.read('/admin/consumers?q=member299@');
  expect(member).toMatchObject({ name: 'Member 299', groups: ['Hill'], timeZone: 'Europe/Madrid' });
  expect(await tocsin.admin.read(`/consumers/${member.id}/subscriptions`)).toMatchObject([
    { topic, enabled: true },
  ]);

  await press(page, 'Choose another file');
  await load(memberList(150));
  await shows(page, 'Leaves the list');
  await press(page, 'Import 150 people');
  await page.locator('input:invalid:focus').waitFor();
  await page.getByLabel('It is right that 150 people leave the list').check();
  await press(page, 'Import 150 people');
  await heading(page, 'The spreadsheet has been imported');

  await goTo(page, 'Groups');
  await shows(page.locator('li', { hasText: 'Ford' }), '50 people');
  await follow(page, 'Ford');
  await press(page, 'Show more');
  await page.locator('tbody tr').nth(49).waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download as CSV')]);
  expect((await readFile(await download.path(), 'utf8')).trim().split('\n')).toHaveLength(51);
});

test('an officer finds a member by name and fixes his phone, on a phone and in Czech', async () => {
  const username = `${unique('petr')}@example.org`;
  const addresses = [
    { type: 'EMAIL', value: username },
    { type: 'SMS', value: '+420601000001' },
  ];
  const petr = await tocsin.consumer({
    username,
    name: 'Petr Příklad',
    countryCode: 'CZ',
    groups: ['Sady'],
    addresses,
  });
  const page = await openConsole({ viewport: PHONE });
  await page.getByLabel('Language').selectOption('cs');
  await heading(page, 'Výstrahy');
  await page.reload();
  await press(page, 'Nabídka');
  await inspect(page, 'console-menu');
  await page.setViewportSize(PHONE);
  await goTo(page, 'Lidé');
  await page.getByLabel('Jméno, adresa nebo číslo').fill('priklad petr');
  await press(page, 'Hledat');
  await follow(page, 'Petr Příklad');
  await follow(page, 'Upravit údaje');
  await page.getByLabel('SMS').fill('601');
  await press(page, 'Uložit');
  await page.locator('input[type=tel][aria-invalid]:focus').waitFor();
  await inspect(page, 'console-person-form');
  await page.setViewportSize(PHONE);
  await page.getByLabel('SMS').fill('601 000 002');
  await press(page, 'Uložit');
  await shows(page, '+420601000002');
  expect(await tocsin.admin.read(`/consumers/${petr.id}`)).toEqual({
    ...petr,
    addresses: [addresses[0], { type: 'SMS', value: '+420601000002' }],
  });
});

test('an officer adds someone who has only a phone, subscribes them, and erases them', async () => {
  const topic = await tocsin.topic();
  const page = await openConsole();
  await goTo(page, 'People');
  await follow(page, 'Add a person');
  await page.getByLabel('Name', { exact: true }).fill('Ana Example');
  await page.getByLabel('SMS').fill('600 200 300');
  await page.getByLabel('Country').selectOption({ label: 'Spain' });
  await page.getByLabel('Group 1').fill('Wardens');
  await press(page, 'Save');
  await follow(page, 'New subscription');
  await page.getByLabel('Topic').selectOption(topic);
  await press(page, 'Subscribe');
  await shows(page, 'Everywhere');
  await inspect(page, 'console-person-subscribed');
  const [ana] = await tocsin.admin.read('/admin/consumers?group=Wardens');
  expect(ana.addresses).toEqual([{ type: 'SMS', value: '+34600200300' }]);
  expect(await tocsin.admin.read(`/consumers/${ana.id}/subscriptions`)).toMatchObject([{ topic }]);

  await press(page, 'Erase');
  await page.getByLabel('I understand').check();
  await press(page.getByRole('dialog'), 'Erase');
  await heading(page, 'People');
  expect(await tocsin.admin.get(`/consumers/${ana.id}`)).toBeRefused(404);
});
