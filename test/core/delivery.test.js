const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { describeThroughBull, useTocsin } = require('../support/suite');
const { Tocsin, unique } = require('../support/tocsin');

const tocsin = useTocsin({ LOG_LEVEL: 'debug', SMTP_CONNECTIONS: 2, LEASE_TIME: '2s' });
const inMs = (milliseconds) => new Date(Date.now() + milliseconds).toISOString();

function crowd(size) {
  const name = unique('crowd');
  const addresses = Array.from({ length: size }, (_, n) => ({
    type: 'EMAIL',
    value: `${name}-${n}@example.org`,
  }));
  return { addresses };
}

let topic;
beforeEach(async () => (topic = await tocsin.topic()));

test('a passing error is tried again under the same Message-ID', async () => {
  const ids = [];
  tocsin.smtp.onMail = ({ messageId }) => {
    if (ids.push(messageId) < 3) throw reply(451, '4.3.0 Try later');
  };
  const [delivery] = await tocsin.deliveriesOf(await tocsin.alert(topic, {}, crowd(1)));
  expect(delivery).toMatchObject({ state: 'sent', status: 'SENT', attempts: 3 });
  expect(ids).toEqual(Array(3).fill(`<${delivery.id}@example.org>`));
});

test.each([
  ['a permanent refusal is not tried again', 550, '5.1.1 No such user', 1],
  ['a passing error ends with the schedule', 450, '4.2.0 Greylisted', 3],
  ['a full mailbox counts as passing', 552, '5.2.2 Mailbox full', 3],
])("%s, and the record has the server's words", async (_, status, words, attempts) => {
  const request = crowd(2);
  tocsin.smtp.onRecipient = (address) => {
    if (address === request.addresses[0].value) throw reply(status, words);
  };
  const id = await tocsin.publish(topic, {}, request);
  expect(await tocsin.settled(id)).toEqual({
    done: true,
    matched: 0,
    people: { total: 2, reached: 1, waiting: 0, unreached: 1 },
    states: { failed: 1, sent: 1 },
  });
  const [failed] = await tocsin.admin.read(`/admin/deliveries?notificationId=${id}&status=ERROR`);
  expect(failed).toMatchObject({ attempts, error: expect.stringContaining(words) });
});

test('a scheduled notification waits for its time, and finds its audience then', async () => {
  const sendAt = inMs(1500);
  const id = await tocsin.publish(topic, { sendAt });
  const grower = await tocsin.subscriber(topic);
  await tocsin.settled(id);
  const [delivery] = await tocsin.deliveriesOf(id);
  expect(delivery.consumerId).toBe(grower.id);
  expect(delivery.endedAt >= sendAt).toBe(true);
});

test('what has expired is recorded and not sent', async () => {
  const id = await tocsin.publish(topic, { expiresAt: inMs(-1000) }, crowd(1));
  expect((await tocsin.settled(id)).states).toEqual({ expired: 1 });
  expect(tocsin.smtp.of(id)).toEqual([]);
});

test('an urgent alert overtakes a broadcast', async () => {
  let gate = tocsin.smtp.stall();
  const bulk = await tocsin.publish(topic, {}, crowd(60));
  await eventually(() => gate.waiting.length === 2);
  const urgent = await tocsin.publish(topic, { priority: 'urgent' }, crowd(1));
  await eventually(async () => (await tocsin.deliveriesOf(urgent))[0].state === 'sending');
  // Two mails pass at each step, so the broadcast cannot run ahead while the alert is loaded.
  let steps = 0;
  for (; !gate.waiting.some(({ subject }) => subject.startsWith('[Urgent]')); steps++) {
    const passing = gate;
    gate = tocsin.smtp.stall();
    passing.release();
    await eventually(() => gate.waiting.length > 0);
    await tocsin.deliveriesOf(urgent);
  }
  tocsin.smtp.behave();
  gate.release();
  await Promise.all([tocsin.settled(bulk), tocsin.settled(urgent)]);
  expect(steps).toBeLessThan(20);
});

test('what expires while urgent mail has every connection is not sent', async () => {
  const gate = tocsin.smtp.stall();
  const urgent = await tocsin.publish(topic, { priority: 'urgent' }, crowd(2));
  await eventually(() => gate.waiting.length === 2);
  const expiresAt = inMs(1000);
  const late = await tocsin.publish(topic, { expiresAt }, crowd(1));
  await eventually(() => Date.now() > Date.parse(expiresAt));
  gate.release();
  await tocsin.settled(urgent);
  expect((await tocsin.settled(late)).states).toEqual({ expired: 1 });
  expect(gate.waiting).toHaveLength(2);
});

test('a send that outlasts the lease is not repeated while its worker lives', async () => {
  const gate = tocsin.smtp.stall();
  const id = await tocsin.publish(topic, {}, crowd(1));
  await eventually(() => gate.waiting.length === 1);
  const [{ due_at: firstEnd }] = await tocsin.sql('SELECT due_at FROM delivery WHERE notification_id = $1', [
    id,
  ]);
  await eventually(() => Date.now() > firstEnd.getTime() + 1000);
  gate.release();
  await tocsin.settled(id);
  expect(gate.waiting).toHaveLength(1);
});

test('erasing a consumer stops what is unsent and leaves no trace of them', async () => {
  const grower = await tocsin.subscriber(topic);
  await tocsin.signedIn(grower);
  await tocsin.alert(topic);
  const gate = tocsin.smtp.stall();
  const blocker = await tocsin.publish(await tocsin.topic(), {}, crowd(2));
  await eventually(() => gate.waiting.length === 2);
  const id = await tocsin.publish(topic);
  await eventually(async () => (await tocsin.deliveriesOf(id))[0].state === 'sending');
  const since = new Date();

  await tocsin.admin.ok('DELETE', `/consumers/${grower.id}`);
  // A worker learns of it when it next renews its leases.
  const renewed = `SELECT FROM delivery WHERE notification_id = $1 AND due_at > $2::timestamptz + interval '3.2s'`;
  await eventually(async () => (await tocsin.sql(renewed, [blocker, since])).length > 0);
  gate.release();
  await tocsin.alert(topic, {}, crowd(1));

  expect((await tocsin.settled(id)).states).toEqual({ cancelled: 1 });
  expect(tocsin.smtp.of(id)).toEqual([]);
  const tables = await tocsin.sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  for (const { tablename } of tables) {
    const sql = `SELECT '${tablename}' AS found FROM ${tablename} t WHERE t::text ~ $1`;
    // The audit trail must show the erasure, so it keeps the id, which now leads to nobody.
    const traces = tablename === 'audit_entry' ? grower.username : `${grower.username}|${grower.id}`;
    expect(await tocsin.sql(sql, [traces])).toEqual([]);
  }
});

test('someone who unsubscribes between two tries is not written to again', async () => {
  const { subscription } = await tocsin.subscriber(topic);
  tocsin.smtp.onMail = async () => {
    await tocsin.admin.ok('PUT', `/subscriptions/${subscription.id}/enabled=false`);
    throw reply(451, 'Try later');
  };
  const [delivery] = await tocsin.deliveriesOf(await tocsin.alert(topic));
  expect(delivery).toMatchObject({ state: 'suppressed', attempts: 1 });
});

test('a fan-out that runs again adds nothing', async () => {
  await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic, {}, crowd(1));
  await tocsin.sql('UPDATE notification SET fanned_out_at = NULL WHERE id = $1', [id]);
  expect(await tocsin.settled(id)).toEqual({
    done: true,
    matched: 1,
    people: { total: 2, reached: 2, waiting: 0, unreached: 0 },
    states: { sent: 2 },
  });
  expect(tocsin.smtp.of(id)).toHaveLength(2);
});

test('logs are JSON with the request id, and hold no secret or address', async () => {
  const producer = await tocsin.producer();
  await producer.get(`/producers/${producer.id}/notifications?referenceIds=a@example.org`, {
    'X-Request-Id': 'trace-1',
  });
  const line = await eventually(() => tocsin.program.logs.find(({ req }) => req?.id === 'trace-1'));
  expect(line).toMatchObject({ level: 'info', res: { status: 200 } });
  for (const secret of [producer.secret, tocsin.environment.ADMIN_TOKEN, '@example.org']) {
    expect(tocsin.program.output).not.toContain(secret);
  }
});

test('with no SMTP server and no Redis, a message is previewed in-process', async () => {
  const alone = await Tocsin.start({ REDIS_URL: 'none' });
  try {
    const name = await alone.topic();
    await alone.subscriber(name);
    const [delivery] = await alone.deliveriesOf(await alone.alert(name, { messageType: 'Hail' }));
    expect(delivery).toMatchObject({ state: 'previewed', status: 'UNKNOWN_STATUS', attempts: 0 });
    expect(await alone.admin.read(delivery.messageSent.url)).toMatch(/<h1.*>Hail<.*\/h1>/);
    expect(alone.program.output).toContain('in-process');
  } finally {
    await alone.stop();
  }
});

describeThroughBull('delivery', () => {
  test('travels in batches of ids', async () => {
    const before = tocsin.program.logs.length;
    await tocsin.alert(topic, {}, crowd(100));
    const jobs = tocsin.program.logs.slice(before).filter(({ context, via }) => context === 'email' && via);
    expect(jobs).toContainEqual(expect.objectContaining({ via: 'bull', size: 100 }));
    expect(jobs.filter(({ via }) => via !== 'bull')).toEqual([]);
  });

  test('is left to a worker by a process that is only an API', async () => {
    const api = await Tocsin.start({ ROLE: 'api', SMTP_URL: tocsin.smtp.url });
    const id = await api.publish(await api.topic(), {}, crowd(3));
    const before = await api.admin.read(`/admin/notifications/${id}`);
    const worker = await api.sibling({ ROLE: 'worker' });
    try {
      expect(before.progress).toMatchObject({ done: false, states: {} });
      expect((await api.settled(id)).states).toEqual({ sent: 3 });
      expect(await worker.anonymous.read('/health/ready')).toEqual({ status: 'ok', redis: 'up' });
      expect(await worker.admin.get('/admin/consumers')).toBeRefused(404, 'ROLE=worker');
    } finally {
      await Promise.all([api.stop(), worker.stop()]);
    }
  });
});
