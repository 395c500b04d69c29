const { consoleAs } = require('../support/console-session');
const { useIdentityProvider } = require('../support/single-sign-on');
const { useTocsin } = require('../support/suite');
const { mailedLink } = require('../web/links');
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

const tocsin = useTocsin(useIdentityProvider());
const visit = usePages();

test('the first admin makes her account, gives a colleague access, and takes it away again', async () => {
  const chief = await visit(/\S+#first-admin=\S+/.exec(tocsin.program.output)[0]);
  await chief.getByLabel('Your name').fill('Duty officer');
  await chief.getByLabel('E-mail address').fill('duty@example.org');
  await inspect(chief, 'first-admin');
  const frost = await tocsin.topic({ titles: { en: 'Frost', es: 'Heladas' } });
  await press(chief, 'Make my account');
  await heading(chief, 'Set-up');
  await shows(chief, 'as ORGANISATION_NAME');
  await inspect(chief, 'checklist');

  await chief.getByRole('link', { name: 'A second operator who can send' }).click();
  await chief.getByLabel('Name').fill('Night shift');
  await chief.getByLabel('E-mail address').fill('night@example.org');
  await chief.getByLabel('Their language').selectOption('es');
  await press(chief, 'Send the invitation');
  await shows(chief, 'Choose at least one topic.');
  await chief.getByLabel('Frost').check();
  await inspect(chief, 'operator-invite');
  await press(chief, 'Send the invitation');
  await heading(chief, 'Night shift');

  // A mail scanner opens the link first, and must not use it up.
  const { url } = await mailedLink(tocsin.smtp, 'night@example.org');
  await shows(await visit(url), 'This device stays signed in');
  const colleague = await visit(url, { ...PHONE, locale: 'es-ES' });
  await press(colleague, 'Iniciar sesión');
  await goTo(colleague, 'Operadores');
  await shows(colleague, 'Emisor (Heladas)');
  expect(await colleague.getByRole('button', { name: 'Invitar' }).count()).toBe(0);
  expect(colleague.url()).not.toContain('sign-in');
  expect(await tocsin.admin.read('/admin/operators')).toMatchObject([
    { role: 'admin' },
    { role: 'sender', topics: [frost] },
  ]);

  // As a new tab would find it.
  await colleague.evaluate('sessionStorage.clear()');
  await colleague.reload();
  await shows(colleague, 'Night shift (usted)');

  await goTo(chief, 'Operators');
  await shows(chief, 'Sender (Frost)');
  await inspect(chief, 'operators');
  await chief.getByRole('link', { name: 'Duty officer (you)' }).click();
  await chief.getByLabel('Viewer').check();
  await press(chief, 'Save');
  await shows(chief, 'This is the last admin.');
  await goTo(chief, 'Operators');
  await chief.getByRole('link', { name: 'Night shift' }).click();
  await shows(chief, 'Chrome, Linux');
  await inspect(chief, 'operator');
  await press(chief, 'Remove access');
  await press(chief.getByRole('dialog'), 'Remove access');
  await heading(chief, 'Operators');
  await goTo(colleague, 'Registro');
  await colleague.getByRole('button', { name: 'Enviarme un enlace' }).waitFor();
});

test('an officer on a phone says who sent what, and when', async () => {
  const topic = await tocsin.topic({ titles: { en: 'Hail', de: 'Hagel' } });
  const sender = await tocsin.operator('sender', { name: MARKUP, topics: [topic] });
  const notification = { topic, messageType: 'Hail', headline: 'Hail by noon' };
  const { id } = await sender.ok('POST', '/producers/notify', { notification });
  await tocsin.admin.ok('POST', `/producers/admin/notifications/${id}/followups`, {
    kind: 'cancel',
    message: 'Over',
  });
  await (
    await tocsin.producer({ name: 'Weather station' })
  ).ok('POST', '/producers/notify', { notification: { topic, messageType: 'Gusts' } });

  const page = await consoleAs(
    tocsin,
    visit,
    await tocsin.operator('viewer', { name: 'Auditor' }),
    '',
    PHONE,
  );
  await goTo(page, 'Audit trail');
  await shows(page, 'Auditor signed in.');
  await page.getByLabel('What').selectOption('Alerts sent');
  await page.getByText('Auditor signed in.').waitFor({ state: 'detached' });
  const lines = page.locator('.trail li');
  expect(await lines.locator('p:first-child').allInnerTexts()).toEqual([
    'The program “Weather station” sent an alert: Gusts',
    'Someone with the admin token ended an alert: Hail by noon',
    `${MARKUP} sent an alert: Hail by noon`,
  ]);
  const { createdAt } = await sender.read(`/admin/notifications/${id}`);
  const shownAt = await lines.last().locator('time').getAttribute('datetime');
  expect(shownAt.slice(0, 19)).toBe(createdAt.slice(0, 19));
  await expectNoMarkup(page);

  await page.getByLabel('What').selectOption('Everything');
  await shows(page, 'Auditor signed in.');
  await inspect(page, 'audit');
  await page.getByLabel('Day').fill('2020-01-01');
  await shows(page, 'Nothing like this is on record.');
  await page.getByLabel('Day').fill('');
  await page.getByLabel('Who').selectOption(sender.id);
  await page.getByText('Weather station').first().waitFor({ state: 'detached' });
  await lines.getByRole('link', { name: 'Hail by noon' }).click();
  await page.waitForURL(`**/#/alerts/${id}`);
});

test('an operator signs in by a mailed link or by single sign-on, which lets in no stranger', async () => {
  const { email, id } = await tocsin.operator('viewer');
  const page = await visit(`${tocsin.url}/console/#/audit`);
  const logIn = async (login) => {
    await press(page, 'Use single sign-on');
    await page.getByLabel('Login').fill(login);
    await press(page, 'Continue');
  };
  await logIn('stranger stranger@example.org');
  await shows(page, 'You have no account here.');
  await page.context().clearCookies();
  await logIn(`known ${email}`);
  await heading(page, 'Audit trail');
  expect(page.url()).toBe(`${tocsin.url}/console/#/audit`);

  await press(page, 'Sign out');
  await page.getByLabel('E-mail address').fill(email);
  expect(
    (await tocsin.admin.read(`/admin/operators/${id}/tokens`)).filter(({ expiresAt }) => expiresAt),
  ).toEqual([]);
  await press(page, 'Send me a link');
  await shows(page, 'a link is on its way');
  await inspect(page, 'operator-sign-in');
  await page.goto((await mailedLink(tocsin.smtp, email)).url);
  await shows(page, 'This device stays signed in');
  await press(page, 'Sign in');
  await heading(page, 'Alerts');
});
