const { parse } = require('csv-parse/sync');
const { Keyring } = require('../../dist/src/platform/config/keyring');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { code, element } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { usernames, useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const tocsin = useTocsin({ RETRY_SCHEDULE: '1h' });
const email = (value) => ({ type: 'EMAIL', value });
const sms = (value) => ({ type: 'SMS', value });
const NEVER = { restrictions: { expression: 'windSpeed > 500', areas: [code('ISO2', 'DE')] } };
const TWO_VALLEYS = {
  infoElements: [
    { ...element({ windSpeed: 81 }, code('ISO2', 'ES')), payload: { textMessage: 'Upper valley' } },
    { ...element({ windSpeed: 42 }, code('ISO2', 'PT')), payload: { textMessage: 'Lower valley' } },
  ],
};

let topic, group, to;
beforeEach(async () => {
  [topic, group] = [await tocsin.topic(), unique('Wardens')];
  to = { groups: [group] };
});

const member = (fields) => tocsin.consumer({ groups: [group], ...fields });
const subscribingMember = (terms, fields) => tocsin.subscriber(topic, terms, { groups: [group], ...fields });
const send = (request = { to }, notification = {}) => tocsin.alert(topic, notification, request);
const toldOf = async (...args) => tocsin.smtp.recipientsOf(await send(...args));
const mailOf = (id, { username }) => tocsin.smtp.of(id).find(({ recipients }) => recipients[0] === username);
const explain = ({ id }, notificationId) => tocsin.admin.read(`/consumers/${id}/explain/${notificationId}`);
const call = (route, request, notification) =>
  tocsin.admin.post(`/producers/any/${route}`, { notification: { topic, ...notification }, ...request });
const linkIn = ({ raw }) => new URL(/^List-Unsubscribe: <(.*)>/m.exec(raw)[1]).pathname;
const unsubscribe = (mail) => tocsin.anonymous.ok('POST', linkIn(mail), 'List-Unsubscribe=One-Click');

async function change({ id }, fields) {
  const path = `/consumers/${id}`;
  await tocsin.admin.ok('PUT', path, { ...(await tocsin.admin.read(path)), ...fields });
}

async function followUp(id, body) {
  const producer = await tocsin.defaultProducer;
  const followup = await producer.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, body);
  await tocsin.settled(followup.id);
  return followup.id;
}

/** Publishes while the relay greylists everyone, and resolves once each delivery waits for its retry. */
async function publishGreylisted() {
  tocsin.smtp.onRecipient = () => Promise.reject(reply(451, '4.7.1 Greylisted, try again later'));
  const id = await tocsin.publish(topic, {}, { to });
  await eventually(async () => {
    const deliveries = await tocsin.deliveriesOf(id);
    return deliveries.length > 0 && deliveries.every(({ state, attempts }) => state === 'queued' && attempts);
  });
  tocsin.smtp.behave();
  return id;
}

/** Quiet from an hour ago until an hour from now, in UTC. */
function quietNow() {
  const clock = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);
  return { quietHours: { from: clock(-1), to: clock(1) } };
}

describe('named people', () => {
  test('are told all of it in their own language, whatever they subscribe to, and nobody else is', async () => {
    const filtered = await subscribingMember(NEVER);
    const unsubscribed = await member({ languageCode: 'es', groups: [group.toUpperCase()] });
    const byId = await tocsin.consumer();
    await tocsin.subscriber(topic);
    const request = { to: { ...to, consumers: [byId.id] } };

    const audience = await call('audience', request, TWO_VALLEYS);
    const id = await send(request, TWO_VALLEYS);

    expect(audience.body).toEqual({ matched: 3, unreachable: 0, channels: { EMAIL: 3 }, warnings: [] });
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(filtered, unsubscribed, byId));
    expect(await tocsin.settled(id)).toMatchObject({ matched: 3, people: { total: 3, reached: 3 } });
    expect(mailOf(id, filtered).text).toMatch(/Upper valley.*Lower valley/s);
    expect(mailOf(id, filtered).text).not.toContain('matches your subscription');
    expect(mailOf(id, unsubscribed).text).toContain('Viento');
    expect(await tocsin.admin.read(`/consumers/${byId.id}/notifications`)).toMatchObject([
      { notificationId: id, state: 'sent', matchedInfoElements: [0, 1] },
    ]);
    expect(await tocsin.admin.read(`/atomservice?userid=${byId.id}`)).toContain('Lower valley');
    expect((await tocsin.admin.read(`/consumers/${byId.id}/export`)).inbox).toMatchObject([
      { notificationId: id, named: true },
    ]);
  });

  test('are told once, also in two groups, matching and listed, and the preview counts them so', async () => {
    const other = unique('Board');
    const inSpain = { restrictions: { areas: [code('ISO2', 'ES')] } };
    const everywhere = await subscribingMember(inSpain, { groups: [group, other] });
    const plain = await subscribingMember();
    const [matching, matchingInSpain] = [
      await tocsin.subscriber(topic),
      await tocsin.subscriber(topic, inSpain),
    ];
    const request = {
      to: { groups: [group, other, group.toLowerCase()], consumers: [everywhere.id, everywhere.id] },
      includeSubscribers: true,
      addresses: [email(everywhere.username.toUpperCase()), email('duty@example.org')],
    };

    const audience = await call('audience', request, TWO_VALLEYS);
    const id = await send(request, TWO_VALLEYS);

    expect(audience.body).toMatchObject({ matched: 4, channels: { EMAIL: 5 } });
    expect(tocsin.smtp.recipientsOf(id)).toEqual(
      usernames(everywhere, plain, matching, matchingInSpain, { username: 'duty@example.org' }),
    );
    expect(mailOf(id, everywhere).text).toContain('Lower valley');
    expect(mailOf(id, matchingInSpain).text).not.toContain('Lower valley');
    expect(await tocsin.settled(id)).toMatchObject({ matched: 4, people: { total: 5 } });
  });

  test('keep their channels and their quiet hours, unless it is urgent or their address is listed', async () => {
    const texted = await subscribingMember(
      { channelTypes: ['SMS'] },
      { addresses: [email('unused@example.org'), sms('+447700900101')] },
    );
    const asleep = await subscribingMember(quietNow());
    const statesOf = async (id) => {
      const deliveries = await tocsin.deliveriesOf(id);
      return Object.fromEntries(deliveries.map(({ address, state }) => [address.value, state]));
    };

    const held = await tocsin.publish(topic, {}, { to });
    const urgent = await send({ to }, { priority: 'urgent' });
    const listed = await send({ to, addresses: [email(asleep.username)] });

    const phone = { [texted.addresses[1].value]: 'previewed' };
    await eventually(async () => (await statesOf(held))[asleep.username] === 'held');
    for (const id of [urgent, listed])
      expect(await statesOf(id)).toEqual({ ...phone, [asleep.username]: 'sent' });
    expect(tocsin.smtp.recipientsOf(listed)).toEqual([asleep.username]);
  });

  test('may have only a phone, whose cut text is warned of, and the list of people has their names', async () => {
    const person = await member({ name: '=Ana Example', languageCode: 'de' });
    const addressless = await subscribingMember({ channelTypes: ['FAX'] });
    await tocsin.sql(`UPDATE address SET type = 'SMS', value = '+447700900102' WHERE consumer_id = $1`, [
      person.id,
    ]);

    const long = { commonPayload: { textMessage: 'Move to high ground. '.repeat(100) } };
    const [audience, preview] = [await call('audience', { to }, long), await call('preview', { to }, long)];
    const id = await send();

    const warnings = [expect.stringMatching(/^SMS in German: is cut/)];
    expect(audience.body).toEqual({ matched: 2, unreachable: 1, channels: { SMS: 1 }, warnings });
    expect(preview.body).toMatchObject({ text: expect.stringContaining('high ground'), warnings });
    expect(await tocsin.peopleOf(id, 'unreached')).toMatchObject([
      { consumerId: person.id, name: '=Ana Example', reasonCode: 'previewed' },
      { consumerId: addressless.id, reasonCode: 'no-address' },
    ]);
    const file = await tocsin.admin.get(`/admin/notifications/${id}/people`, { Accept: 'text/csv' });
    expect(parse(file.text, { bom: true, columns: true }).map(({ name }) => name)).toEqual([
      "'=Ana Example",
      '',
    ]);
  });

  test('get a waiting message at the address that replaced theirs, and none once they are erased', async () => {
    const [moving, erased] = [await member(), await member()];
    const id = await publishGreylisted();
    const moved = `${unique('moved')}@example.org`;

    await change(moving, { addresses: [email(moved)] });
    await tocsin.admin.ok('DELETE', `/consumers/${erased.id}`);

    expect((await tocsin.settled(id)).people).toMatchObject({ total: 1, reached: 1 });
    expect(tocsin.smtp.recipientsOf(id)).toEqual([moved]);
    await unsubscribe(tocsin.smtp.of(id)[0]);
    expect(await toldOf()).toEqual([]);
  });

  test('are hidden from the producer, who sees only counts', async () => {
    const person = await member();
    const id = await send();
    const producer = await tocsin.defaultProducer;
    const path = `/producers/${producer.id}/notifications/${id}`;

    expect(await producer.read(`${path}/deliveries`)).toEqual([]);
    expect((await producer.get(path)).text).not.toContain(person.username);
  });
});

describe('a request', () => {
  test('needs the scope direct, as do its follow-ups', async () => {
    await member();
    const [direct, plain] = [await tocsin.producer({ scopes: ['direct'] }), await tocsin.producer()];
    const body = { to, notification: { topic } };

    for (const route of ['notify', 'audience', 'preview'])
      expect(await plain.post(`/producers/${plain.id}/${route}`, body)).toBeRefused(403, 'direct');
    expect(await direct.post('/producers/notify', { ...body, includeSubscribers: true })).toBeRefused(
      403,
      'notify',
    );
    const { id } = await direct.ok('POST', '/producers/notify', body);
    const path = `/producers/${direct.id}/notifications/${id}/followups`;
    await direct.ok('POST', path, { message: 'More.' });
    await tocsin.admin.ok('PUT', `/admin/producers/${direct.id}`, { topics: ['*'], scopes: ['notify'] });
    expect(await direct.post(path, { message: 'Still more.' })).toBeRefused(403, 'direct');
  });

  const NOBODY = '01b8dac5-b400-7c3e-9a41-5f0e6d2c7b18';
  test.each([
    [{}, 'to: names nobody'],
    [{ groups: [], consumers: [], everyone: false }, 'to: names nobody'],
    [{ groups: ['Nobody'] }, 'to.groups: nobody is in the group'],
    [{ groups: [' '] }, 'to.groups'],
    [{ group: 'Board' }, 'to.group'],
    [{ everyone: true, consumers: [NOBODY] }, `to.consumers[0]: no consumer has the id ${NOBODY}`],
    [{ consumers: ['ana@example.org'] }, 'to.consumers'],
    [{ consumers: Array(10_001).fill(NOBODY) }, 'to.consumers: must have at most 10000'],
    ['everyone', 'to: must be an object'],
  ])('is refused for a bad `to` (%#)', async (given, words) => {
    expect(await call('notify', { to: given })).toBeRefused(400, words);
  });

  test('with a misspelt group still goes to the others, with a warning', async () => {
    const person = await member();
    const warnings = ['to.groups: nobody is in the group "Wardnes"'];

    const { body } = await call('notify', { to: { groups: [group, 'Wardnes'] } });
    await tocsin.settled(body.id);

    expect([body.warnings, tocsin.smtp.recipientsOf(body.id)]).toEqual([warnings, [person.username]]);
    const beside = await call('audience', { to: { groups: ['Wardnes'] }, includeSubscribers: true });
    expect(beside.body.warnings).toEqual(warnings);
  });

  test('for later finds its people then, and warns of a group that has emptied', async () => {
    const [leaving, other] = [await member(), unique('Board')];
    await tocsin.consumer({ groups: [other] });
    const sendAt = new Date(Date.now() + 3_600_000);
    const id = await tocsin.publish(topic, { sendAt }, { to: { groups: [group, other] } });
    expect(await explain(leaving, id)).toMatchObject({ matched: false, reason: 'pending', group });

    await change(leaving, { groups: [] });
    await tocsin.sql('UPDATE notification SET send_at = now(), fan_out_due_at = now() WHERE id = $1', [id]);

    expect((await tocsin.settled(id)).people).toMatchObject({ total: 1 });
    expect((await tocsin.admin.read(`/admin/notifications/${id}`)).warnings).toEqual([
      `to.groups: nobody is in the group "${group}"`,
    ]);
  });
});

describe('leaving the topic', () => {
  const importList = (people, query = '') =>
    tocsin.admin.ok(
      'POST',
      `/admin/consumers?${query}`,
      ['email,topic', ...people.map(({ username }) => `${username},${topic}`)].join('\n'),
      { 'Content-Type': 'text/csv' },
    );

  test('works without a subscription, outlasts an import, and ends by subscribing', async () => {
    const [leaver, staying] = [await member(), await member()];
    const mail = mailOf(await send(), leaver);
    expect(mail.text).toContain(linkIn(mail));
    expect(await tocsin.anonymous.read(linkIn(mail))).toContain('<form');
    expect(await toldOf()).toEqual(usernames(leaver, staying));

    expect(await unsubscribe(mail)).toContain('You are unsubscribed.');
    await importList([leaver]);

    expect((await call('audience', { to })).body).toMatchObject({
      matched: 1,
      warnings: ['to: 1 named person is left out, because they left the topic'],
    });
    expect(await toldOf({ to: { ...to, consumers: [leaver.id] }, includeSubscribers: true })).toEqual([
      staying.username,
    ]);
    const elsewhere = await tocsin.alert(await tocsin.topic(), {}, { to });
    expect(tocsin.smtp.recipientsOf(elsewhere)).toEqual(usernames(leaver, staying));

    await tocsin.admin.ok('DELETE', `/consumers/${leaver.id}/subscriptions`);
    await tocsin.admin.ok('POST', `/consumers/${leaver.id}/subscriptions`, { topic, ...NEVER });
    expect(await toldOf()).toEqual(usernames(leaver, staying));
  });

  test('disables a subscription that was made after the mail, until that is enabled again', async () => {
    const person = await member();
    const mail = mailOf(await send(), person);
    const { id } = await tocsin.admin.ok('POST', `/consumers/${person.id}/subscriptions`, { topic });

    await unsubscribe(mail);
    expect(await toldOf({ to, includeSubscribers: true })).toEqual([]);

    await tocsin.admin.ok('PUT', `/consumers/${person.id}/subscriptions/${id}/enabled`, true);
    expect(await toldOf()).toEqual([person.username]);
  });

  test('is not what a synced list does when it drops someone, who can still leave by an older mail', async () => {
    const [dropped, kept] = [await member(), await tocsin.consumer()];
    const sync = `sync=${unique('list')}&force=true`;
    await importList([dropped, kept], sync);
    const mail = mailOf(await send({}), dropped);
    await importList([kept], sync);

    expect([await toldOf({}), await toldOf()]).toEqual([[kept.username], [dropped.username]]);
    expect(await tocsin.anonymous.read(linkIn(mail))).toContain('<form');
    await unsubscribe(mail);
    await importList([dropped, kept], sync);
    expect(await toldOf({ to, includeSubscribers: true })).toEqual([kept.username]);
  });

  test('holds for someone who is erased, and then imported again', async () => {
    const person = await member();
    await unsubscribe(mailOf(await send(), person));
    await tocsin.admin.ok('DELETE', `/consumers/${person.id}`);

    await tocsin.admin.ok('POST', `/admin/consumers?country=ES&group=${group}`, `email\n${person.username}`, {
      'Content-Type': 'text/csv',
    });

    expect(await toldOf()).toEqual([]);
  });

  test('works by a link that names a subscription, and not by an altered one', async () => {
    const person = await subscribingMember();
    const path = linkIn(mailOf(await send(), person));
    const id = Buffer.from(person.subscription.id.replaceAll('-', ''), 'hex');
    const proof = new Keyring({ appSecret: tocsin.environment.APP_SECRET }).sign('unsubscribe', id);
    const token = Buffer.concat([id, proof.subarray(0, 14)]).toString('base64url');

    expect(await tocsin.anonymous.post(path.replace(/\/[^/]{4}([^/]+)$/, '/AAAA$1'))).toBeRefused(404);
    expect(await tocsin.anonymous.ok('POST', `/unsubscribe/${token}`)).toContain('You are unsubscribed.');
    expect(await toldOf()).toEqual([]);
  });

  test('stops a retry that is waiting', async () => {
    const person = await member();
    const mail = mailOf(await send(), person);
    const id = await publishGreylisted();

    await unsubscribe(mail);
    await tocsin.sql('UPDATE delivery SET due_at = now() WHERE notification_id = $1', [id]);

    await tocsin.settled(id);
    expect(await tocsin.peopleOf(id, 'unreached')).toMatchObject([
      { reasonCode: 'suppressed', reason: 'They have left the topic.' },
    ]);
  });

  test('follows from a spam complaint', async () => {
    const person = await member();
    const { messageId } = mailOf(await send(), person);
    const report = [
      'Content-Type: multipart/report; report-type=feedback-report; boundary=b\r\n',
      '--b\r\nContent-Type: message/feedback-report\r\n\r\nFeedback-Type: abuse\r\n',
      `--b\r\nContent-Type: text/rfc822-headers\r\n\r\nMessage-ID: ${messageId}\r\n\r\n--b--\r\n`,
    ].join('\r\n');

    const { effect } = await tocsin.admin.ok('POST', '/channels/email/bounces', report, {
      'Content-Type': 'message/rfc822',
    });

    expect([effect, await toldOf()]).toEqual(['unsubscribed', []]);
  });
});

test('follow-ups go to those who were named, whatever became of the group, unless they left', async () => {
  const [staying, moved, leaver] = [await subscribingMember(NEVER), await member(), await member()];
  const id = await send({ to }, TWO_VALLEYS);
  await change(moved, { groups: [] });
  await unsubscribe(mailOf(id, leaver));
  await member();

  const update = await followUp(id, { message: 'It lasts until noon.' });
  expect(await tocsin.peopleOf(update, 'reached')).toMatchObject([{ covered: true }, { covered: true }]);
  const ending = await followUp(id, { kind: 'cancel', reason: 'ended', message: 'It is over.' });

  for (const followup of [update, ending]) {
    expect(tocsin.smtp.recipientsOf(followup)).toEqual(usernames(staying, moved));
    expect(mailOf(followup, moved).inReplyTo).toBe(mailOf(id, moved).messageId);
    expect(await explain(moved, followup)).toMatchObject({ matched: true, reason: 'named', group });
  }
  expect(mailOf(update, staying).text).toMatch(/Upper valley.*Lower valley/s);
  expect(linkIn(mailOf(ending, moved))).toBe(linkIn(mailOf(id, moved)));
});

test('explain tells how things stood when it went out', async () => {
  const [told, byId, outsider] = [await member(), await tocsin.consumer(), await tocsin.consumer()];
  const leaver = await subscribingMember({ enabled: false });
  const id = await send({ to: { groups: [group], consumers: [byId.id] } });
  expect(await explain(outsider, id)).toMatchObject({ matched: false, reason: 'not-named' });

  for (const person of [told, leaver]) await change(person, { groups: [] });
  await change(outsider, { groups: [group] });
  await tocsin.admin.ok(
    'PUT',
    `/consumers/${leaver.id}/subscriptions/${leaver.subscription.id}/enabled`,
    true,
  );

  expect(await explain(told, id)).toMatchObject({
    matched: true,
    reason: 'named',
    group,
    deliveries: [{ state: 'sent' }],
  });
  expect(await explain(byId, id)).toMatchObject({ reason: 'named', detail: 'They were named.' });
  expect(await explain(leaver, id)).toMatchObject({ matched: false, reason: 'left-topic', group });
  expect(await explain(outsider, id)).toMatchObject({
    reason: 'not-named',
    detail: expect.stringContaining(`joined the group "${group}" after`),
  });
  const { notSentAfterUnsubscribing } = await tocsin.admin.read(`/consumers/${leaver.id}/export`);
  expect(notSentAfterUnsubscribing).toEqual([{ id, topic, namedGroup: group }]);
  await tocsin.admin.ok('DELETE', `/consumers/${leaver.id}`);
});

test('everyone is every consumer who has not left, over several batches', async () => {
  await tocsin.admin.ok('DELETE', '/admin/consumers');
  expect(await call('notify', { to: { everyone: true } })).toBeRefused(400, 'to.everyone');
  await seedCrowd(tocsin, topic, { size: 1100 });
  await tocsin.sql(
    `UPDATE subscription SET channel_types = '{}', enabled = consumer_id NOT IN (SELECT id FROM consumer LIMIT 30)`,
  );
  const person = await tocsin.consumer();
  const request = { to: { everyone: true }, includeSubscribers: true };

  const audience = await call('audience', request);
  const id = await send(request);

  expect(audience.body).toEqual({
    matched: 1071,
    unreachable: 1070,
    channels: { EMAIL: 1 },
    warnings: ['to: 30 named people are left out, because they left the topic'],
  });
  expect(await tocsin.settled(id)).toMatchObject({ matched: 1071, people: { reached: 1, unreached: 1070 } });
  expect(tocsin.smtp.recipientsOf(id)).toEqual([person.username]);
});
