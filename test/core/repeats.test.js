const { agency, cap } = require('../cap/alerts');
const { eventually } = require('../support/eventually');
const { element, point, within } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { usernames, useTocsin } = require('../support/suite');

const tocsin = useTocsin();

const HERE = { geometry: point(-5, 37) };
const THERE = { geometry: point(-6, 38) };
const reading = (windSpeed, area = HERE, more = {}) => ({
  infoElements: [element({ windSpeed, ...more }, area)],
});
const filter = (expression) => ({ restrictions: { expression } });
const mailsTo = ({ username }) => tocsin.smtp.to(username);
const recordOf = (id) => tocsin.admin.read(`/admin/notifications/${id}`);

let topic, person;
beforeEach(async () => {
  topic = await tocsin.topic({ repeatAfter: '30m' });
  person = await tocsin.subscriber(topic);
});

async function told(notification, request) {
  return tocsin.smtp.recipientsOf(await tocsin.alert(topic, notification, request));
}

async function followUp(id, body) {
  const producer = await tocsin.defaultProducer;
  const accepted = await producer.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, body);
  await tocsin.settled(accepted.id);
  return tocsin.smtp.recipientsOf(accepted.id);
}

/** As if the topic's posts so far had come that much earlier. */
function age(interval) {
  return tocsin.sql('UPDATE notification SET created_at = created_at - $2::interval WHERE topic = $1', [
    topic,
    interval,
  ]);
}

test('30 posts at once, to two processes, give each person one message', async () => {
  const other = await tocsin.sibling();
  try {
    const addresses = [{ type: 'EMAIL', value: 'gate@example.org' }];
    const ids = await Promise.all(
      Array.from({ length: 30 }, (_, index) =>
        [tocsin, other][index % 2].admin
          .ok('POST', '/producers/mast/notify', {
            addresses,
            notification: { topic, ...reading(60 + index) },
          })
          .then(({ id }) => id),
      ),
    );
    const progress = await Promise.all(ids.map((id) => tocsin.settled(id)));
    expect([mailsTo(person).length, tocsin.smtp.to('gate@example.org').length]).toEqual([1, 1]);
    const total = (count) => progress.reduce((sum, one) => sum + count(one), 0);
    expect([total(({ people }) => people.total), total(({ heldBack }) => heldBack?.people ?? 0)]).toEqual([
      2, 58,
    ]);
  } finally {
    await other.stop();
  }
});

test('the record and explain say what was repeated, and nobody is unreached', async () => {
  const [first, second] = [await tocsin.alert(topic, reading(60)), await tocsin.alert(topic, reading(61))];
  expect((await recordOf(first)).progress.heldBack).toBeUndefined();
  expect(await recordOf(second)).toMatchObject({
    progress: { people: { total: 0, unreached: 0 }, heldBack: { people: 1, repeatOf: [first] } },
    warnings: [expect.stringContaining(`repeats ${first}`)],
  });
  expect(await tocsin.admin.read(`/consumers/${person.id}/explain/${second}`)).toMatchObject({
    reason: 'repeat',
    repeatOf: first,
  });
  await tocsin.admin.ok('DELETE', `/consumers/${person.id}`);
  const kept =
    'SELECT person FROM held_repeat WHERE person = $1 UNION SELECT person FROM repeat_window WHERE person = $1';
  expect(await tocsin.sql(kept, [person.id])).toEqual([]);
});

test('only a priority above the last one sent gets through', async () => {
  const counts = [];
  for (const priority of ['normal', 'low', 'urgent', 'normal', 'urgent'])
    counts.push((await told({ ...reading(60), priority })).length);
  expect(counts).toEqual([1, 0, 1, 0, 0]);
});

test('another place, type, subject, audience or producer is no repeat', async () => {
  await told(reading(60));
  for (const [notification, request] of [
    [reading(60, THERE)],
    [{ ...reading(60), messageType: 'Hail' }],
    [reading(60, HERE, { crop: 'hops' })],
    [reading(60), { addresses: [{ type: 'EMAIL', value: 'yard@example.org' }] }],
    [reading(60), { to: { consumers: [person.id] } }],
    [reading(60), { includeSubscribers: false, addresses: [{ type: 'EMAIL', value: person.username }] }],
  ]) {
    expect(await told(notification, request)).toContain(person.username);
    expect(await told(notification, request)).toEqual([]);
  }
  const notification = { topic, messageType: 'Storm', ...reading(60) };
  const { id } = await tocsin.admin.ok('POST', '/producers/other/notify', { notification });
  expect((await tocsin.settled(id)).people.reached).toBe(1);
  expect(await told(reading(61))).toEqual([]);
});

test('whoever the first did not match, did not reach or did not know is told by the next', async () => {
  const strong = await tocsin.subscriber(topic, filter('windSpeed > 80'));
  const missed = await tocsin.subscriber(topic);
  const unaddressed = await tocsin.subscriber(topic);
  await tocsin.admin.ok('DELETE', `/consumers/${unaddressed.id}/addresses`);
  tocsin.smtp.onRecipient = (address) => {
    if (address === missed.username) throw reply(552, '5.2.2 Mailbox full');
  };
  expect(await told(reading(60))).toEqual(usernames(person));
  tocsin.smtp.behave();

  const late = await tocsin.subscriber(topic);
  const second = await tocsin.alert(topic, reading(90));
  expect(tocsin.smtp.recipientsOf(second)).toEqual(usernames(strong, missed, late));
  expect((await recordOf(second)).progress.heldBack.people).toBe(2);
  await tocsin.admin.ok('PUT', `/consumers/${unaddressed.id}/addresses`, [
    {
      type: 'EMAIL',
      value: unaddressed.username,
    },
  ]);
  expect(await told(reading(91))).toEqual(usernames(unaddressed));
});

test('a second place that comes to match is news', async () => {
  const both = await tocsin.subscriber(topic, filter('windSpeed > 80'));
  const east = await tocsin.subscriber(topic, within(HERE.geometry));
  const at = (...speeds) => ({
    infoElements: [HERE, THERE].map((area, at) => element({ windSpeed: speeds[at] }, area)),
  });
  expect(await told(at(90, 10))).toEqual(usernames(person, both, east));
  expect(await told(at(90, 95))).toEqual(usernames(both));
});

test('repeats do not prolong the window', async () => {
  await told(reading(60));
  await age('20 minutes');
  expect(await told(reading(60))).toEqual([]);
  await age('11 minutes');
  expect(await told(reading(60))).toEqual(usernames(person));
  expect(await told(reading(60))).toEqual([]);
});

test('an alert that has expired holds nothing back', async () => {
  const id = await tocsin.alert(topic, { ...reading(60), expiresAt: '2099-01-01T00:00:00Z' });
  await tocsin.sql('UPDATE notification SET expires_at = now() WHERE id = $1', [id]);
  expect(await told(reading(60))).toEqual(usernames(person));
});

test.each([0, 3])(
  'the all-clear of post %i reaches all who were warned, once, and the alert is new again',
  async (post) => {
    const strong = await tocsin.subscriber(topic, filter('windSpeed > 80'));
    const ids = [await tocsin.alert(topic, reading(60)), await tocsin.alert(topic, reading(90))];
    const mild = await tocsin.subscriber(topic, filter('windSpeed == 60'));
    ids.push(
      await tocsin.alert(topic, { ...reading(60), priority: 'urgent' }),
      await tocsin.alert(topic, reading(61)),
    );
    const elsewhere = await tocsin.subscriber(topic, within(THERE.geometry));
    await told(reading(50, THERE));

    const ending = { kind: 'cancel', reason: 'ended', message: 'Calm.' };
    expect(await followUp(ids[post], ending)).toEqual(usernames(person, strong, mild));
    expect(await told(reading(90))).toEqual(usernames(person, strong));
    expect(await told(reading(50, THERE))).toEqual([]);
    expect(mailsTo(elsewhere)).toHaveLength(1);
  },
);

test('an all-clear also stops a post that a more urgent one has overtaken', async () => {
  const hour = (ahead) => new Date(Date.now() + ahead * 3_600_000).toISOString().slice(11, 16);
  const sleeper = await tocsin.subscriber(
    topic,
    { quietHours: { from: hour(-1), to: hour(1) } },
    { timeZone: 'UTC' },
  );
  const first = await tocsin.publish(topic, reading(60));
  await eventually(async () => (await recordOf(first)).progress.states.held === 1);
  expect(await told(reading(61))).toEqual([]);
  const urgent = await tocsin.alert(topic, { ...reading(90), priority: 'urgent' });
  expect(await followUp(urgent, { kind: 'cancel', message: 'Calm.' })).toEqual(usernames(person, sleeper));
  expect((await tocsin.settled(first)).states.cancelled).toBe(1);
});

test('an update to a repeat reaches those who have the first, and ends nothing', async () => {
  const strong = await tocsin.subscriber(topic, filter('windSpeed > 80'));
  await told(reading(90));
  const repeat = await tocsin.alert(topic, reading(60));
  expect(await followUp(repeat, { message: 'Until midnight.' })).toEqual(usernames(person, strong));
  expect(mailsTo(strong).at(-1).subject).toMatch(/^Update/);
  expect(await told(reading(60))).toEqual([]);
});

test('a count of the audience opens no window, and a scheduled post is not held back', async () => {
  await tocsin.admin.ok('POST', '/producers/mast/audience', { notification: { topic, ...reading(60) } });
  expect(await told(reading(60))).toEqual(usernames(person));
  await tocsin.publish(topic, { ...reading(60), sendAt: new Date(Date.now() + 1500).toISOString() });
  await eventually(() => mailsTo(person).length === 2);
});

test('CAP alerts with identifiers of their own are not held back', async () => {
  const { issue } = await agency(tocsin, topic);
  expect([(await issue(cap())).told, (await issue(cap())).told]).toEqual([
    usernames(person),
    usernames(person),
  ]);
});

test('a topic shows its repeatAfter, and without it every post is sent', async () => {
  const path = `/admin/topics/${encodeURIComponent(topic)}`;
  const { repeatAfter, ...rest } = await tocsin.admin.read(path);
  expect(repeatAfter).toBe('30m');
  await told(reading(60));
  expect(await tocsin.admin.ok('PUT', path, rest)).not.toHaveProperty('repeatAfter');
  expect(await told(reading(60))).toEqual(usernames(person));
});

test.each(['soon', '30', 30, '-5m', '0s', '400d', '', ['30m']])(
  'the repeatAfter %j is refused',
  async (repeatAfter) => {
    const body = { name: 'https://example.org/topic/refused', repeatAfter };
    expect(await tocsin.admin.post('/admin/topics', body)).toBeRefused(400, 'repeatAfter');
  },
);
