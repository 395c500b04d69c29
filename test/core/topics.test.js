const { element } = require('../support/shapes');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin();

test('capabilities list languages, code sets, channels and the built-in topics, at both roots', async () => {
  const all = await tocsin.anonymous.read('/notification-broker/v1.0/capabilities');
  expect(all.isoLanguageCodeDescriptors.map(({ iso639_2_code }) => iso639_2_code)).toEqual([
    'ENG',
    'CES',
    'SPA',
    'DEU',
  ]);
  expect(all.geocodeTypeDescriptors.map(({ type }) => type).slice(0, 4)).toEqual([
    'ISO2',
    'HASC2',
    'ISO3',
    'HASC1',
  ]);
  expect(all.channelTypeDescriptors.slice(0, 3)).toMatchObject([
    { type: 'SMS', hasProvider: false },
    { type: 'EMAIL', hasProvider: true },
    { type: 'FAX' },
  ]);
  expect(all.topicDescriptors[0]).toMatchObject({
    name: 'http://www.foodie-project.eu/topic/meteorological-alert',
    parameterDescriptors: [
      { name: 'windSpeed', type: 'java.lang.Double', unit: 'km/h' },
      { unit: 'degrees' },
    ],
  });
  expect(all.geocodeTypeDescriptors.map(({ type }) => type)).toEqual([
    'ISO2',
    'HASC2',
    'ISO3',
    'HASC1',
    'SAME',
  ]);
  for (const [path, part] of Object.entries({
    languageCode: 'isoLanguageCodeDescriptors',
    languageCodes: 'isoLanguageCodeDescriptors',
    isoLanguageCodes: 'isoLanguageCodeDescriptors',
    geocodeTypes: 'geocodeTypeDescriptors',
    channelTypes: 'channelTypeDescriptors',
    topicDescriptors: 'topicDescriptors',
  })) {
    expect(await tocsin.anonymous.read(`/capabilities/${path}`)).toEqual(all[part]);
  }
});

describe('publishing holds values to their descriptors', () => {
  let topic;
  beforeAll(async () => {
    topic = await tocsin.topic({
      parameterDescriptors: [
        { name: 'level', type: 'java.lang.Integer', required: true, minimumValue: 1, maximumValue: 5 },
        { name: 'count', type: 'Long', defaultValue: 7 },
        { name: 'share', type: 'Float' },
        { name: 'depth', type: 'Double' },
        { name: 'river', type: 'String', validValues: ['Turia'] },
        { name: 'rising', type: 'Boolean' },
        { name: 'peak', type: 'Date', minimumValue: '2020-01-01' },
        { name: 'colour', type: 'CodeList', validValues: ['yellow', 'red'] },
      ],
    });
  });
  const publish = (values) =>
    tocsin.admin.post('/producers/any/notify', {
      notification: { topic, messageType: 'Flood', infoElements: [element(values)] },
    });

  test('every type is taken, and a default is filled in', async () => {
    const values = {
      level: 5,
      share: 0.5,
      depth: 1e9,
      river: 'Turia',
      rising: true,
      peak: '2030-01-15',
      colour: 'red',
    };
    const { headers } = await publish(values);
    const { infoElements } = await tocsin.admin.read(headers.location);
    expect(infoElements[0].parameters).toEqual(element({ ...values, count: 7 }).parameters);
  });

  test.each([
    [{}, 'level is required'],
    [{ level: 0 }, 'minimum 1'],
    [{ level: 6 }, 'maximum 5'],
    [{ level: 1.5 }, 'whole number'],
    [{ level: 1, count: 2 ** 60 }, 'count must be a whole number'],
    [{ level: 1, share: 1e39 }, 'share must be a number within'],
    [{ level: 1, depth: '3' }, 'depth must be a number'],
    [{ level: 1, river: 'Ebro' }, 'river must be one of'],
    [{ level: 1, rising: 'yes' }, 'true or false'],
    [{ level: 1, peak: '2030-02-30' }, 'peak must be a day'],
    [{ level: 1, peak: '2019-12-31T23:00:00Z' }, 'minimum'],
    [{ level: 1, colour: 'green' }, 'colour must be one of'],
    [{ levle: 1 }, 'level is required'],
  ])('%j is refused', async (values, cause) => {
    expect(await publish(values)).toBeRefused(400, cause);
  });
});

test.each([
  [{ name: 'frost' }, 'must be a URL'],
  [{ parameterDescriptors: [{ name: 'a', type: 'Complex' }] }, 'parameterDescriptors[0].type'],
  [{ parameterDescriptors: [{ name: 'a', type: 'CodeList' }] }, 'validValues'],
  [
    { parameterDescriptors: [{ name: 'a', type: 'Double', maximumValue: 1, defaultValue: 2 }] },
    'defaultValue',
  ],
  [{ templates: [{ text: '{% if %}' }] }, 'templates[0].text'],
  [{ templates: [{ text: '{% include "package.json" %}' }] }, 'not valid Liquid'],
])('the topic %j is refused', async (fields, cause) => {
  const response = await tocsin.admin.post('/admin/topics', { name: 'https://example.org/bad', ...fields });
  expect(response).toBeRefused(400, cause);
});

test('a producer registers, changes, publishes to and deletes a topic that is only its own', async () => {
  const [owner, other] = [await tocsin.producer({ topics: [] }), await tocsin.producer({ topics: [] })];
  const name = 'https://example.org/own';
  const { status, body, headers } = await owner.post(`/producers/${owner.id}/topics`, { name });
  expect(status).toBe(201);
  expect(await other.post(`/producers/${other.id}/topics`, { name })).toBeRefused(409);
  expect(await other.delete(`/producers/${other.id}/topics/${body.id}`)).toBeRefused(404);
  expect(await other.read(`/producers/${other.id}/topics`)).toEqual([]);

  await owner.ok('PUT', headers.location, { ...body, description: 'Frost' });
  expect(await tocsin.admin.read(`/admin/topics/${encodeURIComponent(name)}`)).toMatchObject({
    description: 'Frost',
  });
  const request = { notification: { topic: name, messageType: 'Frost' } };
  expect((await owner.post('/producers/notify', request)).status).toBe(202);
  expect(await other.post('/producers/notify', request)).toBeRefused(403);
  expect((await owner.delete(headers.location)).status).toBe(204);
});

test('a topic cannot change or go in a way that would make a subscriber miss alerts', async () => {
  const name = await tocsin.topic();
  await tocsin.subscriber(name, { restrictions: { expression: 'windSpeed > 50' } });
  const path = `/admin/topics/${encodeURIComponent(name)}`;
  const otherUnit = [{ name: 'windSpeed', type: 'Double', unit: 'm/s' }];
  expect(await tocsin.admin.put(path, { name })).toBeRefused(409, 'windSpeed');
  expect(await tocsin.admin.put(path, { name, parameterDescriptors: otherUnit })).toBeRefused(409, 'unit');
  expect(await tocsin.admin.delete(path)).toBeRefused(409, 'subscribe');
});

test.each(['9999-12-31T23:59:59-12:00', '2030-01-15T06:00', '2030-02-30T06:00Z'])(
  'the time %s is refused',
  async (expiresAt) => {
    const notification = { topic: await tocsin.topic(), messageType: 'Storm', expiresAt };
    expect(await tocsin.admin.post('/producers/any/notify', { notification })).toBeRefused(400, 'expiresAt');
  },
);

describe('subscribing the members to a topic', () => require('./enrolment.cases')(tocsin));
