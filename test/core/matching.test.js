const { circle, code, codeSet, element, point, rectangle, within } = require('../support/shapes');
const { usernames, useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const VALENCIA = [-0.6, 39.4];
const drawn = (area, geometry) => ({ ...area, geometry });

beforeAll(async () => {
  const regions = codeSet([
    ['ES.VC', rectangle(-1.5, 38, 0.5, 40.7)],
    ['ES.CT', rectangle(0.5, 40.5, 3.3, 42.8)],
  ]);
  const parcels = codeSet([
    ['46-1', circle(VALENCIA, 0.01, 8)],
    ['46-2', circle([-0.58, 39.4], 0.01, 8)],
    ['split', point(10, 50)],
    ['split', point(12, 52)],
  ]);
  await tocsin.admin.ok('PUT', '/admin/geocodes/HASC1?codeProperty=code', regions);
  await tocsin.admin.ok('PUT', '/admin/geocodes/parcel?codeProperty=code', parcels);
});

/** Sending, the audience preview and explain must all agree. */
async function reasonFor(terms, infoElements, topicFields) {
  const topic = await tocsin.topic(topicFields);
  const grower = await tocsin.subscriber(topic, terms);
  const notification = { topic, messageType: 'Storm', infoElements };
  const preview = await tocsin.admin.ok('POST', '/producers/any/audience', { notification });
  const id = await tocsin.alert(topic, notification);
  const { matched, reason } = await tocsin.admin.read(`/consumers/${grower.id}/explain/${id}`);
  expect(tocsin.smtp.recipientsOf(id)).toEqual(matched ? [grower.username] : []);
  expect(preview).toMatchObject({ matched: Number(matched), channels: matched ? { EMAIL: 1 } : {} });
  return reason;
}

const SQUARE = rectangle(0, 0, 4, 4);
const HOLED = { type: 'Polygon', coordinates: [...SQUARE.coordinates, ...rectangle(1, 1, 3, 3).coordinates] };
const line = (...numbers) => numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]]));
const BOW_TIE = { type: 'Polygon', coordinates: [line(0, 0, 2, 2, 2, 0, 0, 2, 0, 0)] };
const PACIFIC = { type: 'Polygon', coordinates: [line(170, -10, -170, -10, -170, 10, 170, 10, 170, -10)] };

test.each([
  ['a point in a polygon', point(1, 1), SQUARE, true],
  ['a point on its edge', point(4, 2), SQUARE, true],
  ['a point in its hole', point(2, 2), HOLED, false],
  ['a field around a small alert', SQUARE, rectangle(1, 1, 2, 2), true],
  ['one of several points', { type: 'MultiPoint', coordinates: line(9, 9, 1, 1) }, SQUARE, true],
  ['a line through it', { type: 'LineString', coordinates: line(-1, 2, 5, 2) }, SQUARE, true],
  ['lines past its corner', { type: 'MultiLineString', coordinates: [line(3, 6, 6, 3)] }, SQUARE, false],
  [
    'the second polygon',
    { type: 'MultiPolygon', coordinates: [PACIFIC.coordinates, SQUARE.coordinates] },
    point(1, 1),
    true,
  ],
  ['a collection', { type: 'GeometryCollection', geometries: [point(9, 9), point(1, 1)] }, SQUARE, true],
  ['a feature with heights', { type: 'Feature', geometry: point(1, 1, 250) }, SQUARE, true],
  ['a wing of a self-crossing ring', point(1.8, 1), BOW_TIE, true],
  ['the gap between its wings', point(1, 1.8), BOW_TIE, false],
  ['an island across the antimeridian', point(-175, 0), PACIFIC, true],
  ['the long way round', point(0, 0), PACIFIC, false],
  ['the whole world', point(0, 0), rectangle(-180, -90, 180, 90), true],
  ['two spellings of a country', code('ISO3', 'esp'), code('ISO2', 'ES'), true],
  ['neighbouring countries', code('ISO2', 'FR'), code('ISO2', 'ES'), false],
  ['neighbouring regions', code('HASC1', 'ES.CT'), code('HASC1', 'ES.VC'), false],
  ['a province in a country', code('HASC2', 'ES.VC.AL'), code('ISO2', 'ES'), true],
  ['a country around a province', code('ISO2', 'ES'), code('HASC2', 'ES.VC.AL'), true],
  ['a point in a built-in country', point(...VALENCIA), code('ISO2', 'ES'), true],
  ['a country under a drawn alert', code('ISO2', 'CZ'), circle([15, 50], 0.1, 12), true],
  [
    'a polygon beside its country code',
    point(-3.7, 40.4),
    drawn(code('ISO2', 'ES'), circle(VALENCIA, 0.1, 8)),
    false,
  ],
  [
    'a region that the polygon misses',
    code('HASC1', 'ES.CT'),
    drawn(code('ISO2', 'ES'), circle(VALENCIA, 0.1, 8)),
    false,
  ],
  [
    'a region with no shape',
    code('HASC1', 'ES.AN'),
    drawn(code('ISO2', 'ES'), circle(VALENCIA, 0.1, 8)),
    true,
  ],
  ['a parcel id in a region', code('PARCEL', '46-1'), code('HASC1', 'ES.VC'), true],
  ['a parcel id in another region', code('PARCEL', '46-1'), code('HASC1', 'ES.CT'), false],
  ['adjoining parcels', code('PARCEL', '46-1'), code('PARCEL', '46-2'), false],
  ['the second part of a joined code', code('PARCEL', 'split'), rectangle(11.9, 51.9, 12.1, 52.1), true],
  ['the land between its parts', code('PARCEL', 'split'), rectangle(10.9, 50.9, 11.1, 51.1), false],
])('areas: %s', async (_, subscribed, alerted, isTold) => {
  expect(await reasonFor(within(subscribed), [element({}, alerted)])).toBe(isTold ? 'matched' : 'area');
});

test('one and the same element must satisfy the expression and touch an area', async () => {
  const terms = { restrictions: { ...within(point(1, 1)).restrictions, expression: 'windSpeed > 50' } };
  const elements = [element({ windSpeed: 10 }, SQUARE), element({ windSpeed: 90 }, rectangle(8, 8, 9, 9))];
  expect(await reasonFor(terms, elements)).toBe('different-elements');
});

test('a subscription with areas never matches an element without any', async () => {
  expect(await reasonFor(within(SQUARE), [element({ windSpeed: 90 })])).toBe('area');
});

test('a missing parameter takes its default, and without one stays unknown under negation', async () => {
  const terms = { restrictions: { expression: '!(windSpeed > 50)' } };
  const parameterDescriptors = [{ name: 'windSpeed', type: 'Double', defaultValue: 0 }];
  expect(await reasonFor(terms, [])).toBe('expression');
  expect(await reasonFor(terms, [], { parameterDescriptors })).toBe('matched');
});

test('a disabled subscription and one for another message type are passed by', async () => {
  const featureDescriptors = [{ name: 'messageType', type: 'String' }];
  const topicFeatures = [{ name: 'messageType', value: 'Flood' }];
  expect(await reasonFor({ enabled: false }, [])).toBe('disabled');
  expect(await reasonFor({ topicFeatures }, [], { featureDescriptors })).toBe('message-type');
});

test('explain knows who was not subscribed at the time', async () => {
  const topic = await tocsin.topic();
  const id = await tocsin.alert(topic);
  const reasonOf = async (person) =>
    (await tocsin.admin.read(`/consumers/${person.id}/explain/${id}`)).reason;
  expect(await reasonOf(await tocsin.consumer())).toBe('not-subscribed');
  expect(await reasonOf(await tocsin.subscriber(topic))).toBe('subscribed-later');
});

test('a code with no shape is warned about, and matches once its set is imported', async () => {
  const topic = await tocsin.topic();
  await tocsin.admin.ok('PUT', '/admin/geocodes/FIELD?codeProperty=code', codeSet([['a', point(9, 9)]]));
  const grower = await tocsin.subscriber(topic, within(code('FIELD', 'b')));
  expect(grower.subscription.warnings).toEqual([expect.stringContaining('no registered shape')]);

  await tocsin.admin.ok('PUT', '/admin/geocodes/FIELD?codeProperty=code', codeSet([['b', point(1, 1)]]));
  const id = await tocsin.alert(topic, { infoElements: [element({}, SQUARE)] });

  expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(grower));
  expect(await tocsin.admin.delete('/admin/geocodes/FIELD')).toBeRefused(409, 'subscribe');
});

test('a code set with one broken feature is refused whole', async () => {
  const file = codeSet([
    ['a', point(1, 1)],
    ['b', point(725000, 4372000)],
  ]);
  const response = await tocsin.admin.put('/admin/geocodes/UTM?codeProperty=code', file);
  expect(response).toBeRefused(400, /features\[1\].*projected/);
  const types = await tocsin.anonymous.read('/capabilities/geocodeTypes');
  expect(types.map(({ type }) => type)).not.toContain('UTM');
});

test('a shape of 100,000 vertices and a 10 MB attachment are taken', async () => {
  const topic = await tocsin.topic();
  const inside = await tocsin.subscriber(topic, within(point(0.7, 0.7)));
  await tocsin.subscriber(topic, within(point(0.71, 0.71)));
  const content = Buffer.alloc(10_000_000, 'map').toString('base64');
  const resources = [{ filename: 'map.bin', mediaType: 'application/octet-stream', content }];

  const id = await tocsin.alert(topic, {
    infoElements: [{ ...element({}, circle([0, 0], 1, 100_000)), resources }],
  });

  expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(inside));
  expect(tocsin.smtp.of(id)[0].attachments[0].size).toBe(10_000_000);
});

test.each([
  [point(39.4, 120), 'longitude comes first'],
  [point(725000, 4372000), 'projected'],
  [{ ...point(1, 1), crs: { type: 'name', properties: { name: 'EPSG:25830' } } }, 'EPSG:4326'],
  [{ type: 'Polygon', coordinates: line(0, 0, 1, 1, 1, 0) }, 'must be a position'],
  [{ type: 'Polygon', coordinates: [line(0, 0, 1, 1, 0, 0)] }, 'three different positions'],
  [{ type: 'Circle', coordinates: [0, 0] }, 'Circle'],
  [{ type: 'FeatureCollection', features: [] }, 'could match nothing'],
])('the geometry %j is refused with its cause', async (geometry, cause) => {
  const { id } = await tocsin.consumer();
  const terms = { topic: await tocsin.topic(), ...within(geometry) };
  const response = await tocsin.admin.post(`/consumers/${id}/subscriptions`, terms);
  expect(response).toBeRefused(400, cause);
  expect(response.body.errors[0].path).toContain('restrictions.areas[0].geometry');
});

describe('text is compared without case', () => {
  const LEVEL = {
    name: 'level',
    type: 'CodeList',
    validValues: ['Minor', 'Severe'],
    valueLabels: { severe: { en: 'Very bad' } },
  };
  const parameterDescriptors = [{ name: 'crop', type: 'String' }, LEVEL];
  const wanting = (value) => ({ topicFeatures: [{ name: 'MESSAGETYPE', value }] });

  test('in a filter, in the names and valid values of parameters, and in the message type that is wanted', async () => {
    const featureDescriptors = [{ name: 'messageType', type: 'String' }];
    const terms = {
      restrictions: { expression: 'crop == “Olive” And LEVEL ≥ "severe"' },
      ...wanting('STORM '),
    };
    const elements = [element({ Crop: ' olive', level: 'SEVERE' })];
    expect(await reasonFor(terms, elements, { parameterDescriptors, featureDescriptors })).toBe('matched');
    expect(tocsin.smtp.mails.at(-1).text).toContain('Very bad');
  });

  test('unless the topic declares two message types that differ only so', async () => {
    const featureDescriptors = [{ name: 'messageType', type: 'CodeList', validValues: ['Storm', 'STORM'] }];
    expect(await reasonFor(wanting('STORM'), [], { featureDescriptors })).toBe('message-type');
  });

  test("and a topic's change cannot give such a filter another meaning", async () => {
    const name = await tocsin.topic();
    await tocsin.subscriber(name, { restrictions: { expression: 'windspeed > 50' } });
    const wind = { name: 'windSpeed', type: 'Double', unit: 'km/h' };
    const change = (...parameterDescriptors) =>
      tocsin.admin.put(`/admin/topics/${encodeURIComponent(name)}`, { name, parameterDescriptors });
    expect(await change({ ...wind, unit: 'm/s' })).toBeRefused(409, /unit must stay/);
    expect(await change(wind, { ...wind, name: 'windspeed' })).toBeRefused(409, /in place of windSpeed/);
  });
});
