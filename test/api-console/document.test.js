const { useTocsin } = require('../support/suite');
// Generated clients name their methods after these.
const RELEASED_IDS = require('./released-operation-ids.json');

const tocsin = useTocsin();
let tags, operations;

beforeAll(async () => {
  const document = await tocsin.anonymous.read('/docs-json');
  tags = document.tags;
  operations = Object.fromEntries(
    Object.entries(document.paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => [`${method.toUpperCase()} ${path}`, operation]),
    ),
  );
});

const routesWhere = (holds) => Object.keys(operations).filter((route) => holds(operations[route]));

test('every released route keeps its operation id', () => {
  const ids = Object.keys(RELEASED_IDS).map((route) => [route, operations[route]?.operationId]);
  expect(Object.fromEntries(ids)).toEqual(RELEASED_IDS);
});

test('every route is in one described section, and no section is empty', () => {
  const used = new Set(Object.values(operations).map((operation) => [...new Set(operation.tags)].join()));
  expect(used).toEqual(new Set(tags.filter(({ description }) => description).map(({ name }) => name)));
});

test('publishing is first, and the older systems come just before bulk deletion', () => {
  const names = tags.map(({ name }) => name);
  expect([names[0], ...names.slice(-6)]).toEqual([
    'Publishing',
    'Inbox',
    'System notifications',
    'Incidents',
    'Push',
    'FOODIE paths',
    'Bulk deletion',
  ]);
});

test('the routes that delete in bulk are in the last section, and each has a question', () => {
  const last = routesWhere((operation) => operation.tags.includes(tags.at(-1).name));
  expect(last.toSorted()).toEqual([
    'DELETE /admin/consumers',
    'DELETE /admin/consumers/subscriptions',
    'DELETE /admin/deliveries',
    'DELETE /admin/geocodes/{type}',
    'DELETE /admin/notifications',
    'DELETE /consumers/{consumerId}/addresses',
    'DELETE /consumers/{consumerId}/subscriptions',
    'DELETE /consumers/{consumerId}/tokens',
    'DELETE /delete-all',
    'DELETE /notification-broker/v1.0/notifications/consumer',
    'DELETE /notification-broker/v1.0/notifications/producer',
    'DELETE /subscriptions',
    'DELETE /system/delete-all',
  ]);
  expect(routesWhere((operation) => operation['x-confirm'])).toEqual(last);
});

test('each upload offers a file first, and still its released media types', () => {
  const FILE = 'application/octet-stream';
  const uploads = routesWhere(({ requestBody }) => requestBody?.content[FILE]);
  const mediaTypes = uploads.map((route) => [route, Object.keys(operations[route].requestBody.content)]);
  expect(Object.fromEntries(mediaTypes)).toEqual({
    'POST /admin/consumers': [FILE, 'application/json', 'application/x-ndjson', 'text/csv'],
    'PUT /admin/geocodes/{type}': [FILE, 'application/json'],
    'PUT /admin/geocodes/{type}/aliases': [FILE, 'text/csv'],
    'POST /areas/convert': [FILE, 'text/plain'],
    'POST /producers/{producerId}/cap': [FILE, 'application/cap+xml'],
    'POST /producers/{producerId}/cap/audience': [FILE, 'application/cap+xml'],
    'POST /channels/email/bounces': [FILE, 'message/rfc822'],
  });
});
