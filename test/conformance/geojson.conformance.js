const { readdirSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { useTocsin } = require('../support/suite');

const FOLDER = join(process.env.TOCSIN_DATA, 'geo/conformance');

// By file name: why it is taken, or the words with which it must be refused. The first that fits holds.
const VERDICTS = [
  [/null_geometry$(?<!geometrycollection_null_geometry)/, { refusal: 'could match nothing' }],
  [/empty_(features|geometries)$/, { refusal: 'could match nothing' }],
  [/feature_(properties_is_\w+|wrong_geometry_key)$/, { refusal: 'could match nothing' }],
  [/less_three_unique_nodes/, { refusal: 'three different positions' }],
  [/outside_lat_lon/, { refusal: 'outside -180 to 180' }],
  [/crs_defined/, { reason: 'its coordinates are converted' }],
  [/geometry_is_string|nullfeature|null_geometry/, { refusal: 'must be a GeoJSON object' }],
  [/features_is_object|no_features_member/, { refusal: 'must be a list of features' }],
  [/nulltype|type_lowercase|(unknown|missing|wrong_geometry)_type/, { refusal: 'type: must be Feature' }],
  [
    /data_type|geometry_(coordinates|depth|mislabeled)/,
    { refusal: /coordinates.*must be a (position|list)/ },
  ],
  [/unclosed/, { reason: 'the ring is closed, with a warning', warning: 'not closed' }],
  [/antimeridian/, { reason: 'the short way is taken, with a warning', warning: 'antimeridian' }],
  [/not_c?cw/, { reason: 'either winding is read' }],
  [/bbox|feature_id_type|no_properties/, { reason: 'bbox, id and properties are not used' }],
  [/[34]d_coordinates/, { reason: 'only longitude and latitude are used' }],
  [/intersect/, { reason: 'crossing rings fill by the even-odd rule' }],
  [/^(valid|problematic)_/, { reason: 'it is valid GeoJSON' }],
];

const files = readdirSync(FOLDER, { recursive: true })
  .filter((path) => path.endsWith('.geojson'))
  .map((path) => {
    const name = basename(path, '.geojson');
    return { name, path, ...VERDICTS.find(([pattern]) => pattern.test(name))?.[1] };
  });

const tocsin = useTocsin();

/** Subscribes with the file, and publishes it. */
async function offer(path) {
  const areas = [{ geometry: JSON.parse(readFileSync(join(FOLDER, path), 'utf8')) }];
  const [topic, consumer] = [await tocsin.topic(), await tocsin.consumer()];
  const notification = { topic, messageType: 'Storm', infoElements: [{ areas }] };
  return [
    await tocsin.admin.post(`/consumers/${consumer.id}/subscriptions`, { topic, restrictions: { areas } }),
    await (await tocsin.producer()).post('/producers/notify', { notification }),
  ];
}

test('every file has a verdict', () => {
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter(({ reason, refusal }) => !reason && !refusal)).toEqual([]);
});

test.each(files.filter(({ reason }) => reason))('$name is taken: $reason', async ({ path, warning }) => {
  const [subscribed, published] = await offer(path);
  expect([subscribed.status, published.status]).toEqual([201, 202]);
  expect(published.body.warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  expect((await tocsin.settled(published.body.id)).states).toEqual({ sent: 1 });
});

test.each(files.filter(({ refusal }) => refusal))('$name is refused: $refusal', async ({ path, refusal }) => {
  for (const response of await offer(path)) expect(response).toBeRefused(400, refusal);
});
