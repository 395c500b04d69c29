const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { ADMIN_TOKEN } = require('../support/tocsin');
const { shows, signedInPages, usePages } = require('../web/page-checks');

const tocsin = useTocsin();
const visit = usePages();

test("an alert's page keeps the focus and typed text while its progress changes", async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  let release;
  const stall = new Promise((resolve) => (release = resolve));
  tocsin.smtp.onMail = () => stall.then(() => Promise.reject(reply(554, 'Refused')));
  const page = await visit(`${tocsin.url}/console/#/alerts/${await tocsin.publish(topic)}`, {}, (blank) =>
    blank.addInitScript((token) => sessionStorage.setItem('tocsin.admin', token), ADMIN_TOKEN),
  );
  const search = page.getByLabel('Name, address or number');
  await search.pressSequentially('Ana E');
  release();
  await shows(page, 'Who was not reached');
  await page.keyboard.type('xample');
  expect(await search.inputValue()).toBe('Ana Example');
});

test('the inbox keeps the focus on its message when another arrives, and loads no words of the console', async () => {
  const consumer = await tocsin.consumer();
  const post = (subject) =>
    tocsin.admin.ok('POST', '/notification', { type: 'data', user: consumer.username, subject });
  await post('First');
  const asked = [];
  const page = await signedInPages(tocsin, visit)(consumer, 'inbox', {}, (blank) =>
    blank.on('request', (request) => asked.push(request.url())),
  );
  await page.getByRole('button', { name: 'Delete First' }).focus();
  await post('Second');
  await page.getByRole('button', { name: 'Delete Second' }).waitFor();
  expect(await page.locator(':focus').textContent()).toBe('Delete First');
  expect(asked.filter((url) => url.includes('console'))).toEqual([]);
});
