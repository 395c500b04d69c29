const { randomUUID } = require('node:crypto');
const { readdirSync } = require('node:fs');
const { Client } = require('../support/client');
const { useTocsin } = require('../support/suite');

const RULES = readdirSync(__dirname)
  .filter((name) => name.endsWith('.rules.js'))
  .flatMap((name) => require(`./${name}`));

const isOperator = (role) => role === 'viewer' || role === 'sender';

/** The first rule that fits, and the least operator's role that any fitting rule names. */
function allowedFor(name) {
  const fitting = RULES.filter(([pattern]) => pattern.test(name)).map(([, roles]) => roles);
  const least = ['viewer', 'sender'].filter((role) => fitting.flat().includes(role)).slice(0, 1);
  return fitting[0]?.filter((role) => !isOperator(role)).concat(least);
}

// The proxy's header decides who is inside, so that one server has callers of both kinds.
const tocsin = useTocsin({
  TRUST_PROXY: '127.0.0.1',
  TRUSTED_NETWORKS: '10.2.0.0/24',
  TRUSTED_NETWORKS_MANAGE_SYSTEM: 'true',
});
const from = (address, headers) => new Client(tocsin.url, () => ({ 'X-Forwarded-For': address, ...headers }));
const WITHOUT_CREDENTIALS = ['nobody', 'forger', 'trusted', 'outsider', 'browserInside'];
const isFor = ({ allowed }, role) =>
  allowed.includes(role) ||
  (role === 'sender' && allowed.includes('viewer')) ||
  (role === 'trusted' && allowed.includes('trusted-manager'));
let routes, callers, own, strangers;

async function idsOfSomeone() {
  const topic = await tocsin.topic();
  const consumer = await tocsin.subscriber(topic);
  const token = await tocsin.admin.ok('POST', `/consumers/${consumer.id}/tokens`);
  const producer = await tocsin.producer({ scopes: ['notify', 'direct', 'inbox', 'incidents'] });
  const { id } = await producer.ok('POST', '/producers/notify', {
    notification: { topic, messageType: 'Storm' },
  });
  await tocsin.settled(id);
  const ownTopic = await producer.ok('POST', `/producers/${producer.id}/topics`, { name: `${topic}/own` });
  const ids = {
    consumerId: consumer.id,
    subscriptionId: consumer.subscription.id,
    tokenId: token.id,
    deliveryId: (await tocsin.deliveriesOf(id))[0].id,
    producerId: producer.id,
    notificationId: id,
    topic: ownTopic.id,
  };
  return { ids, producer, consumer: tocsin.as(token.token), feed: tocsin.as(token.feedToken) };
}

beforeAll(async () => {
  const { paths } = await tocsin.anonymous.read('/docs-json');
  routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => {
      const name = `${method.toUpperCase()} ${path}`;
      return { name, operation, allowed: allowedFor(name) };
    }),
  );
  const [someone, other] = [await idsOfSomeone(), await idsOfSomeone()];
  [own, strangers] = [someone.ids, other.ids];
  const { producer, consumer, feed } = someone;
  callers = {
    nobody: tocsin.anonymous,
    forger: tocsin.as('forged'),
    trusted: from('10.2.0.7'),
    outsider: from('10.3.0.7'),
    browserInside: from('10.2.0.7', { Origin: 'https://example.org' }),
    service: await tocsin.service(),
    producer,
    consumer,
    feed,
    viewer: await tocsin.operator('viewer', { topics: ['*'] }),
    sender: await tocsin.operator('sender', { topics: ['*'] }),
  };
});

async function statusOf(role, { name }, ids) {
  const [method, path] = name.replace(/\{(\w+)\}/g, (_, id) => ids[id] ?? randomUUID()).split(' ');
  return (await callers[role].request(method, path)).status;
}

test('every route has a rule, and declares the same', () => {
  expect(routes.length).toBeGreaterThan(80);
  const declared = ({ operation }) => operation['x-allow']?.filter((role) => role !== 'admin').sort();
  expect(routes.map((route) => [route.name, declared(route)])).toEqual(
    routes.map(({ name, allowed = ['no rule'] }) => [name, allowed.toSorted()]),
  );
});

test('every route turns away each caller that it is not for', async () => {
  const breaches = [];
  for (const route of routes.filter(({ allowed }) => !allowed.includes('anyone'))) {
    const roles = Object.keys(callers).filter((role) => !isFor(route, role));
    // An operator must be refused for their role, and not merely for naming another producer.
    const idsOf = (role) => (isOperator(role) ? { ...own, producerId: 'admin' } : own);
    const statuses = await Promise.all(roles.map((role) => statusOf(role, route, idsOf(role))));
    for (const [index, role] of roles.entries()) {
      if (statuses[index] !== (WITHOUT_CREDENTIALS.includes(role) ? 401 : 403))
        breaches.push(`${route.name}: ${role} got ${statuses[index]}`);
    }
  }
  expect(breaches).toEqual([]);
});

test('a viewer is let in to what they may read, and no response holds a credential', async () => {
  const ids = { ...own, operatorId: callers.viewer.id };
  const reads = routes.filter(({ name, allowed }) => allowed.includes('viewer') && name.startsWith('GET'));
  const breaches = [];
  for (const { name } of reads) {
    const { status, text } = await callers.viewer.get(
      name.slice(4).replace(/\{(\w+)\}/g, (_, id) => ids[id] ?? randomUUID()),
    );
    const holdsCredential =
      text.includes(callers.producer.secret) ||
      /tocsin(op)?_[\w-]{43}|\/unsubscribe\/[\w.-]{30}|"secret"/.test(text);
    if (status === 401 || status === 403 || holdsCredential) breaches.push(`${name}: ${status} ${text}`);
  }
  expect(reads.length).toBeGreaterThan(40);
  expect(breaches).toEqual([]);
});

test('a sender cannot post as another producer', async () => {
  const posts = routes.filter(
    ({ name, allowed }) => allowed.includes('sender') && /^POST .*\{producerId\}/.test(name),
  );
  const statuses = await Promise.all(posts.map((route) => statusOf('sender', route, own)));
  expect(new Set(statuses)).toEqual(new Set([403]));
});

test('a trusted network is let in to the six routes of system notifications, and to no other of the admin', async () => {
  const opened = [];
  for (const route of routes.filter(({ name }) => name.includes(' /admin'))) {
    if (![401, 403].includes(await statusOf('trusted', route, own))) opened.push(route.name);
  }
  expect(opened.sort()).toEqual([
    'DELETE /admin/system/{uuid}',
    'GET /admin/system',
    'GET /admin/system-types',
    'GET /admin/system/{uuid}',
    'POST /admin/system/{uuid}',
    'PUT /admin/system',
  ]);
});

describe.each([
  ['consumer', 'consumerId'],
  ['producer', 'producerId'],
])('a %s', (role, ownId) => {
  const theirs = () =>
    routes.filter(({ name, allowed }) => allowed.includes(role) && name.includes(`{${ownId}}`));

  test("is turned away from another's path", async () => {
    const statuses = await Promise.all(theirs().map((route) => statusOf(role, route, strangers)));
    expect(new Set(statuses)).toEqual(new Set([403]));
  });

  test("does not find another's things under their own path", async () => {
    const nested = theirs().filter(
      ({ name }) => /^(GET|DELETE) .*\{.*\{/.test(name) && !/explain/.test(name),
    );
    const found = [];
    for (const route of nested) {
      const { status, text } = await callers[role].request(
        ...route.name
          .replace(/\{(\w+)\}/g, (_, id) => (id === ownId ? own : strangers)[id] ?? randomUUID())
          .split(' '),
      );
      if (status !== 404 && text !== '[]') found.push(`${route.name}: ${status}`);
    }
    expect(nested.length).toBeGreaterThan(3);
    expect(found).toEqual([]);
  });

  test('is let in to their own', async () => {
    for (const route of theirs().filter(({ name }) => name.startsWith('GET'))) {
      expect([route.name, await statusOf(role, route, own)]).not.toEqual([route.name, 403]);
    }
  });
});

test("a consumer cannot change another's subscription through their own path", async () => {
  const path = `/consumers/${own.consumerId}/subscriptions/${strangers.subscriptionId}`;
  const before = await tocsin.admin.read(`/subscriptions/${strangers.subscriptionId}`);
  expect(await callers.consumer.put(path, { topic: before.topic, enabled: false })).toBeRefused(404);
  expect(await callers.consumer.put(`${path}/enabled=false`)).toBeRefused(404);
  expect(await callers.consumer.put(`${path}/channelTypes`, '[SMS]')).toBeRefused(404);
  expect(await tocsin.admin.read(`/subscriptions/${strangers.subscriptionId}`)).toEqual(before);
});

test('every route is described, under an id of its own', () => {
  const ids = routes.map(({ operation }) => operation.operationId);
  expect(ids.filter((id, index) => ids.indexOf(id) < index)).toEqual([]);
  expect(routes.filter(({ operation }) => !operation.summary).map(({ name }) => name)).toEqual([]);
});
