// Every source here has a URL on loopback. No agency is called.
const { Client } = require('pg');
const { eventually } = require('../support/eventually');
const { point, within } = require('../support/shapes');
const { agency, cancel, cap, info, minute, square, update } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');
const { zipOf } = require('./feeds');

const ALL_CLEAR = { responseType: 'AllClear', severity: 'Minor', urgency: 'Past' };
const pair = (valueName, value) => ({ valueName, value });
const over = (longitudes, members) => ({
  info: info({ area: longitudes.map((x) => ({ areaDesc: 'Zone', polygon: square(40, x) })), ...members }),
});
const tracked = (action, number = '0001') => ({
  parameter: pair('VTEC', `/O.${action}.KZZZ.FZ.W.${number}.000000T0000Z-300101T0000Z/`),
});

module.exports = (tocsin) => {
  const site = useFeedServer();
  const { firstPoll, pollAgain, published } = sourcesAt(tocsin, site);
  let issue, post, topic, people;
  beforeEach(async () => {
    ({ issue, post, topic } = await agency(tocsin));
    people = await Promise.all([0.5, 2.5].map((x) => tocsin.subscriber(topic, within(point(x, 40.5)))));
  });
  const subjects = () => people.map(({ username }) => tocsin.smtp.to(username).map(({ subject }) => subject));

  /** Serves each state for one poll, and the last for two more. */
  async function poll(...states) {
    const path = `/${people[0].id}`;
    let source;
    for (const state of [...states, states.at(-1), states.at(-1)]) {
      site.pages[path] = zipOf(state);
      source = await (source ? pollAgain(source) : firstPoll(path, { topic, fullState: true }));
      await published(source);
    }
  }

  test('the end of one warning is no all-clear where another of its kind is in force', async () => {
    const first = cap(over([0, 2], tracked('NEW')));
    await issue(first);
    await issue(cap(over([0], tracked('NEW', '0002'))));
    await issue(cancel(first, over([0, 2], { ...ALL_CLEAR, ...tracked('CAN') })));
    expect(subjects()).toEqual([
      ['Frost', 'Frost', 'Replaced: Frost'],
      ['Frost', 'All clear: Frost'],
    ]);
  });

  test('nor is being left out of a warning for the sake of a stronger one', async () => {
    const wind = (event, code) => ({ event, eventCode: [pair('II', code), pair('GROUP', 'WIND')] });
    const gusts = cap(over([0, 2], wind('Gusts', '51')));
    const storm = cap({ ...over([2], wind('Storm', '53')), sent: minute(-1) });
    await poll([gusts], [update(gusts, over([0], wind('Gusts', '51'))), storm]);
    expect(subjects()).toEqual([['Gusts'], ['Gusts', 'Storm']]);
  });

  test('nor is the end by which an issuer makes way for its next warning', async () => {
    const first = cap(over([0, 2]));
    const ended = update(first, over([0, 2], { responseType: 'AllClear', expires: minute(-59) }));
    await poll([first], [ended, cap({ ...over([0]), sent: ended.sent })]);
    expect(subjects()).toEqual([
      ['Frost', 'Frost'],
      ['Frost', 'All clear: Frost'],
    ]);
  });

  test.each([
    ['tells nobody of what its last link leaves out', false, []],
    ['goes on from the warning that people have', true, ['Frost', 'All clear: Frost']],
  ])('a chain of Updates in one poll %s', async (_, hadFirst, left) => {
    const first = cap(over([0, 2]));
    const second = update(first, over([0, 2]));
    const chain = [first, second, update(second, over([0]))];
    await poll(hadFirst ? [first] : [], chain);
    expect(subjects()).toEqual([['Frost'], left]);
  });

  test('an Update that only adds places ends nothing', async () => {
    const first = cap(over([0], tracked('NEW')));
    await issue(first);
    await issue(update(first, over([2], tracked('EXA'))));
    expect(subjects()).toEqual([['Frost'], ['Frost']]);
  });

  test('two parts that are fanned out at the same moment give one all-clear', async () => {
    const first = cap(over([0, 2], tracked('NEW')));
    const { id } = await issue(first);
    // The lock holds each fan-out between its decision and its writing.
    const holder = new Client(tocsin.environment.DATABASE_URL);
    await holder.connect();
    const ids = [];
    try {
      await holder.query('BEGIN');
      await holder.query('SELECT FROM inbox_entry WHERE notification_id = $1 FOR UPDATE', [id]);
      const waiting = `SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE '%INTO inbox_entry%'`;
      for (const part of [
        cancel(first, over([0], { ...ALL_CLEAR, ...tracked('CAN') })),
        update(first, over([2], tracked('CON'))),
      ]) {
        ids.push((await post(part)).body.id);
        await eventually(async () => (await tocsin.sql(waiting)).length === ids.length);
      }
    } finally {
      await holder.end();
    }
    for (const one of ids) await tocsin.settled(one);
    expect(subjects()).toEqual([['Frost', 'All clear: Frost'], ['Frost']]);
  });

  test("a topic without CAP's parameters still shows the issuer and the times", async () => {
    const bare = await agency(tocsin, await tocsin.topic());
    await tocsin.subscriber(bare.topic);
    const { mails } = await bare.issue(
      cap({ info: info({ senderName: 'Upland Office', expires: '2099-03-04T12:00:00-00:00' }) }),
    );
    expect(mails[0].text).toContain('Upland Office');
    expect(mails[0].text).toContain('2099');
  });
};
