const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { inspect } = require('node:util');
const { TocsinClient, TocsinError } = require('tocsin/client');
const { ROOT } = require('../support/program');
const { useTocsin } = require('../support/suite');
const { ADMIN_TOKEN, unique } = require('../support/tocsin');
const { answer, Gateway, hang, loseAnswer } = require('./gateway');

const tocsin = useTocsin();
const gateway = new Gateway();
beforeAll(() => gateway.start(tocsin.url));
afterAll(() => gateway.stop());

async function scene(faults = [], options = {}) {
  const [topic, { id: producerId, keyId, secret }] = await Promise.all([tocsin.topic(), tocsin.producer()]);
  Object.assign(gateway, { faults, seen: [] });
  return {
    client: new TocsinClient({ url: `${gateway.url}/`, producerId, keyId, secret, ...options }),
    request: { notification: { topic, messageType: 'Mráz' } },
    grower: await tocsin.subscriber(topic),
    published: () => tocsin.admin.read(`/admin/notifications?topic=${topic}`),
    secret,
  };
}

const failureOf = (call) =>
  call.then(
    () => Promise.reject(new Error('The call succeeded.')),
    (error) => error,
  );
const distinct = (header) => new Set(gateway.seen.map(({ headers }) => headers[header])).size;

test('it counts, publishes, waits and cancels', async () => {
  const { client, request, grower } = await scene();
  expect(await client.audience(request)).toEqual({
    matched: 1,
    unreachable: 0,
    channels: { EMAIL: 1 },
    warnings: [],
  });
  const { id } = await client.notify(request);
  const onProgress = jest.fn();
  const progress = await client.waitUntilDone(id, { onProgress });
  const people = { total: 1, reached: 1, waiting: 0, unreached: 0 };
  expect(progress).toEqual({ done: true, matched: 1, people, states: { sent: 1 } });
  expect(onProgress).toHaveBeenLastCalledWith(progress);

  const followup = await client.followUp(id, { kind: 'cancel', reason: 'ended', message: 'Stand down' });
  expect(await client.waitForEveryone(followup.id)).toMatchObject({ people });
  expect(tocsin.smtp.to(grower.username).map(({ text }) => text.includes('Stand down'))).toEqual([
    false,
    true,
  ]);
});

test('after a lost answer and a 502 it publishes once, under one key and new signatures', async () => {
  const { client, request, published } = await scene([loseAnswer, answer(502)]);
  const { id } = await client.notify(request);
  expect(await published()).toMatchObject([{ id }]);
  expect([gateway.seen.length, distinct('authorization'), distinct('idempotency-key')]).toEqual([3, 3, 1]);
  expect((await client.notify(request)).id).not.toBe(id);
});

test('it waits as long as Retry-After says, and gives up at once if that is very long', async () => {
  const { client, request } = await scene([answer(429, { 'Retry-After': '1' })]);
  await client.notify(request);
  expect(gateway.seen[1].at - gateway.seen[0].at).toBeGreaterThan(990);

  gateway.faults = [answer(503, { 'Retry-After': new Date(Date.now() + 3_600_000).toUTCString() })];
  const error = await failureOf(client.notify(request));
  expect(error).toMatchObject({ status: 503, temporary: true });
  expect(error.retryAfterMs).toBeGreaterThan(3_000_000);
});

test('when the tries run out, the error has the key', async () => {
  const { client, request } = await scene([answer(500), answer(500)], { retries: 1 });
  const error = await failureOf(client.notify(request));
  expect(error).toMatchObject({
    code: 'unexpected-answer',
    idempotencyKey: gateway.seen[1].headers['idempotency-key'],
  });
  expect(gateway.seen).toHaveLength(2);
});

test('a try that hangs is given up', async () => {
  const { client, request } = await scene([hang], { retries: 0, timeoutMs: 50, url: gateway.url });
  const error = await failureOf(client.notify(request));
  expect(error).toMatchObject({
    code: 'no-answer',
    temporary: true,
    message: expect.stringContaining('50 ms'),
  });
});

test('a signal stops the retrying, with its own reason', async () => {
  const [stop, reason] = [new AbortController(), new Error('Enough')];
  const { client, request } = await scene([answer(503)], { onRetry: () => stop.abort(reason) });
  expect(await failureOf(client.notify(request, { signal: stop.signal }))).toBe(reason);
});

test('a refusal names the field, and is not tried again', async () => {
  const { client, request } = await scene();
  const error = await failureOf(
    client.notify({ notification: { ...request.notification, priority: 'soon' } }),
  );
  expect(error).toBeInstanceOf(TocsinError);
  expect(error).toMatchObject({
    code: 'invalid-input',
    temporary: false,
    errors: [{ path: 'notification.priority' }],
  });
  expect(gateway.seen).toHaveLength(1);
});

test.each([
  [302, { Location: '/' }],
  [200, { 'Content-Type': 'text/html' }],
])("a proxy's %i is not taken for success", async (status, headers) => {
  const { client, request } = await scene([answer(status, headers)]);
  expect(await failureOf(client.notify(request))).toMatchObject({ code: 'unexpected-answer', status });
});

test('a POST without a key is tried again only when it is known to have done nothing', async () => {
  await scene([answer(429), loseAnswer]);
  const admin = new TocsinClient({ url: gateway.url, token: ADMIN_TOKEN });
  const error = await failureOf(admin.request('POST', '/admin/producers', { body: { id: unique('once') } }));
  expect([error.code, gateway.seen.length]).toEqual(['no-answer', 2]);
});

test('it signs a path prefix and a query as they are sent', async () => {
  const { client } = await scene([], {
    url: `${gateway.url}/notification-broker/v1.0`,
    producerId: 'prefixed',
    ...(await tocsin.admin.ok('POST', '/admin/producers', { id: 'prefixed' })),
  });
  expect(await client.request('GET', "/producers/prefixed/notifications?referenceId=ž 'x'")).toEqual([]);
});

test('missing settings are named, and a logged client shows no secret', async () => {
  const key = { url: gateway.url, producerId: 'a', keyId: 'b', secret: 'c' };
  for (const name of Object.keys(key))
    expect(() => new TocsinClient({ ...key, [name]: undefined })).toThrow(new RegExp(name, 'i'));
  const { client, secret } = await scene();
  expect(inspect(client, { depth: null, showHidden: true })).not.toContain(secret);
});

test('it requires only its own files and Node', () => {
  const folder = join(ROOT, 'dist/src/client');
  const code = readdirSync(folder).map((name) =>
    name.endsWith('.js') ? readFileSync(join(folder, name), 'utf8') : '',
  );
  const required = code.join().match(/(?<=require\(")[^"]+/g);
  expect(required).toContain('node:crypto');
  expect(required.filter((name) => !/^(node:|\.\/)/.test(name))).toEqual([]);
});
