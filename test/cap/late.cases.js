const { eventually } = require('../support/eventually');
const { codeSet, point, rectangle, within } = require('../support/shapes');
const { usernames } = require('../support/suite');
const { agency, cancel, cap, info, minute, square, update } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');

const drawn = (longitude, members) =>
  info({ area: { areaDesc: 'Zone', polygon: square(40, longitude) }, ...members });
const at = (...longitudes) => ({ info: longitudes.map((longitude) => drawn(longitude)) });

module.exports = (tocsin) => {
  const site = useFeedServer();
  let issue, topic;
  beforeEach(async () => ({ issue, topic } = await agency(tocsin)));
  const atPoint = (longitude, terms) =>
    tocsin.subscriber(topic, { ...within(point(longitude + 0.5, 40.5)), ...terms });
  const subjectsOf = ({ username }) => tocsin.smtp.to(username).map(({ subject }) => subject);
  const quiet = () =>
    eventually(async () => {
      const [{ busy }] = await tocsin.sql(
        `SELECT EXISTS (SELECT FROM latecomer) OR EXISTS (SELECT FROM notification n WHERE topic = $1 AND (fanned_out_at IS NULL
           OR EXISTS (SELECT FROM delivery WHERE notification_id = n.id AND ended_at IS NULL))) AS busy`,
        [topic],
      );
      return !busy;
    });

  /** Resolves to a function that lists these alerts, and polls once. */
  function feed(fields) {
    const { firstPoll, pollAgain } = sourcesAt(tocsin, site);
    const path = `/${topic.split('/').at(-1)}.xml`;
    let source;
    return async (...alerts) => {
      site.pages[path] = `<alerts>${alerts.map(({ xml }) => xml).join('')}</alerts>`;
      source = await (source ? pollAgain(source) : firstPoll(path, { topic, ...fields }));
      await quiet();
    };
  }

  test('an end that a polled Update only implies waits one poll, in which another part may undo it', async () => {
    const [west, middle, east] = await Promise.all([0, 5, 10].map((x) => atPoint(x)));
    const list = feed();
    const alert = cap(at(0, 5, 10));
    const parts = [update(alert, at(0)), update(alert, at(5))];
    await list(alert);
    await list(parts[0]);
    expect(subjectsOf(east)).toEqual(['Frost']);
    await list(...parts);
    expect([west, middle, east].map(subjectsOf)).toEqual([
      ['Frost'],
      ['Frost'],
      ['Frost', 'All clear: Frost'],
    ]);
    await list(...parts, cancel(parts[1], at(5)));
    expect(subjectsOf(middle)).toEqual(['Frost', 'Cancelled: Frost']);
  });

  test('a warning that leaves a full-state source ends, unless another goes on in its place, and may come back', async () => {
    const [west, east] = await Promise.all([0, 10].map((x) => atPoint(x)));
    const list = feed({ fullState: true });
    const [alert, unlinked] = [cap(at(0, 10)), cap(at(10))];
    await list(alert);
    for (let polls = 0; polls < 2; polls++) await list(unlinked);
    expect([west, east].map(subjectsOf)).toEqual([
      ['Frost', 'Cancelled: Frost'],
      ['Frost', 'Frost'],
    ]);
    await list(alert, unlinked);
    expect(subjectsOf(west)).toEqual(['Frost', 'Cancelled: Frost', 'Frost']);
  });

  test('whoever subscribes, widens or comes back while a warning is in force gets it once, and its end', async () => {
    const [away, off] = [await atPoint(20), await atPoint(0, { enabled: false })];
    const alert = cap(at(0, 10));
    await issue(alert);
    const narrowed = update(alert, at(0));
    await issue(narrowed);
    const [late, outside] = [await atPoint(0), await atPoint(10)];
    const path = ({ id, subscription }) => `/consumers/${id}/subscriptions/${subscription.id}`;
    const wider = { topic, ...within(point(20.5, 40.5), point(0.5, 40.5)) };
    await tocsin.admin.ok('PUT', `${path(off)}/enabled`, { enabled: true });
    for (let times = 0; times < 2; times++) {
      for (const person of [away, late]) await tocsin.admin.ok('PUT', path(person), wider);
      await quiet();
    }
    expect([away, off, late, outside].map(subjectsOf)).toEqual([['Frost'], ['Frost'], ['Frost'], []]);
    expect((await issue(cancel(narrowed, { info: [] }))).told).toEqual(usernames(away, off, late));
    const tooLate = await atPoint(0);
    await quiet();
    expect(subjectsOf(tooLate)).toEqual([]);
  });

  test('a first address on their channels gets the warning that was only in the inbox', async () => {
    const person = await tocsin.subscriber(topic, { channelTypes: ['SMS'] });
    const { id } = await issue(cap());
    const phone = { type: 'SMS', value: '+34600000007' };
    await tocsin.admin.ok('PUT', `/consumers/${person.id}/addresses`, [...person.addresses, phone]);
    await quiet();
    expect(await tocsin.deliveriesOf(id)).toMatchObject([{ address: phone }]);
  });

  test('new shapes tell those whom they place, and an import of people tells nobody', async () => {
    const early = await atPoint(0);
    await issue(
      cap({ info: info({ area: { areaDesc: 'Parish', geocode: { valueName: 'PARISH', value: '7' } } }) }),
    );
    const username = `imported.${early.username}`;
    const list = `email,latitude,longitude\n${username},40.5,0.5\n`;
    const path = `/admin/consumers?country=ES&topic=${topic}`;
    expect(await tocsin.admin.ok('POST', path, list, { 'Content-Type': 'text/csv' })).toMatchObject({
      created: 1,
    });
    await tocsin.admin.ok(
      'PUT',
      '/admin/geocodes/PARISH?codeProperty=code',
      codeSet([['7', rectangle(0, 40, 1, 41)]]),
    );
    await quiet();
    const late = await atPoint(0);
    await quiet();
    expect([early, { username }, late].map(subjectsOf)).toEqual([['Frost'], [], ['Frost']]);
  });

  test('a warning with no end counts for latecomers for a day', async () => {
    const endless = (event) => cap({ sent: minute(-2000), info: info({ event, expires: undefined }) });
    await issue(endless('Smoke'));
    const { id } = await issue(endless('Quake'));
    await tocsin.sql(`UPDATE notification SET created_at = now() - interval '25 hours' WHERE id = $1`, [id]);
    const late = await tocsin.subscriber(topic);
    await quiet();
    expect(subjectsOf(late)).toEqual(['Smoke']);
  });
};
