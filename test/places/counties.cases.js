const { code, element, point, rectangle, within } = require('../support/shapes');
const { usernames } = require('../support/suite');
const { CAP_TOPIC, cap, info } = require('../cap/alerts');
const { features, geocodes, ring, scene } = require('./scene');

/** In Butler County, Alabama (001013), and in Crenshaw County (001041) to its east. */
const [GREENVILLE, GEORGIANA, LUVERNE] = [point(-86.62, 31.83), point(-86.74, 31.64), point(-86.26, 31.72)];

module.exports = (tocsin) => {
  const coded = (bySet) => ({ geocode: geocodes(bySet) });

  test('a county is known with no set-up, by any of its codes', async () => {
    const { warn } = await scene(tocsin, {
      butler: GREENVILLE,
      crenshaw: LUVERNE,
      adak: point(-176.66, 51.8),
      attu: point(172.95, 52.9),
      berlin: point(13.4, 52.5),
      valdez: point(-146.2, 61.2),
      hartford: point(-72.69, 41.76),
    });
    for (const [set, value, told] of [
      ['SAME', '001013', ['butler']],
      ['SAME', '401013', ['butler']],
      ['FIPS6', '001041', ['crenshaw']],
      ['UGC', 'ALC013', ['butler']],
      ['SAME', '001000', ['butler', 'crenshaw']],
      ['SAME', '002016', ['adak', 'attu']],
      ['SAME', '002063', ['valdez']],
      ['SAME', '009110', ['hartford']],
      ['SAME', '000000', ['butler', 'crenshaw', 'adak', 'attu', 'valdez', 'hartford']],
    ])
      expect([value, await warn(coded({ [set]: [value] }))]).toMatchObject([value, { told, warnings: [] }]);
    const atSea = await warn(coded({ SAME: ['077650'] }));
    expect(atSea).toMatchObject({ told: [], warnings: [expect.stringContaining('no registered shape')] });
  });

  test('a beach that the atlas cuts off is in its county, and the open sea is not', async () => {
    const { warn } = await scene(tocsin, { atlanticCity: point(-74.42, 39.364), atSea: point(-74.3, 39.3) });
    expect((await warn(coded({ SAME: ['034001'] }))).told).toEqual(['atlanticCity']);
  });

  test('someone in one county reads its name, and not the list', async () => {
    const { warn } = await scene(tocsin, { byPoint: GREENVILLE, byCode: code('SAME', '001013') });
    const { texts } = await warn({
      areaDesc: 'Butler, AL; Crenshaw, AL',
      ...coded({ SAME: ['001013', '001041'], UGC: ['ALC013', 'ALC041'] }),
    });
    for (const text of [texts.byPoint, texts.byCode]) {
      expect(text).toContain('Butler, AL');
      expect(text).not.toContain('Crenshaw');
    }
  });

  test('subscribers by a county are compared by code, and so a neighbour is not told', async () => {
    const issue = async (area) => {
      const xml = cap({ info: info({ area: { areaDesc: 'Butler', ...area } }) }).xml;
      const { body } = await tocsin.admin.post('/producers/agency/cap', xml);
      await tocsin.settled(body.id);
      return tocsin.smtp.recipientsOf(body.id);
    };
    const subscriber = (...geocode) => tocsin.subscriber(CAP_TOPIC, within(code(...geocode)));
    const inside = await Promise.all([
      subscriber('SAME', '001013'),
      subscriber('SAME', '001000'),
      subscriber('FIPS6', '001013'),
      subscriber('UGC', 'ALC013'),
    ]);
    const neighbours = await Promise.all([subscriber('SAME', '001041'), subscriber('UGC', 'ALC041')]);
    const butler = coded({ SAME: ['001013'], UGC: ['ALC013'] });
    expect(await issue(butler)).toEqual(usernames(...inside));
    expect(await issue(coded({ SAME: ['001013'], UGC: ['ALZ999'] }))).toEqual(usernames(...inside));
    expect(await issue({ polygon: ring(-86.7, 31.7, -86.2, 31.9), ...butler })).toEqual(usernames(...inside));
    expect(await issue(coded({ SAME: ['001000'] }))).toEqual(usernames(...inside, ...neighbours));
  });

  test('a polygon decides before zones, and zones before counties once all of them have shapes', async () => {
    const { warn } = await scene(tocsin, {
      north: GREENVILLE,
      south: GEORGIANA,
      east: LUVERNE,
      county: code('SAME', '001013'),
      nextCounty: code('SAME', '001041'),
    });
    const northern = coded({ SAME: ['001013'], UGC: ['ALZ901'] });
    expect((await warn(northern)).told).toEqual(['north', 'south', 'county']);

    const zone = (ZONE, ...box) => [{ STATE: 'AL', ZONE, NAME: `Zone ${ZONE}` }, rectangle(...box)];
    const path = `/admin/geocodes/UGC?codeFormat=${encodeURIComponent('{STATE}Z{ZONE}')}`;
    await tocsin.admin.ok('PUT', path, features(zone('901', -86.9, 31.75, -86.4, 31.95)));
    expect((await warn(northern)).told).toEqual(['north', 'county']);

    const both = coded({ SAME: ['001013', '001041'], UGC: ['ALZ901', 'ALZ902'] });
    expect((await warn(both)).told).toEqual(['north', 'south', 'east', 'county', 'nextCounty']);
    await tocsin.admin.ok('PUT', `${path}&add=true`, features(zone('902', -86.4, 31.6, -86.2, 31.95)));
    const finer = await warn(both);
    expect(finer.told).toEqual(['north', 'east', 'county', 'nextCounty']);
    expect(finer.texts.east).toContain('Zone 902');

    const drawn = await warn({ polygon: ring(-86.8, 31.6, -86.7, 31.7), ...northern });
    expect(drawn.told).toEqual(['south', 'county']);
    const [{ boxes }] = await tocsin.sql('SELECT boxes::text[] FROM notification WHERE id = $1', [drawn.id]);
    expect(boxes).toEqual(['(-86.7,31.7),(-86.8,31.6)']);

    const fire = { eventCode: { valueName: 'NationalWeatherService', value: 'FWW' } };
    expect((await warn(northern, fire)).told).toEqual(['north', 'south', 'county']);
  });

  test("an operator's own counties lie over the built-in ones, which come back", async () => {
    const { warn } = await scene(tocsin, { north: GREENVILLE, south: GEORGIANA, east: LUVERNE });
    const toldOf = async (bySet) => (await warn(coded(bySet))).told;
    const own = features([{ code: '001013' }, rectangle(-86.9, 31.75, -86.5, 31.95)]);
    await tocsin.admin.ok('PUT', '/admin/geocodes/SAME?codeProperty=code', own);
    expect(await toldOf({ SAME: ['001013', '001041'] })).toEqual(['north', 'east']);
    expect(await toldOf({ UGC: ['ALC013'] })).toEqual(['north']);

    expect(await tocsin.admin.ok('PUT', '/admin/geocodes/SAME', features())).toMatchObject({ warnings: [] });
    expect(await toldOf({ SAME: ['001013'] })).toEqual(['north', 'south']);
    expect(await tocsin.admin.delete('/admin/geocodes/SAME')).toBeRefused(409, 'built in');
  });

  test('a subscriber by a county is found by a point in it', async () => {
    const topic = await tocsin.topic();
    const butler = await tocsin.subscriber(topic, within(code('SAME', '001013')));
    await tocsin.subscriber(topic, within(code('SAME', '001041')));
    const id = await tocsin.alert(topic, { infoElements: [element({}, GREENVILLE)] });
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(butler));
  });

  test.each([
    ['codeFormat=STATE', 'in braces'],
    ['codeFormat=%7BSTATE%7D%7B', 'in braces'],
    ['codeFormat=%7BSTATE%7D&codeProperty=ZONE', 'cannot be given with'],
    ['codeFormat=%7BSTAT%7D', 'properties are STATE'],
  ])('an import with %s is refused', async (query, cause) => {
    const file = features([{ STATE: 'AL' }, GREENVILLE]);
    expect(await tocsin.admin.put(`/admin/geocodes/UGC?${query}`, file)).toBeRefused(400, cause);
  });
};
