const { join } = require('node:path');
const { useBrowser } = require('../support/browser');
const { ROOT } = require('../support/program');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const open = useBrowser();

async function consoleWith(scheme, credentials) {
  const page = await open(`${tocsin.url}/docs`);
  await page.locator('.auth-wrapper .authorize').click();
  const form = page.locator('.auth-container').filter({ hasText: scheme });
  await form.locator('input').fill(credentials);
  await form.locator('button.authorize').click();
  await form.locator('button.btn-done').click();
  return page;
}

const asAdmin = () => consoleWith('bearer', tocsin.environment.ADMIN_TOKEN);
const search = (page, words) => page.getByPlaceholder('Filter by tag or path').fill(words);

function routeOn(page, method, path) {
  return page.locator(`.opblock-${method}`).filter({ has: page.locator(`[data-path="${path}"]`) });
}

async function unfold(page, method, path) {
  // The page holds only the operations that are in view.
  await search(page, `${method} ${path}`);
  // The filter applies after a pause, and a click before that can be lost.
  await routeOn(page, 'post', '/producers/{producerId}/preview').waitFor({ state: 'detached' });
  const operation = routeOn(page, method, path);
  await operation.locator('.opblock-summary-control').click();
  return operation;
}

async function run(operation) {
  const answered = operation.page().waitForResponse((response) => response.request().method() !== 'GET');
  await operation.locator('button.execute').click();
  return answered;
}

async function shownResult(operation) {
  await operation.locator('button.execute').click();
  return JSON.parse(await operation.locator('.live-responses-table .highlight-code pre').textContent());
}

/** Sends the operation's example as it stands. */
async function execute(page, path) {
  return run(await unfold(page, 'post', path));
}

test('the console signs a producer route in the browser, and the secret does not leave it', async () => {
  const { keyId, secret } = await tocsin.producer();
  const page = await consoleWith('signature', `${keyId}:${secret}`);
  const response = await execute(page, '/producers/notify');
  expect([response.status(), await response.json()]).toEqual([202, { id: expect.any(String), warnings: [] }]);
  expect(JSON.stringify(await response.request().allHeaders())).not.toContain(secret);
  expect(page.faults).toEqual([]);
});

test("the admin's examples are accepted as they stand", async () => {
  const page = await asAdmin();
  for (const path of ['/consumers', '/admin/topics', '/admin/producers']) {
    const response = await execute(page, path);
    expect([response.status(), await response.text()]).toEqual([201, expect.any(String)]);
  }
});

test('it opens on publishing, and a search finds a route by its path or its summary', async () => {
  const page = await open(`${tocsin.url}/docs`);
  expect(await page.locator('[data-path]').first().getAttribute('data-path')).toBe(
    '/producers/{producerId}/notify',
  );

  await search(page, 'Import');
  await routeOn(page, 'post', '/producers/notify').waitFor({ state: 'detached' });
  await routeOn(page, 'post', '/admin/consumers').waitFor();
  await routeOn(page, 'put', '/admin/geocodes/{type}').waitFor();
  expect(await routeOn(page, 'delete', '/admin/consumers').count()).toBe(0);

  await search(page, 'notify');
  await routeOn(page, 'post', '/producers/notify').waitFor();
  expect(page.faults).toEqual([]);
});

test('an import takes a picked file', async () => {
  const operation = await unfold(await asAdmin(), 'post', '/admin/consumers');
  await operation.locator('input[type=file]').setInputFiles(join(ROOT, 'examples/growers.csv'));
  expect(await shownResult(operation)).toMatchObject({ created: 3, errors: [] });
});

test.each([
  ['text/csv', 'email,category', 2],
  ['application/json', '"username": "orchard', 1],
])("an import's example in %s is accepted as it stands", async (mediaType, beginning, people) => {
  const operation = await unfold(await asAdmin(), 'post', '/admin/consumers');
  await operation.getByLabel('Request content type').selectOption(mediaType);
  await operation.locator('textarea', { hasText: beginning }).waitFor();
  const { created, updated, errors } = await shownResult(operation);
  expect([created + updated, errors]).toEqual([people, []]);
});

test('a code set takes a picked file', async () => {
  const operation = await unfold(await asAdmin(), 'put', '/admin/geocodes/{type}');
  const geometry = { type: 'Point', coordinates: [-0.4, 39.5] };
  const features = [{ type: 'Feature', properties: { code: 'A1' }, geometry }];
  const buffer = Buffer.from(JSON.stringify({ type: 'FeatureCollection', features }));
  await operation.getByPlaceholder('type').fill('PARCEL');
  await operation
    .locator('input[type=file]')
    .setInputFiles({ name: 'parcels.geojson', mimeType: 'application/geo+json', buffer });
  expect(await shownResult(operation)).toMatchObject({ type: 'PARCEL', codes: 1 });
});

test('a picked CAP file is signed and published', async () => {
  const { id, keyId, secret } = await tocsin.producer();
  const page = await consoleWith('signature', `${keyId}:${secret}`);
  const operation = await unfold(page, 'post', '/producers/{producerId}/cap');
  await operation.getByPlaceholder('producerId').fill(id);
  await operation.locator('input[type=file]').setInputFiles(join(ROOT, 'examples/frost.cap.xml'));
  expect((await run(operation)).status()).toBe(202);
});

test('erasing all consumers runs only after a yes', async () => {
  await tocsin.consumer();
  const page = await asAdmin();
  const [questions, deletes] = [[], []];
  page.on('request', (request) => request.method() === 'DELETE' && deletes.push(request.url()));
  page.on('dialog', (dialog) =>
    questions.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept(),
  );
  const operation = await unfold(page, 'delete', '/admin/consumers');

  await operation.locator('button.execute').click();
  expect(questions).toEqual([expect.stringContaining('Erase all consumers')]);
  expect(await tocsin.admin.read('/admin/consumers')).not.toEqual([]);

  expect((await run(operation)).status()).toBe(204);
  expect(deletes).toHaveLength(1);
  expect(await tocsin.admin.read('/admin/consumers')).toEqual([]);
  expect(page.faults).toEqual([]);
});
