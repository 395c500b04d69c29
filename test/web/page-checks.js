const { once } = require('node:events');
const { createServer, request } = require('node:http');
const { join } = require('node:path');
const axe = require('axe-core');
const { useBrowser } = require('../support/browser');

const PHONE = { width: 375, height: 740 };
const DESKTOP = { width: 1280, height: 860 };

/** Would show as an image, and set a flag, if it were ever read as HTML. */
const MARKUP = '<img src=x onerror="window.ran=1"> & <b>bold</b>';

/** Gives a suite `visit(url, options)`. A test fails if its pages raise an error, break their policy or call another host. */
function usePages() {
  // A test walks through a whole task, with several runs of axe-core.
  jest.setTimeout(180_000);
  const open = useBrowser();
  const pages = [];
  afterEach(async () => {
    const used = pages.splice(0);
    await Promise.all(used.map((page) => page.close()));
    expect(used.flatMap(({ faults }) => faults)).toEqual([]);
  });
  return async (url, options, prepare) => {
    const page = await open('about:blank', {
      viewport: DESKTOP,
      locale: 'en-GB',
      timezoneId: 'Europe/Madrid',
      ...options,
    });
    pages.push(page);
    await page.context().route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => {
        page.faults.push(`Asked for ${route.request().url()}`);
        return route.abort();
      },
    );
    await prepare?.(page);
    await page.goto(url);
    return page;
  };
}

/** Gives `pageOf(consumer, section, options, prepare)`, which opens the recipient's page already signed in. */
function signedInPages(tocsin, visit) {
  return async (consumer, section, options, prepare) => {
    const root = tocsin.environment.PUBLIC_URL ?? tocsin.url;
    const { id, token } = await tocsin.admin.ok('POST', `/consumers/${consumer.id}/tokens`);
    const session = JSON.stringify({ id, token, consumerId: consumer.id });
    return visit(`${root}/me/#/${section}`, options, async (page) => {
      await page.goto(`${root}/health/live`);
      await page.evaluate(`localStorage.setItem('tocsin.session', ${JSON.stringify(session)})`);
      await prepare?.(page);
    });
  };
}

/**
 * Holds the page to axe-core's rules and to the window's width, on a phone and a desktop. SCREENSHOTS names a
 * folder to keep pictures in.
 */
async function inspect(page, name) {
  if (await page.evaluate('!window.axe')) await page.evaluate(axe.source);
  const hasDialog = (await page.locator('dialog').count()) > 0;
  for (const [kind, viewport, colorScheme] of [
    ['dark', DESKTOP, 'dark'],
    ['phone', PHONE, 'light'],
    ['desktop', DESKTOP, 'light'],
  ]) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    const faults = await page.evaluate(async () => {
      // The frame of a message runs no scripts, axe's included.
      const { violations } = await globalThis.axe.run({ iframes: false, preload: false });
      const boxes = [globalThis.document.documentElement, ...globalThis.document.querySelectorAll('dialog')];
      return [
        ...violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`),
        ...boxes
          .filter((box) => box.scrollWidth > box.clientWidth)
          .map(({ tagName }) => `${tagName} is too wide`),
      ];
    });
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${kind}.png`), fullPage: !hasDialog });
    expect([name, kind, faults]).toEqual([name, kind, []]);
  }
}

async function expectNoMarkup(page) {
  expect(await page.locator('img, b').count()).toBe(0);
  expect(await page.evaluate('window.ran')).toBeUndefined();
}

function press(scope, name) {
  return scope.getByRole('button', { name, exact: true }).click();
}

function shows(scope, text) {
  return scope.getByText(text).filter({ visible: true }).first().waitFor();
}

function heading(page, name) {
  return page.getByRole('heading', { name, level: 1 }).waitFor();
}

/** Follows the navigation to a section. On a phone, it may have to open the menu first. */
async function goTo(page, name) {
  await page.locator('nav').waitFor();
  const link = page.locator('nav').getByRole('link', { name });
  if (!(await link.isVisible())) await page.locator('nav .more').click();
  await link.click();
}

/** Clicks the map at offsets in pixels from its middle. */
async function clickMap(page, offsets) {
  const map = page.getByRole('application');
  const { width, height } = await map.boundingBox();
  for (const [x, y] of offsets) await map.click({ position: { x: width / 2 + x, y: height / 2 + y } });
}

/** Serves what `target()` names under /alerts, as a reverse proxy would. */
function usePathProxy(target) {
  const server = createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith('/alerts/') || proxy.isDown) return outgoing.writeHead(502).end();
    const { method, headers, url } = incoming;
    const upstream = request(target() + url.slice('/alerts'.length), { method, headers }, (answer) => {
      outgoing.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(outgoing);
    });
    upstream.on('error', (error) => outgoing.destroy(error));
    outgoing.on('close', () => upstream.destroy());
    incoming.pipe(upstream);
  });
  const proxy = { isDown: false, cut: () => server.closeAllConnections() };
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    proxy.url = `http://127.0.0.1:${server.address().port}/alerts`;
  });
  afterAll(() => server.close().closeAllConnections());
  return proxy;
}

module.exports = {
  clickMap,
  expectNoMarkup,
  goTo,
  heading,
  inspect,
  MARKUP,
  press,
  shows,
  signedInPages,
  usePages,
  usePathProxy,
};
