const { eventually } = require('../support/eventually');
const { code, point, within } = require('../support/shapes');
const { usernames } = require('../support/suite');
const { agency, cancel, cap, info, minute, square, update } = require('./alerts');

const pair = (valueName, value) => ({ valueName, value });
const cells = (...names) => ({
  areaDesc: names.join('; '),
  geocode: names.map((name) => pair('CELL', name)),
});
const over = (names, members) => ({ info: info({ area: cells(...names), ...members }) });
const drawn = (longitude, members) =>
  info({ area: { areaDesc: 'Zone', polygon: square(40, longitude) }, ...members });
const tracked = (action, ...more) => [
  pair('VTEC', `/O.${action}.KZZZ.WS.A.0007.000000T0000Z-300101T0000Z/`),
  pair('eventEndingTime', minute(900)),
  ...more,
];
const ALL_CLEAR = { responseType: 'AllClear', severity: 'Minor', urgency: 'Past' };
const QUIET_NOW = { from: minute(-60).slice(11, 16), to: minute(120).slice(11, 16) };

module.exports = (tocsin) => {
  let issue, post, topic, producer;
  beforeEach(async () => ({ issue, post, topic, producer } = await agency(tocsin)));
  const inCell = (...names) => tocsin.subscriber(topic, within(...names.map((name) => code('CELL', name))));
  const atPoint = (...longitudes) =>
    tocsin.subscriber(topic, within(...longitudes.map((x) => point(x, 40.5))));
  const subjectsOf = ({ username }) => tocsin.smtp.to(username).map(({ subject }) => subject);
  const lastTo = ({ username }) => tocsin.smtp.to(username).at(-1);
  const explain = (person, { id }) => tocsin.admin.read(`/consumers/${person.id}/explain/${id}`);
  const inboxOf = async ({ username }) => (await tocsin.admin.read(`/messages?user=${username}`)).messages;
  const remark = async ({ id }, body) => {
    const answer = await producer.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, body);
    await tocsin.settled(answer.id);
    return tocsin.smtp.recipientsOf(answer.id);
  };
  // Other topics take only the code sets that are registered.
  beforeAll(async () => {
    const feature = { type: 'Feature', properties: { code: 'far' }, geometry: point(100, 0) };
    await tocsin.admin.ok('PUT', '/admin/geocodes/CELL?codeProperty=code', {
      type: 'FeatureCollection',
      features: [feature],
    });
  });

  test.each([
    [
      [0, 1, 2],
      ['Frost', 'All clear: Frost'],
      ['Frost', 'All clear: Frost'],
    ],
    [
      [0, 2, 1],
      ['Frost', 'All clear: Frost'],
      ['Frost', 'All clear: Frost'],
    ],
    [[2, 0, 1], ['Frost', 'All clear: Frost'], []],
    [[1, 2, 0], [], ['Frost', 'All clear: Frost']],
    [[2, 1, 0], [], []],
  ])(
    'a warning that loses one place and is cancelled for another, in the order %j',
    async (order, left, cancelled) => {
      const people = await Promise.all(['a', 'b', 'c'].map((name) => inCell(name)));
      const alert = cap(over(['a', 'b', 'c']));
      const narrowed = update(alert, over(['a', 'c']));
      const documents = [alert, narrowed, cancel([alert, narrowed], over(['c'], ALL_CLEAR))];
      for (const index of order) await issue(documents[index]);
      expect(people.map(subjectsOf)).toEqual([['Frost'], left, cancelled]);
      expect((await issue(cancel(narrowed, over(['a'], ALL_CLEAR)))).told).toEqual(usernames(people[0]));
    },
  );

  test('a Cancel for a place that an Update left out is no second all-clear, and one field of two is none at all', async () => {
    const [left, both] = [await inCell('b'), await inCell('a', 'b')];
    const alert = cap(over(['a', 'b']));
    for (const one of [alert, update(alert, over(['a'])), cancel(alert, over(['b'], ALL_CLEAR))])
      await issue(one);
    expect([left, both].map(subjectsOf)).toEqual([
      ['Frost', 'All clear: Frost'],
      ['Frost', 'Update: Frost'],
    ]);
    expect(lastTo(both).text).toContain('now covers less of your area');
  });

  test('a Cancel for one county goes by its code, though it carries the polygon that remains', async () => {
    const counties = (polygon, ...codes) => ({
      area: { areaDesc: 'Counties', polygon, geocode: codes.map((one) => pair('SAME', one)) },
    });
    const [pulaski, saline] = await Promise.all(
      [point(-92.3, 34.75), point(-92.7, 34.65)].map((place) => tocsin.subscriber(topic, within(place))),
    );
    const alert = cap({ info: info(counties(square(34, -93), '005119', '005125')) });
    expect((await issue(alert)).told).toEqual(usernames(pulaski, saline));
    const remaining = '34,-92.5 34,-92 35,-92 35,-92.5 34,-92.5';
    expect((await issue(cancel(alert, { info: info(counties(remaining, '005125')) }))).told).toEqual(
      usernames(saline),
    );
  });

  test('a reissue that changes nothing only refreshes the inbox, and a new instruction is sent', async () => {
    const person = await atPoint(0.5);
    const words = (minutes, instruction, description) => ({
      info: drawn(0, {
        instruction,
        description,
        onset: minute(minutes),
        expires: minute(minutes + 300),
        parameter: tracked('CON'),
      }),
    });
    const alert = cap(words(-60, 'Cover the\nplants.', 'First words'));
    const first = await issue(alert);
    await tocsin.admin.ok('POST', `/mark-all-seen`, { user: person.username });
    const again = update(alert, words(-59, 'Cover the plants.', 'Fresh words'));
    expect(
      await producer.ok('POST', `/producers/${producer.id}/cap/audience?topic=${topic}`, again.xml),
    ).toEqual({ matched: 1, unreachable: 0, channels: {}, warnings: [] });
    const reissue = await issue(again);
    expect(reissue.told).toEqual([]);
    expect(await inboxOf(person)).toMatchObject([
      { seen: true, message: { text: expect.stringContaining('Fresh words') } },
    ]);
    const changed = await issue(update(again, words(-58, 'Leave now.', 'Fresh words')));
    expect(subjectsOf(person)).toEqual(['Frost', 'Update: Frost']);
    const ended = await issue(cancel(alert, { info: [], sent: minute(-1) }));

    const all = [first, reissue, changed, ended];
    expect(await Promise.all(all.map((one) => explain(person, one)))).toMatchObject(
      ['new', 'unchanged', 'changed', 'ended'].map((change) => ({ matched: true, change })),
    );
    for (const { id } of all)
      expect((await tocsin.settled(id)).people).toMatchObject({ total: 1, reached: 1 });
  });

  test('a reissue goes to whoever the warning has not reached', async () => {
    const sleeper = await tocsin.subscriber(topic, { quietHours: QUIET_NOW });
    const alert = cap({ info: info({ description: 'First words' }) });
    const { id } = (await post(alert)).body;
    await eventually(async () => (await tocsin.deliveriesOf(id))[0].state === 'held');
    const reissue = (await post(update(alert, { info: info({ description: 'Fresh words' }) }))).body;
    await eventually(async () => (await tocsin.deliveriesOf(reissue.id))[0].state === 'held');
    await tocsin.admin.ok('PUT', `/consumers/${sleeper.id}/subscriptions/${sleeper.subscription.id}`, {
      topic,
    });
    await tocsin.settled(reissue.id);
    expect(tocsin.smtp.to(sleeper.username)).toMatchObject([
      { subject: 'Frost', text: expect.stringContaining('Fresh words') },
    ]);
  });

  test('reissues in quick succession give one message', async () => {
    const people = await Promise.all([0.2, 0.4, 0.6].map((x) => atPoint(x)));
    const ids = [];
    for (let last = cap({ info: drawn(0) }); ids.length < 6; last = update(last, { info: drawn(0) }))
      ids.push((await post(last)).body.id);
    for (const id of ids) await tocsin.settled(id);
    expect(people.map(subjectsOf)).toEqual(Array(3).fill(['Frost']));
  });

  test('a bulletin tells each person of their own hazards, at their own priority', async () => {
    const [calm, windy, wet] = await Promise.all(['a', 'b', 'c'].map((name) => inCell(name)));
    const none = info({
      event: 'No warning',
      severity: 'Minor',
      responseType: 'None',
      expires: undefined,
      area: cells('a', 'b', 'c'),
    });
    const wind = info({ event: 'Wind', severity: 'Severe', area: cells('b') });
    const rain = info({ event: 'Rain', severity: 'Minor', expires: minute(100), area: cells('b', 'c') });
    const first = cap({ info: [none, wind, rain] });
    const { id } = await issue(first);
    expect(await tocsin.deliveriesOf(id)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ consumerId: windy.id, priority: 'urgent' }),
        expect.objectContaining({
          consumerId: wet.id,
          priority: 'normal',
          expiresAt: new Date(minute(100)).toISOString(),
        }),
      ]),
    );
    const second = update(first, { info: [none, rain] });
    await issue(second);
    expect(lastTo(windy).text).toContain('No longer in force for you: Wind. What follows still applies.');
    await issue(update(second, { info: [none] }));
    expect([calm, windy, wet].map(subjectsOf)).toEqual([
      [],
      ['[Urgent] Wind (+1)', 'Update: Rain', 'All clear: Rain'],
      ['Rain', 'All clear: Rain'],
    ]);
  });

  test.each([
    [
      'AllClear and expired references',
      (alert) =>
        cap({
          sent: minute(-5),
          info: drawn(0, { ...ALL_CLEAR, parameter: pair('expiredReferences', alert.reference) }),
        }),
      'All clear',
    ],
    [
      "the event's key alone",
      () => cap({ sent: minute(-5), info: drawn(0, { ...ALL_CLEAR, parameter: tracked('CAN') }) }),
      'All clear',
    ],
    [
      'an Update that expires as it is issued',
      (alert) => update(alert, { sent: minute(-5), info: drawn(0, { expires: minute(-5) }) }),
      'Cancelled',
    ],
    [
      'an upgrade',
      () => cap({ sent: minute(-5), info: drawn(0, { parameter: tracked('UPG') }) }),
      'Replaced',
    ],
  ])('a warning whose message is stale and whose event goes on is ended by %s', async (_, endOf, label) => {
    const person = await atPoint(0.5);
    const alert = cap({
      info: drawn(0, { severity: 'Severe', expires: minute(-10), parameter: tracked('NEW') }),
    });
    await issue(alert);
    await issue(endOf(alert));
    expect(subjectsOf(person)).toEqual(['[Urgent] Frost', `${label}: [Urgent] Frost`]);
    expect(/danger is over/.test(lastTo(person).text)).toBe(label === 'All clear');
  });

  test('one Update ends a warning in one place and continues it in another', async () => {
    const [west, east] = [await atPoint(0.5), await atPoint(10.5)];
    const alert = cap({ info: [drawn(0), drawn(10)] });
    await issue(alert);
    await issue(
      update(alert, { info: [drawn(0), drawn(10, { ...ALL_CLEAR, description: 'It has thawed.' })] }),
    );
    expect([west, east].map(subjectsOf)).toEqual([['Frost'], ['Frost', 'All clear: Frost']]);
    expect(lastTo(east).text).toContain('It has thawed.');
  });

  test("falling below someone's filter is one update, and their own change is no end", async () => {
    const severe = await tocsin.subscriber(topic, { restrictions: { expression: 'severity >= "Severe"' } });
    const mover = await atPoint(0.5);
    let last = cap({ info: drawn(0, { severity: 'Severe' }) });
    await issue(last);
    await tocsin.admin.ok('PUT', `/consumers/${mover.id}/subscriptions/${mover.subscription.id}`, {
      topic,
      ...within(point(50, 0)),
    });
    for (const severity of ['Moderate', 'Minor'])
      await issue((last = update(last, { info: drawn(0, { severity }) })));
    expect([severe, mover].map(subjectsOf)).toEqual([
      ['[Urgent] Frost', 'Update: Frost'],
      ['[Urgent] Frost'],
    ]);
    expect((await issue(cancel(last, { info: [] }))).told).toEqual(usernames(severe, mover));
  });

  test("an operator's remark and cancellation go to those whom the warning still covers", async () => {
    const [stays] = [await inCell('a'), await inCell('b')];
    const alert = cap(over(['a', 'b']));
    const first = await issue(alert);
    await issue(cancel(alert, over(['b'])));
    expect(await remark(first, { message: 'The hall is open.' })).toEqual(usernames(stays));
    expect(lastTo(stays).text).toContain('The hall is open.');
    expect(await remark(first, { message: 'Over.', kind: 'cancel' })).toEqual(usernames(stays));
    expect((await issue(update(alert, { ...over(['a']), sent: minute(-30) }))).told).toEqual([]);
    expect((await issue(update(alert, { ...over(['a']), sent: minute(30) }))).told).toEqual(usernames(stays));
  });
};
