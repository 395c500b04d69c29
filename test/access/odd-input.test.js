const { once } = require('node:events');
const { createServer } = require('node:http');
const fc = require('fast-check');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');

const TOPIC = 'http://www.foodie-project.eu/topic/meteorological-alert';
const TRIES_PER_ROUTE = Number(process.env.ODD_TRIES ?? 20);

const ODD_TEXTS = [
  ...[
    '',
    ' ',
    '\0',
    '\ud800',
    '\r\n',
    "'; --",
    '%',
    '\\',
    '<a>',
    '{{',
    '__proto__',
    'constructor',
    '😀'.repeat(300),
  ],
  ...[
    '-1',
    '0',
    '1.5',
    '1e999',
    '9'.repeat(30),
    '2147483648',
    'NaN',
    'null',
    'true',
    '[',
    '[]',
    'a,b',
    'x'.repeat(5000),
  ],
  ...[
    '0000-01-01T00:00:00Z',
    '9999-12-31T23:59:59-23:59',
    '+275760-09-13T00:00:00Z',
    '2030-02-30',
    '0'.repeat(32),
  ],
];
const ODD_VALUES = [
  ...ODD_TEXTS,
  null,
  true,
  -1,
  0,
  0.5,
  2 ** 31,
  1e308,
  [],
  [null],
  [[]],
  ['a', 1],
  {},
  { toString: 1 },
  { constructor: {} },
];

// Whatever the examples make Tocsin call must stay on this machine.
const elsewhere = createServer((_, response) => response.writeHead(404).end());
const elsewhereUrl = () => `http://127.0.0.1:${elsewhere.address().port}`;
const tocsin = useTocsin(async () => {
  await once(elsewhere.listen(0, '127.0.0.1'), 'listening');
  return { X_BASE_URL: elsewhereUrl(), FACEBOOK_BASE_URL: elsewhereUrl(), OUTBOUND_ALLOW: '127.0.0.1' };
});
afterAll(() => once(elsewhere.close(), 'close'));

/** A body made from the OpenAPI document's examples. */
function exampleOf(schema, schemas) {
  if (schema.example !== undefined) return schema.example;
  const referred = schema.$ref ?? schema.allOf?.[0].$ref;
  if (referred) return exampleOf(schemas[referred.split('/').at(-1)], schemas);
  if (schema.items) return [exampleOf(schema.items, schemas)];
  if (!schema.properties) return schema.enum?.[0];
  return Object.fromEntries(
    Object.entries(schema.properties).map(([name, one]) => [name, exampleOf(one, schemas)]),
  );
}

function placesIn(value, path = []) {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [path, ...children.flatMap(([key, child]) => placesIn(child, [...path, key]))];
}

function replaced(value, [key, ...rest], odd) {
  if (key === undefined) return odd;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: replaced(value[key], rest, odd),
  });
}

async function realIds() {
  const consumer = await tocsin.subscriber(TOPIC);
  const notificationId = await tocsin.alert(TOPIC);
  const { ident } = await tocsin.admin.ok('POST', '/notifications', { message: 'Gas leak' });
  return {
    consumerId: consumer.id,
    user: consumer.username,
    userid: consumer.username,
    subscriptionId: consumer.subscription.id,
    producerId: (await tocsin.defaultProducer).id,
    notificationId,
    deliveryId: (await tocsin.deliveriesOf(notificationId))[0].id,
    topic: encodeURIComponent(await tocsin.topic()),
    incidentId: ident,
  };
}

/** A request that is right but for one odd value, in its path, query or body. */
function oddRequests(template, { parameters = [], requestBody }, ids, schemas) {
  const content = Object.values(requestBody?.content ?? {}).find(({ schema }) => schema?.format !== 'binary');
  const example = content && (content.example ?? exampleOf(content.schema ?? {}, schemas));
  const local = JSON.stringify(example)?.replace(/https?:\/\/(?!www\.foodie)[\w.-]+/g, elsewhereUrl());
  const given = (place) => parameters.filter((parameter) => parameter.in === place);
  const right = {
    path: Object.fromEntries(given('path').map(({ name }) => [name, ids[name] ?? 'x'])),
    query: Object.fromEntries(
      given('query').map(({ name }) => [name, name.startsWith('user') ? ids[name] : undefined]),
    ),
    body: local && JSON.parse(local),
  };
  const places = placesIn(right).filter(([part, name]) => part === 'body' || name !== undefined);
  const escaped = (text) => encodeURIComponent(text.toWellFormed());
  return fc
    .tuple(fc.constantFrom(...places), fc.constantFrom(...ODD_VALUES), fc.constantFrom(...ODD_TEXTS))
    .map(([place, value, text]) => {
      const { path, query, body } = replaced(right, place, place[0] === 'body' ? value : escaped(text));
      const pairs = Object.entries(query).filter(([, one]) => one !== undefined);
      const url = `${template.replace(/\{(\w+)\}/g, (_, name) => path[name])}?${pairs.map((pair) => pair.join('=')).join('&')}`;
      return { url, body: typeof body === 'string' && place.length > 1 ? body : JSON.stringify(body) };
    });
}

test('no odd value in any path, query or body of any route gives a 5xx, or stops a fan-out', async () => {
  const { paths, components } = await tocsin.anonymous.read('/docs-json');
  const ids = await realIds();
  const routes = Object.entries(paths)
    .flatMap(([template, item]) =>
      Object.entries(item).map(([method, operation]) => ({
        template,
        method: method.toUpperCase(),
        operation,
      })),
    )
    // Deletes go last, the narrowest first, so that the other routes find something to work on.
    .sort(
      (a, b) => (a.method === 'DELETE') - (b.method === 'DELETE') || b.template.length - a.template.length,
    );

  const faults = [];
  let accepted = 0;
  for (const [index, { template, method, operation }] of routes.entries()) {
    if (method === 'DELETE' && routes[index - 1].method !== 'DELETE') {
      await eventually(
        async () =>
          (await tocsin.sql('SELECT FROM notification WHERE fanned_out_at IS NULL AND send_at IS NULL'))
            .length === 0,
      );
    }
    const requests = fc.sample(fc.noBias(oddRequests(template, operation, ids, components.schemas)), {
      seed: index,
      numRuns: TRIES_PER_ROUTE,
    });
    const distinct = new Map(
      requests.map(({ url, body }) => [url + (method === 'GET' ? '' : body), { url, body }]),
    );
    await Promise.all(
      [...distinct.values()].map(async ({ url, body }) => {
        const headers = { Authorization: `Bearer ${tocsin.environment.ADMIN_TOKEN}` };
        const response = await fetch(tocsin.url + url, {
          method,
          headers,
          body: method === 'GET' ? undefined : body,
          redirect: 'manual',
        });
        // A stream would never end.
        await (/event-stream/.test(response.headers.get('content-type'))
          ? response.body.cancel()
          : response.arrayBuffer());
        if (response.status >= 500) faults.push(`${method} ${url.slice(0, 200)} ${body?.slice(0, 400)}`);
        if (response.ok) accepted++;
      }),
    );
  }
  expect(faults).toEqual([]);
  expect(accepted).toBeGreaterThan(routes.length);
}, 200_000);
