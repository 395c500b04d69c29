const { eventually } = require('../support/eventually');
const { code, point, within } = require('../support/shapes');

const VALENCIA = { geometry: point(-0.38, 39.47) };

module.exports = (tocsin) => {
  let producer, topic;
  const request = (areas) => ({ notification: { topic, infoElements: [{ areas }] } });
  const about = ({ warnings }) => warnings.filter((warning) => warning.includes('may be left out'));
  const preview = async (...areas) =>
    about(await producer.ok('POST', `/producers/${producer.id}/audience`, request(areas)));
  const setsWith = async (flag) =>
    (await tocsin.anonymous.read('/capabilities/geocodeTypes'))
      .filter((set) => set[flag])
      .map(({ type }) => type)
      .sort();
  const importCode = (type, id) =>
    tocsin.admin.ok('PUT', `/admin/geocodes/${type}`, {
      type: 'FeatureCollection',
      features: [{ type: 'Feature', id, properties: {}, ...VALENCIA }],
    });

  test('sets without shapes are marked, and are of use to a sender once somebody subscribes to a region', async () => {
    [producer, topic] = [await tocsin.producer({ scopes: ['notify', 'incidents'] }), await tocsin.topic()];
    expect(await setsWith('usableInAlerts')).toEqual(['ISO2', 'ISO3', 'SAME']);
    await tocsin.subscriber(topic, within(code('HASC1', 'ES.VC'), code('HASC2', 'es.vc.va')));
    expect(await setsWith('usableInAlerts')).toEqual(['HASC1', 'HASC2', 'ISO2', 'ISO3', 'SAME']);
    expect(await setsWith('hasShapes')).toEqual(['ISO2', 'ISO3', 'SAME']);
  });

  test('the producer of an alert with a point is told how many, wherever it publishes', async () => {
    await tocsin.subscriber(topic, within(code('HASC1', 'ES.VC')));
    await tocsin.subscriber(topic, { ...within(code('HASC1', 'ES.CT')), enabled: false });
    await tocsin.subscriber(topic, within({ ...code('HASC1', 'ES.AN'), geometry: point(-5, 37) }));
    await tocsin.subscriber(topic, within(code('ISO2', 'ES')));
    await tocsin.subscriber(await tocsin.topic(), within(code('HASC1', 'ES.GA')));

    const warning = expect.stringContaining(
      '2 subscribers may be left out, since their codes have no registered shape (HASC1 ES.VC, HASC2 ES.VC.VA)',
    );
    expect(await preview(VALENCIA)).toEqual([warning]);
    expect(about(await producer.ok('POST', '/producers/notify', request([VALENCIA])))).toEqual([warning]);
    const incident = { message: 'Flood', ...request([VALENCIA]).notification };
    expect(about(await producer.ok('POST', '/notifications', incident))).toEqual([warning]);
  });

  test.each([
    ['their code beside the point', 0, [VALENCIA, code('HASC1', 'ES.VC')]],
    ['their country beside the point', 0, [VALENCIA, code('ISO3', 'ESP')]],
    ['only another region', 0, [code('HASC1', 'ES.CT')]],
    ['a point within another region', 0, [{ ...code('HASC1', 'ES.CT'), geometry: point(2, 41.5) }]],
    [
      'a point and another region under one name',
      0,
      [{ geometry: point(2, 41.5) }, code('HASC1', 'ES.CT')].map((area) => ({ ...area, name: 'North' })),
    ],
    ['another region, and a point apart from it', 1, [code('HASC1', 'ES.CT'), VALENCIA]],
  ])('an alert with %s gets %i such warnings', async (_, count, areas) => {
    expect(await preview(...areas)).toHaveLength(count);
  });

  test("the warning ends with the import of the shapes, and never gives a parcel's code", async () => {
    await importCode('PARCEL', '46-1');
    expect(await preview(code('PARCEL', '46-1'))).toEqual([expect.stringContaining('2 subscribers')]);
    await importCode('HASC1', 'ES.VC');
    await importCode('HASC2', 'ES.VC.VA');
    expect(await preview(VALENCIA)).toEqual([]);
    expect(await setsWith('hasShapes')).toEqual(['HASC1', 'HASC2', 'ISO2', 'ISO3', 'PARCEL', 'SAME']);

    await tocsin.subscriber(topic, within(code('PARCEL', '46-2')));
    expect(await preview(VALENCIA)).toEqual([expect.stringMatching(/ 1 subscriber may .*\(PARCEL\)/)]);
  });

  test('a set that is imported with no shapes is of use to a sender once somebody subscribes to it', async () => {
    await tocsin.admin.ok('PUT', '/admin/geocodes/WARD', { type: 'FeatureCollection', features: [] });
    expect(await setsWith('usableInAlerts')).not.toContain('WARD');
    await tocsin.subscriber(await tocsin.topic(), within(code('ward', 'n1')));
    expect(await setsWith('usableInAlerts')).toContain('WARD');
  });

  test('a code is still found among more than can be searched at each publication', async () => {
    topic = await tocsin.topic();
    const parcels = Array.from({ length: 2000 }, (_, index) => code('PARCEL', `46-${index + 2}`));
    await tocsin.subscriber(await tocsin.topic(), within(...parcels));
    await tocsin.subscriber(topic, within(code('PARCEL', '99-9')));
    expect(await eventually(async () => (await preview(VALENCIA))[0])).toContain('1 subscriber');
  });
};
