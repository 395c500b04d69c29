const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { mailedLink, signUpLink } = require('../web/links');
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

const ORGANISATION = 'Protección Civil del Valle';
const tocsin = useTocsin({
  ORGANISATION_NAME: ORGANISATION,
  DEFAULT_COUNTRY: 'ES',
  SIGN_UP_SMS_COUNTRIES: 'ES',
});
const visit = usePages();
const PHONE = { width: 390, height: 780 };
const at = (...coordinates) => ({
  infoElements: [{ areas: [{ geometry: { type: 'Point', coordinates } }] }],
});

test('a stranger with a phone finds her town, signs up in Spanish, and gets her first alert', async () => {
  const frost = await tocsin.topic({ signUp: true, titles: { en: 'Frost', es: 'Heladas' } });
  await tocsin.topic({ signUp: true, titles: { en: 'Floods', es: 'Inundaciones' } });
  await tocsin.topic({ titles: { es: 'Solo personal' } });
  await tocsin.admin.ok('POST', '/admin/places', { name: 'Polideportivo', geometry: 'POINT (-1.2 39.57)' });
  await tocsin.admin.ok('POST', '/notifications/', { message: `Carretera cortada ${MARKUP}` });
  const email = 'vecina@example.org';

  const page = await visit(`${tocsin.url}/`, { viewport: PHONE, locale: 'es-ES' });
  const onPhone = async (name) => {
    await inspect(page, name);
    await page.setViewportSize(PHONE);
  };
  await heading(page, 'Reciba avisos de su zona');
  for (const text of [ORGANISATION, 'Carretera cortada', 'Polideportivo']) await shows(page, text);
  await expectNoMarkup(page);
  expect(await page.getByRole('checkbox').count()).toBe(2);
  await page.getByLabel('Heladas').check();
  await press(page, 'SMS');
  await page.getByLabel('Número de móvil').fill('600 12');
  await page.getByLabel('Buscar un municipio o lugar').fill('requena');
  await press(page, 'Darme de alta');
  await shows(page, 'Elija un lugar de la lista');
  const town = page.getByRole('button', { name: 'Requena a 62 km de Valencia, España' });
  await town.waitFor();
  await onPhone('front-search');
  await town.click();
  await press(page, 'Darme de alta');
  await shows(page, 'Debe ser un móvil de: España');
  await press(page, 'Correo');
  await page.locator('input[type=email]').fill(email);
  await onPhone('front');
  await press(page, 'Darme de alta');
  await shows(page, 'Falta un paso');

  await page.goto((await signUpLink(tocsin.smtp, email)).url);
  await shows(page, 'Requena (5 km)');
  expect(tocsin.smtp.of(await tocsin.alert(frost, at(-1.1, 39.49)))).toEqual([]);
  await press(page, 'Sí, quiero recibirlos');
  await heading(page, 'Ya se ha dado de alta');

  expect(tocsin.smtp.of(await tocsin.alert(frost, at(-0.38, 39.47)))).toEqual([]);
  const id = await tocsin.alert(frost, at(-1.1, 39.49));
  const mail = await eventually(() => tocsin.smtp.of(id)[0]);
  expect(mail.text).toContain('cerca de Requena');
  expect(mail.text).toContain(ORGANISATION);

  await page.goto(/http\S+\/unsubscribe\/[\w-]+/.exec(mail.text)[0]);
  await page.getByRole('button').click();
  await heading(page, 'Se ha dado de baja.');
  await press(page, 'Deshacer: quiero seguir recibiéndolos');
  await heading(page, 'Seguirá recibiendo estos mensajes como antes.');

  await page.getByRole('link').click();
  await page.locator('input[type=email]').fill(email);
  await page.keyboard.press('Enter');
  await page.goto((await mailedLink(tocsin.smtp, email)).url);
  await press(page, 'Iniciar sesión');
  await goTo(page, 'Suscripciones');
  await shows(page, 'Requena (5 km)');
  await page.getByRole('link', { name: 'Nueva suscripción' }).click();
  await heading(page, 'Nueva suscripción');
  expect(await page.getByLabel('Tema').locator('option').allTextContents()).toEqual(['Inundaciones']);
  await onPhone('me-place');
});
