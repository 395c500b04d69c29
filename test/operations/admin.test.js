const Redis = require('ioredis');
const { eventually } = require('../support/eventually');
const { element } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { describeThroughBull, useTocsin } = require('../support/suite');

const tocsin = useTocsin({ RETRY_SCHEDULE: '10ms' });
const listing = (...names) => ({
  addresses: names.map((name) => ({ type: 'EMAIL', value: `${name}@example.org` })),
});

let topic;
beforeEach(async () => (topic = await tocsin.topic()));

async function failing(notification, ...names) {
  tocsin.smtp.onRecipient = () => Promise.reject(reply(451, '4.2.0 Out of order'));
  const id = await tocsin.alert(topic, notification, listing(...names));
  tocsin.smtp.behave();
  return id;
}

test('metrics count what was accepted, sent, failed and is waiting', async () => {
  await tocsin.alert(topic, {}, listing('a', 'b'));
  await failing({}, 'c');
  const gate = tocsin.smtp.stall();
  const id = await tocsin.publish(topic, { priority: 'urgent' }, listing('d'));
  await eventually(() => gate.waiting.length === 1);

  const lines = (await (await tocsin.service()).read('/metrics')).split('\n');
  gate.release();
  await tocsin.settled(id);

  expect(lines).toEqual(
    expect.arrayContaining([
      'tocsin_notifications_accepted_total 3',
      'tocsin_deliveries_total{channel="EMAIL",state="sent"} 2',
      'tocsin_deliveries_total{channel="EMAIL",state="failed"} 1',
      'tocsin_deliveries_waiting{channel="EMAIL",state="sending"} 1',
      'tocsin_provider_errors_total{channel="EMAIL",provider="smtp",outcome="retry"} 2',
      'tocsin_delivery_latency_seconds_count{channel="EMAIL",priority="normal"} 2',
      'tocsin_oldest_waiting_delivery_seconds{channel="SMS"} 0',
      expect.stringMatching(/^tocsin_oldest_waiting_delivery_seconds\{channel="EMAIL"\} \d+\.\d+$/),
    ]),
  );
});

test('failed deliveries are listed and sent again, one or all, with their record kept', async () => {
  const id = await failing({}, 'a', 'b', 'c');
  const [first] = await tocsin.admin.read(`/admin/deliveries?state=failed&notificationId=${id}`);

  expect(await tocsin.admin.ok('POST', `/admin/deliveries/${first.id}/resend`)).toEqual({ resent: 1 });
  expect((await tocsin.settled(id)).states).toEqual({ sent: 1, failed: 2 });
  expect(await tocsin.admin.post(`/admin/deliveries/${first.id}/resend`)).toBeRefused(409, 'is sent');
  expect(await tocsin.admin.post(`/admin/deliveries/resend?notification=${id}`)).toBeRefused(
    400,
    'not a filter',
  );
  expect(await tocsin.admin.ok('POST', `/admin/deliveries/resend?notificationId=${id}`)).toEqual({
    resent: 2,
  });

  expect((await tocsin.settled(id)).states).toEqual({ sent: 3 });
  const { attempts, history } = await tocsin.admin.read(`/admin/deliveries/${first.id}`);
  expect([attempts, history.map(({ outcome }) => outcome)]).toEqual([3, ['retry', 'retry', 'sent']]);
});

test('an alert that was cancelled is not sent again', async () => {
  const id = await failing({}, 'a');
  const { id: producerId } = await tocsin.defaultProducer;
  await tocsin.admin.ok('POST', `/producers/${producerId}/notifications/${id}/followups`, {
    kind: 'cancel',
    message: 'Over.',
  });
  expect(await tocsin.admin.ok('POST', `/admin/deliveries/resend?notificationId=${id}`)).toEqual({
    resent: 0,
  });
});

test('a preview shows the message and stores nothing', async () => {
  const notification = { topic, messageType: 'Storm', infoElements: [element({ windSpeed: 1.5 })] };
  const preview = await tocsin.admin.ok('POST', '/producers/previewer/preview?languageCode=es', {
    notification,
  });
  expect(preview).toMatchObject({ subject: 'Tiempo: Storm', html: expect.stringContaining('1,5 km/h') });
  expect(await tocsin.admin.read('/producers/previewer/notifications')).toEqual([]);
});

test('the queue board is closed to all but the admin', async () => {
  const basic = (password) => ({ Authorization: `Basic ${btoa(`anyone:${password}`)}` });
  for (const path of [
    '/admin/queues',
    '/admin/queues/api/queues',
    '/notification-broker/v1.0/ADMIN/queues/',
  ]) {
    expect(await tocsin.anonymous.get(path)).toBeRefused(401);
    expect(await tocsin.anonymous.get(path, basic('wrong'))).toBeRefused(401);
    expect(await (await tocsin.service()).get(path)).toBeRefused(401);
    expect((await tocsin.anonymous.get(path, basic(tocsin.environment.ADMIN_TOKEN))).status).toBe(200);
  }
  expect(await tocsin.admin.put('/admin/queues/api/queues/email/pause')).toBeRefused(405);
});

describeThroughBull('upkeep', () => {
  test('the board shows an urgent and a bulk queue for a channel', async () => {
    const { queues } = await tocsin.admin.read('/admin/queues/api/queues');
    expect(queues.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['email', 'email-urgent', 'fan-out']),
    );
  });

  test('Redis keeps nothing of finished jobs, failed deliveries included', async () => {
    await failing({}, ...Array.from({ length: 200 }, (_, n) => `n${n}`));
    const redis = new Redis(process.env.TEST_REDIS_URL);
    const prefix = `tocsin:${new URL(tocsin.environment.DATABASE_URL).pathname.slice(1)}:`;
    try {
      expect(await redis.keys(`${prefix}*:email:id`)).toHaveLength(1);
      await eventually(async () =>
        (await redis.keys(`${prefix}*`)).every((key) => /:(id|stalled-check|stalled)$/.test(key)),
      );
    } finally {
      redis.disconnect();
    }
  });
});
