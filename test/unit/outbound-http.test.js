const dns = require('node:dns');
const { once } = require('node:events');
const { createServer } = require('node:http2');
const { inspect } = require('node:util');
require('reflect-metadata');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { ForbiddenAddress } = require('../../dist/src/platform/network/address-guard');
const { OutboundHttp } = require('../../dist/src/platform/network/outbound-http');
const { neverConnected } = require('../../dist/src/platform/network/unanswered');
const { ApnsConnection } = require('../../dist/src/push/apns/apns-connection');
const { HttpMock } = require('../channels/http-mock');
const { LoopbackProxy } = require('../support/proxy');

describe('the proxy variables', () => {
  const BOTH = { HTTPS_PROXY: 'http://secure.invalid:3128', HTTP_PROXY: 'plain.invalid:8080' };
  const routeOf = (environment, url) => readSettings(environment).proxies.proxyFor(new URL(url))?.host;

  test.each([
    [BOTH, 'https://example.org', 'secure.invalid'],
    [BOTH, 'http://example.org', 'plain.invalid'],
    [BOTH, 'http://10.0.0.1', 'plain.invalid'],
    [{ HTTP_PROXY: 'plain.invalid' }, 'https://example.org', undefined],
    [{ ...BOTH, https_proxy: 'https://[fd00::1]/' }, 'https://example.org', 'fd00::1'],
    [{ ...BOTH, https_proxy: '' }, 'https://example.org', 'secure.invalid'],
    [{ ...BOTH, no_proxy: '*' }, 'https://example.org', undefined],
    [BOTH, 'http://localhost:3000', undefined],
    [BOTH, 'http://127.8.0.1', undefined],
    [BOTH, 'https://[::1]', undefined],
  ])('%j send %s through %s', (environment, url, host) => expect(routeOf(environment, url)).toBe(host));

  test.each([
    ['example.org', 'https://example.org.', true],
    ['a.invalid, EXAMPLE.org', 'https://api.example.org', true],
    ['a.invalid .example.org', 'https://example.org', true],
    ['*.example.org', 'https://a.b.example.org', true],
    ['example.org', 'https://badexample.org', false],
    ['example.org:443', 'https://example.org', true],
    ['example.org:443', 'https://example.org:8443', false],
    ['10.0.0.0/8', 'http://10.2.3.4', true],
    ['10.2.3.4', 'http://10.2.3.40', false],
    ['3.4', 'http://10.2.3.4', false],
    ['fd00::1', 'http://[fd00::1]', true],
    ['[fd00::1]:81', 'http://[fd00::1]:81', true],
    ['<local>,10.*,/,:,,', 'http://example.org', false],
  ])('NO_PROXY=%s exempts %s: %s', (NO_PROXY, url, isExempt) =>
    expect(routeOf({ ...BOTH, NO_PROXY }, url) === undefined).toBe(isExempt),
  );

  test.each([
    'socks5://me:secret@proxy.invalid',
    'http://me:secret/x@proxy.invalid',
    'me:1/secret@proxy.invalid',
  ])('%s is ignored with a warning, and does not stop the start', (https_proxy) => {
    const { https, warnings } = readSettings({ https_proxy }).proxies;
    expect(https).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/^https_proxy is ignored/)]);
    expect(warnings[0]).not.toContain('secret');
  });
});

describe('a request', () => {
  const OPTIONS = { timeoutMs: 30_000 };
  // Addresses for documentation stand in for public ones. The proxy never connects to them.
  const OUTBOUND_ALLOW = '203.0.113.0/24';
  const ADDRESSES = {
    'hook.invalid': ['203.0.113.1'],
    'twice.invalid': ['10.0.0.1', '203.0.113.1', '203.0.113.2'],
    'inside.invalid': ['127.0.0.1'],
  };
  const [listener, proxy, clients] = [new HttpMock(() => [204]), new LoopbackProxy(), []];
  let port;

  function client(environment) {
    const proxied = { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url, OUTBOUND_ALLOW };
    clients.push(new OutboundHttp(readSettings({ ...proxied, ...environment })));
    return clients.at(-1);
  }
  const at = (name, scheme = 'http') => `${scheme}://${name}:${port}/in?a=1`;
  const failureOf = (request) => request.catch((error) => error);

  beforeAll(async () => {
    await Promise.all([listener.start(), proxy.start()]);
    port = new URL(listener.url).port;
    const { lookup } = dns;
    jest.spyOn(dns, 'lookup').mockImplementation((name, ...rest) => {
      if (name === '127.0.0.1') return lookup(name, ...rest);
      const done = rest.at(-1);
      if (!ADDRESSES[name]) return done(Object.assign(new Error('No such name'), { code: 'ENOTFOUND' }));
      done(
        null,
        ADDRESSES[name].map((address) => ({ address, family: 4 })),
      );
    });
  });
  beforeEach(() => {
    listener.reset();
    Object.assign(proxy, { asked: [], refusals: [] });
  });
  afterAll(async () => {
    jest.restoreAllMocks();
    await Promise.all(clients.map((http) => http.onApplicationShutdown()));
    listener.stop();
    proxy.stop();
  });

  test('to a provider leaves its name to the proxy', async () => {
    const answer = await client().toProvider(at('api.invalid'), {
      ...OPTIONS,
      method: 'POST',
      body: 'Frost',
    });
    expect(answer.status).toBe(204);
    expect(proxy.asked).toEqual([`POST ${at('api.invalid')}`]);
    expect(listener.calls).toMatchObject([{ body: 'Frost', headers: { host: `api.invalid:${port}` } }]);
  });

  test("to a user's URL gives the proxy only addresses that were judged here, in turn", async () => {
    proxy.refusals = [502];
    expect(await client().toUserUrl(at('twice.invalid'), OPTIONS)).toMatchObject({ status: 204 });
    expect(proxy.asked).toEqual([`CONNECT 203.0.113.1:${port}`, `CONNECT 203.0.113.2:${port}`]);
    expect(listener.calls).toMatchObject([{ path: '/in?a=1', headers: { host: `twice.invalid:${port}` } }]);
    expect(listener.calls[0].headers).not.toHaveProperty('proxy-authorization');
  });

  test.each([{ HTTP_PROXY: '' }, {}, { PROXY_RESOLVES: '*' }])(
    'to a private address is refused, with %j',
    async (environment) => {
      for (const host of ['inside.invalid', '127.0.0.1'])
        await expect(client(environment).toUserUrl(at(host), OPTIONS)).rejects.toThrow(ForbiddenAddress);
      expect([...proxy.asked, ...listener.calls]).toEqual([]);
    },
  );

  test.each([{ HTTP_PROXY: '' }, {}])(
    'to a name on loopback that is allowed goes directly, with %j',
    async (environment) => {
      const http = client({ ...environment, OUTBOUND_ALLOW: '127.0.0.1' });
      expect(await http.toUserUrl(at('inside.invalid'), OPTIONS)).toMatchObject({ status: 204 });
      expect(proxy.asked).toEqual([]);
    },
  );

  test("to a user's name that does not resolve here needs PROXY_RESOLVES", async () => {
    const http = client({ PROXY_RESOLVES: 'push.invalid' });
    const failure = await failureOf(http.toUserUrl(at('other.invalid'), OPTIONS));
    expect(failure.message).toMatch(/cannot resolve other.invalid.*PROXY_RESOLVES/);
    expect(neverConnected(failure)).toBe(true);
    expect(await http.toUserUrl(at('eu.push.invalid'), OPTIONS)).toMatchObject({ status: 204 });
    expect(proxy.asked).toEqual([`GET ${at('eu.push.invalid')}`]);
  });

  test.each([
    [407, /HTTPS_PROXY answered 407 .* password in HTTPS_PROXY/],
    [403, /HTTPS_PROXY answered 403 .*NO_PROXY.* hook.invalid in PROXY_RESOLVES/],
    [502, /HTTPS_PROXY answered 502/],
    [0, /HTTPS_PROXY gave no answer/],
  ])('that the proxy answers with %i never connected', async (status, words) => {
    proxy.refusals = [status];
    const failure = await failureOf(client().toUserUrl(at('hook.invalid', 'https'), OPTIONS));
    expect(failure.message).toMatch(words);
    expect(neverConnected(failure)).toBe(true);
    expect(inspect(failure, { depth: null })).not.toMatch(/p@ss|p%40ss|Basic/);
  });

  test('in plain HTTP never connected if the proxy is down or refuses the login', async () => {
    for (const [HTTP_PROXY, words] of [
      [`127.0.0.1:${await freeLoopbackPort()}`, 'HTTP_PROXY cannot be reached'],
      [proxy.url.replace('tocsin', 'nobody'), 'HTTP_PROXY answered 407'],
    ]) {
      const failure = await failureOf(client({ HTTP_PROXY }).toProvider(at('api.invalid'), OPTIONS));
      expect([failure.message, neverConnected(failure)]).toEqual([expect.stringContaining(words), true]);
    }
  });

  test('to APNs is tunnelled, and never connected if the proxy refuses', async () => {
    const server = createServer((_request, response) => response.end());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const authority = `apns.invalid:${server.address().port}`;
    const [plain, secure] = ['http', 'https'].map(
      (scheme) => new ApnsConnection(`${scheme}://${authority}`, undefined, 30_000, client()),
    );
    try {
      expect(await plain.post({ ':path': '/' }, Buffer.from('{}'))).toMatchObject({ status: 200 });
      expect(proxy.asked).toEqual([`CONNECT ${authority}`]);
      proxy.refusals = [403];
      const failure = await failureOf(secure.post({ ':path': '/' }, Buffer.from('{}')));
      expect(failure.message).toContain('HTTPS_PROXY answered 403');
      expect(neverConnected(failure)).toBe(true);
    } finally {
      plain.close();
      server.close();
    }
  });
});
