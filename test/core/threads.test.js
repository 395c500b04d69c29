const { once } = require('node:events');
const { createServer } = require('node:http');
const { CHANGES, STATES } = require('../../dist/src/delivery/states');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const tocsin = useTocsin({
  RETRY_SCHEDULE: '1h',
  OUTBOUND_ALLOW: '127.0.0.0/8',
  WEBHOOK_TIMEOUT: '2m',
  SMTP_TIMEOUT: '2m',
});
const URGENT = { priority: 'urgent', commonPayload: { textMessage: 'Gusts tonight.' } };
const email = (value = `${unique('new')}@example.org`) => ({ type: 'EMAIL', value });

let topic;
beforeEach(async () => (topic = await tocsin.topic()));

async function followUp(id, fields, server = tocsin) {
  const producer = await server.defaultProducer;
  const path = `/producers/${producer.id}/notifications/${id}/followups`;
  return (await producer.ok('POST', path, { message: 'News.', ...fields })).id;
}

const progressOf = async (id) => (await tocsin.admin.read(`/admin/notifications/${id}`)).progress;
const untilTried = (id) =>
  eventually(async () =>
    (await tocsin.deliveriesOf(id)).some(({ state, attempts }) => attempts && state === 'queued'),
  );

/** Runs `work` with a webhook that takes each call and responds to none until the work is done. */
async function withHangingWebhook(work) {
  const calls = [];
  const server = createServer((request, response) => calls.push(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await work({ type: 'WEBHOOK', value: `http://127.0.0.1:${server.address().port}/` }, calls);
  } finally {
    server.close().closeAllConnections();
  }
}

describe('with a slow relay', () => {
  const slow = useTocsin({ SMTP_CONNECTIONS: '1', SMTP_RATE: '100/1s' });

  test('everyone has heard once, in the latest words, before anyone hears twice', async () => {
    const size = 260;
    const name = await slow.topic();
    await seedCrowd(slow, name, { size, filtered: false });
    const ids = [await slow.publish(name, URGENT)];

    for (const heard of [20, 60]) {
      await eventually(() => slow.smtp.mails.length >= heard);
      ids.push(await followUp(ids[0], {}, slow));
    }
    await eventually(() => slow.smtp.of(ids[2]).length === size);

    const order = slow.smtp.mails.map(({ recipients }) => recipients[0]);
    expect(new Set(order.slice(0, size)).size).toBe(size);
    expect(slow.smtp.of(ids[0]).length + slow.smtp.of(ids[1]).length).toBeLessThan(size);
    await slow.settled(ids[2]);
    for (const id of ids)
      expect((await slow.settled(id)).people).toEqual({
        total: size,
        reached: size,
        waiting: 0,
        unreached: 0,
      });
  });
});

describe('an ending', () => {
  const hangUp = () => {
    for (const connection of tocsin.smtp.server.connections) connection._socket.destroy();
  };

  test.each([
    ['after the body', 'onMail', 1],
    ['before the body', 'onRecipient', 0],
  ])('after the relay hung up %s goes to whoever may have been reached', async (_, step, count) => {
    await tocsin.subscriber(topic);
    tocsin.smtp[step] = hangUp;
    const id = await tocsin.publish(topic, URGENT);
    await untilTried(id);
    tocsin.smtp.behave();

    const ending = await followUp(id, { kind: 'cancel' });

    expect((await tocsin.settled(ending)).people).toEqual({
      total: count,
      reached: count,
      waiting: 0,
      unreached: 0,
    });
    expect(tocsin.smtp.of(ending)).toHaveLength(count);
    expect(await tocsin.admin.read(`/admin/notifications/${id}/people`)).toMatchObject([
      { outcome: 'unreached', reasonCode: 'cancelled' },
    ]);
  });

  test('is dropped if the send that was under way is then refused', async () => {
    await tocsin.subscriber(topic);
    let refuse;
    tocsin.smtp.onMail = () => new Promise((_, reject) => (refuse = reject));
    const id = await tocsin.publish(topic, URGENT);
    await eventually(() => refuse);
    const ending = await followUp(id, { kind: 'cancel' });
    await eventually(async () => (await progressOf(ending)).people.waiting === 1);

    tocsin.smtp.behave();
    refuse(reply(451, 'Later'));

    expect(await tocsin.settled(ending)).toMatchObject({ states: { cancelled: 1 }, people: { total: 0 } });
    expect((await tocsin.settled(id)).states).toEqual({ cancelled: 1 });
  });

  test('reaches those who were warned after the record of that is deleted', async () => {
    const grower = await tocsin.subscriber(topic);
    const listed = email();
    const id = await tocsin.alert(topic, URGENT, { addresses: [listed] });
    await tocsin.settled(await followUp(id));
    await tocsin.admin.ok('DELETE', `/admin/notifications?referenceIds=${id}`);
    await tocsin.admin.ok('DELETE', `/admin/deliveries?notificationId=${id}`);

    const ending = await followUp(id, { kind: 'cancel' });

    await tocsin.settled(ending);
    expect(tocsin.smtp.recipientsOf(ending)).toEqual([grower.username, listed.value].sort());
  });

  test('goes to the address that replaced one of two that were warned', async () => {
    const [kept, added] = [email(), email()];
    const grower = await tocsin.subscriber(topic, {}, { addresses: [kept, email()] });
    const id = await tocsin.alert(topic);
    await tocsin.admin.ok('PUT', `/consumers/${grower.id}/addresses`, [kept, added]);

    const ending = await followUp(id, { kind: 'cancel' });

    await tocsin.settled(ending);
    expect(tocsin.smtp.recipientsOf(ending)).toEqual([kept.value, added.value].sort());
  });

  test('that waits for a retry is still sent after its original is deleted', async () => {
    const grower = await tocsin.subscriber(topic);
    const id = await tocsin.alert(topic);
    tocsin.smtp.onRecipient = () => Promise.reject(reply(451, 'Later'));
    const ending = await followUp(id, { kind: 'cancel' });
    await untilTried(ending);

    tocsin.smtp.behave();
    await tocsin.sql('DELETE FROM notification WHERE id = $1', [id]);
    await tocsin.sql('UPDATE delivery SET due_at = now() WHERE notification_id = $1', [ending]);

    await tocsin.settled(ending);
    expect(tocsin.smtp.recipientsOf(ending)).toEqual([grower.username]);
  });

  test.each([
    [
      'ended',
      {
        en: /^All clear.*danger is over/s,
        es: /^Fin de la alerta.*ha pasado/s,
        cs: /^Konec nebezpečí.*pominulo/s,
        de: /^Entwarnung.*vorüber/s,
      },
    ],
    [
      'mistake',
      {
        en: /^Retracted.*by mistake/s,
        es: /^Alerta retirada.*por error/s,
        cs: /^Odvoláno.*omylem/s,
        de: /^Zurückgezogen.*irrtümlich/s,
      },
    ],
  ])('for the reason "%s" says so in each language', async (reason, wordings) => {
    const readers = {};
    for (const languageCode of Object.keys(wordings))
      readers[languageCode] = await tocsin.subscriber(topic, {}, { languageCode });

    const ending = await followUp(await tocsin.alert(topic), { kind: 'cancel', reason });

    await tocsin.settled(ending);
    for (const [language, wording] of Object.entries(wordings)) {
      const { subject, text, html } = tocsin.smtp.to(readers[language].username).at(-1);
      for (const body of [text, html]) expect(subject + body).toMatch(wording);
    }
    expect((await tocsin.admin.read(`/admin/notifications/${ending}`)).followup).toMatchObject({ reason });
  });

  test('is the only follow-up that takes a reason', async () => {
    const id = await tocsin.alert(topic);
    await expect(followUp(id, { reason: 'ended' })).rejects.toThrow(/400.*reason/);
    await expect(followUp(id, { kind: 'cancel', reason: 'bored' })).rejects.toThrow(/400.*reason/);
  });
});

test('an overtaken update waits for those whom the next has yet to come to', async () => {
  await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic);
  const updates = [];
  for (let n = 0; n < 2; n++) await tocsin.settled((updates[n] = await followUp(id)));
  // As it stands when the first has stopped for the second, and that has not begun.
  await tocsin.sql('UPDATE inbox_entry SET latest_id = NULL, told_id = $1 WHERE notification_id = $1', [id]);
  await tocsin.sql(
    `UPDATE notification SET fanned_out_at = NULL, fan_out_due_at = now() + '1h' WHERE id = $1`,
    [updates[1]],
  );

  expect((await progressOf(updates[0])).people).toEqual({ total: 1, reached: 0, waiting: 1, unreached: 0 });
});

test('a hanging webhook holds up only the next message to itself', () =>
  withHangingWebhook(async (webhook, calls) => {
    const [hooked, other] = [
      await tocsin.subscriber(topic, {}, { addresses: [email(), webhook] }),
      await tocsin.subscriber(topic),
    ];
    const id = await tocsin.publish(topic, URGENT);
    await eventually(() => calls.length === 1 && tocsin.smtp.of(id).length === 2);

    const update = await followUp(id);

    await eventually(() => tocsin.smtp.of(update).length === 2);
    expect(tocsin.smtp.recipientsOf(update)).toEqual([hooked.addresses[0].value, other.username].sort());
    expect(calls).toHaveLength(1);
    calls[0].end();
    (await eventually(() => calls[1])).end();
    expect((await tocsin.settled(update)).states).toEqual({ sent: 2, delivered: 1 });
  }));

test('stuck sends take up only their own connections', async () => {
  const releases = [];
  tocsin.smtp.onRecipient = (address) =>
    address.startsWith('stuck') && new Promise((resolve) => releases.push(resolve));
  const sendTo = (name) =>
    tocsin.publish(topic, URGENT, { includeSubscribers: false, addresses: [email(`${name}@example.org`)] });
  for (let n = 1; n <= 10; n++) {
    await sendTo(`stuck${n}`);
    await eventually(() => releases.length === n);
  }

  expect((await tocsin.settled(await sendTo('free'))).states).toEqual({ sent: 1 });
  for (const release of releases) release();
});

describe('a waiting message follows its recipient', () => {
  const clock = (hoursAhead) => new Date(Date.now() + hoursAhead * 3_600_000).toISOString().slice(11, 16);
  const quiet = () => ({ quietHours: { from: clock(-2), to: clock(2) } });
  const untilHeld = (id) => eventually(async () => (await progressOf(id)).states.held);
  const setTerms = ({ subscription }, terms) =>
    tocsin.admin.ok('PUT', `/subscriptions/${subscription.id}`, { topic, ...terms });
  const moveTo = ({ id }, ...addresses) => tocsin.admin.ok('PUT', `/consumers/${id}/addresses`, addresses);

  test('to a new address after quiet hours, and so does the next update', async () => {
    const [grower, moved] = [await tocsin.subscriber(topic, quiet()), email()];
    const id = await tocsin.publish(topic);
    await untilHeld(id);

    await moveTo(grower, moved);
    await setTerms(grower, {});

    expect(await tocsin.settled(id)).toMatchObject({
      states: { suppressed: 1, sent: 1 },
      people: { reached: 1 },
    });
    await tocsin.settled(await followUp(id));
    const [first, update] = tocsin.smtp.to(moved.value);
    expect([update.inReplyTo, tocsin.smtp.to(grower.username)]).toEqual([first.messageId, []]);
  });

  test('from two retried addresses to one new one, at once and once', async () => {
    const [grower, moved] = [await tocsin.subscriber(topic, {}, { addresses: [email(), email()] }), email()];
    tocsin.smtp.onRecipient = (address) => address !== moved.value && Promise.reject(reply(451, 'Later'));
    const id = await tocsin.publish(topic);
    await eventually(
      async () => (await tocsin.deliveriesOf(id)).filter(({ nextAttemptAt }) => nextAttemptAt).length === 2,
    );

    await moveTo(grower, moved);

    expect((await tocsin.settled(id)).states).toEqual({ suppressed: 2, sent: 1 });
  });

  test('to another channel, in the words of that channel', async () => {
    const addresses = [email(), { type: 'SMS', value: '+447700900124' }];
    const grower = await tocsin.subscriber(topic, { ...quiet(), channelTypes: ['SMS'] }, { addresses });
    const id = await tocsin.publish(topic, { commonPayload: URGENT.commonPayload });
    await untilHeld(id);

    await setTerms(grower, { channelTypes: ['EMAIL'] });

    expect((await tocsin.settled(id)).states).toEqual({ suppressed: 1, sent: 1 });
    expect(tocsin.smtp.of(id)[0].html).toContain('Gusts tonight.');
  });

  test('to another channel, when the address that they kept has refused it', async () => {
    const [refusing, retried, phone] = [email(), email(), { type: 'SMS', value: '+447700900125' }];
    const grower = await tocsin.subscriber(topic, {}, { addresses: [refusing, retried] });
    tocsin.smtp.onRecipient = (address) =>
      Promise.reject(reply(address === refusing.value ? 554 : 451, 'No'));
    const id = await tocsin.publish(topic);
    await untilTried(id);
    await eventually(async () => (await progressOf(id)).states.failed);

    await moveTo(grower, refusing, phone);
    await tocsin.sql(`UPDATE delivery SET due_at = now() WHERE notification_id = $1 AND state = 'queued'`, [
      id,
    ]);

    expect((await tocsin.settled(id)).states).toEqual({ failed: 1, suppressed: 1, previewed: 1 });
  });

  test('in one digest', async () => {
    const [grower, moved] = [await tocsin.subscriber(topic, { digest: { period: 'weekly' } }), email()];
    const ids = [await tocsin.publish(topic), await tocsin.publish(topic)];
    for (const id of ids) await untilHeld(id);

    await moveTo(grower, moved);
    await tocsin.sql('UPDATE delivery SET due_at = now() WHERE notification_id = ANY($1)', [ids]);

    for (const id of ids) await tocsin.settled(id);
    expect(tocsin.smtp.to(moved.value).map(({ subject }) => subject)).toEqual([
      expect.stringMatching(/^Digest \(2\)/),
    ]);
  });
});

describe('a producer that has lost a permission', () => {
  const ALL = { topics: ['*'], scopes: ['notify', 'direct', 'incidents'] };

  test.each([
    [{ topics: [] }, 'may not publish'],
    [{ scopes: ['direct', 'incidents'] }, 'notify'],
    [{ scopes: ['notify'] }, 'direct'],
  ])('cannot follow up with only %j', async (left, cause) => {
    const producer = await tocsin.producer(ALL);
    const { id } = await producer.ok('POST', '/producers/notify', {
      notification: { topic, messageType: 'Storm' },
      addresses: [email()],
    });
    await tocsin.admin.ok('PUT', `/admin/producers/${producer.id}`, { ...ALL, ...left });

    const path = `/producers/${producer.id}/notifications/${id}/followups`;
    for (const kind of ['update', 'cancel'])
      expect(await producer.post(path, { kind, message: 'Any words.' })).toBeRefused(403, cause);
    await tocsin.admin.ok('POST', path, { kind: 'cancel', message: 'Over.' });
  });

  test("cannot reach the topic's subscribers through an incident", async () => {
    const producer = await tocsin.producer(ALL);
    const { ident } = await producer.ok('POST', '/notifications', { message: 'Gusts', topic });
    await tocsin.admin.ok('PUT', `/admin/producers/${producer.id}`, { ...ALL, topics: [] });

    for (const path of [`/notifications/${ident}/followup`, `/notifications/${ident}`])
      expect(await producer.post(path, { message: 'Any words.' })).toBeRefused(403, 'may not publish');
  });
});

test('a follow-up stores no more in a long thread than in a short one, and waits for no other thread', async () => {
  const [id, other] = [await tocsin.alert(topic), await tocsin.alert(topic)];
  const ids = [];
  for (let n = 0; n < 30; n++) ids.push(await followUp(id));
  const sizes = await tocsin.sql(
    'SELECT length(audience::text) + bytes + cardinality(origins) AS size FROM notification WHERE id = ANY($1)',
    [[ids[15], ids[29]]],
  );
  expect(sizes[1]).toEqual(sizes[0]);

  const lock = `SELECT pg_advisory_lock(hashtext('tocsin:thread'), hashtext('${id}')), pg_sleep(50)`;
  const holder = tocsin.sql(lock).catch((error) => error.code);
  const [{ pid }] = await eventually(async () => {
    const rows = await tocsin.sql(
      `SELECT pid FROM pg_stat_activity WHERE query = $1 AND wait_event = 'PgSleep'`,
      [lock],
    );
    return rows.length > 0 && rows;
  });
  await tocsin.settled(await followUp(other));
  await tocsin.sql('SELECT pg_cancel_backend($1)', [pid]);
  expect(await holder).toBe('57014');
});

test('a fan-out that keeps losing its worker steps aside, says so, and its ending still goes out', async () => {
  const grower = await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic);
  await tocsin.sql(
    'UPDATE notification SET fanned_out_at = NULL, fan_out_lease = id, fan_out_due_at = now(), fan_out_crashes = 5 WHERE id = $1',
    [id],
  );

  expect(await eventually(async () => (await progressOf(id)).error)).toMatch(
    /Workers stopped again and again/,
  );
  const ending = await followUp(id, { kind: 'cancel' });

  await eventually(() => tocsin.smtp.of(ending).length > 0);
  expect([tocsin.smtp.recipientsOf(ending), (await progressOf(id)).done]).toEqual([[grower.username], false]);
});

test('the database allows exactly the changes of state that the code knows', async () => {
  const id = await tocsin.alert(topic, {}, { addresses: [email()] });
  await tocsin.sql(`
    CREATE FUNCTION may_change(before text, after text) RETURNS boolean LANGUAGE plpgsql AS $$
    DECLARE made uuid := gen_random_uuid();
    BEGIN
      INSERT INTO delivery (id, notification_id, message_id, channel, rank, state, ended_at) VALUES (made, '${id}', made, 'EMAIL', 1, before, now());
      UPDATE delivery SET state = after WHERE id = made;
      DELETE FROM delivery WHERE id = made;
      RETURN true;
    EXCEPTION WHEN check_violation THEN RETURN false;
    END $$`);

  const rows = await tocsin.sql(
    `SELECT a || '>' || b AS change FROM unnest($1::text[]) a, unnest($1::text[]) b WHERE a <> b AND may_change(a, b)`,
    [STATES],
  );

  const known = Object.values(CHANGES).flatMap(({ from, to }) =>
    from.flatMap((a) => to.map((b) => `${a}>${b}`)),
  );
  expect(new Set(rows.map(({ change }) => change))).toEqual(new Set(known));
});
