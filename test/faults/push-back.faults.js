const { HttpMock } = require('../channels/http-mock');
const { eventually } = require('../support/eventually');
const { Tocsin, unique } = require('../support/tocsin');

const twilio = new HttpMock(({ headers }) =>
  atob(headers.authorization.split(' ')[1]).endsWith(':right')
    ? [201, { sid: unique('SM') }]
    : [401, { code: 20003, message: 'Authenticate' }],
);
const phones = (count) => ({
  addresses: Array.from({ length: count }, (_, n) => ({
    type: 'SMS',
    value: `+1${202 + Math.floor(n / 100)}55501${String(n % 100).padStart(2, '0')}`,
  })),
});

let api;
let topic;
let workers = [];
async function startWorker(environment) {
  const worker = await api.sibling({ ROLE: 'worker', ...environment });
  workers.push(worker);
  return worker;
}
const status = async () =>
  (await api.admin.read('/admin/providers')).find(({ provider }) => provider === 'twilio');
const waiting = async (id) =>
  (
    await api.sql(
      `SELECT FROM delivery WHERE notification_id = $1 AND state = 'queued' AND error IS NOT NULL`,
      [id],
    )
  ).length;

beforeAll(async () => {
  await twilio.start();
  api = await Tocsin.start({
    ROLE: 'api',
    RETRY_SCHEDULE: '5s,30s,2m',
    TWILIO_ACCOUNT_SID: 'AC1',
    TWILIO_AUTH_TOKEN: 'right',
    TWILIO_FROM: '+15005550006',
    TWILIO_BASE_URL: twilio.url,
  });
  topic = await api.topic();
});
afterEach(async () => {
  await Promise.all(workers.map((worker) => worker.stop()));
  workers = [];
  twilio.reset();
});
afterAll(async () => {
  await api.stop();
  twilio.stop();
});

test('what waits for a wrong password outlasts kill -9, and goes out once from a worker with the right one', async () => {
  const wrong = await startWorker({ TWILIO_AUTH_TOKEN: 'wrong' });
  const id = await api.publish(topic, {}, phones(300));
  await eventually(async () => (await waiting(id)) === 300 && (await status()).state === 'paused');
  await wrong.stop('SIGKILL');
  expect(twilio.calls.length).toBeLessThan(20);

  twilio.reset();
  await startWorker();
  expect((await api.settled(id, 50_000)).states).toEqual({ sent: 300 });
  expect(new Set(twilio.calls.map(({ form }) => form.To)).size).toBe(300);
  expect(twilio.calls).toHaveLength(300);
  await eventually(async () => (await status()).state === 'ok');
});

test('a worker keeps to the Retry-After that another was given', async () => {
  const first = await startWorker();
  twilio.answerWith([429, { code: 20429 }, { 'retry-after': '3600' }]);
  const id = await api.publish(topic, {}, phones(1));
  await eventually(async () => (await waiting(id)) === 1);
  const second = await startWorker();
  const pausedWorkers = `SELECT FROM provider_report WHERE report ->> 'state' = 'paused' AND written_at > now() - interval '5s'`;
  await eventually(async () => (await api.sql(pausedWorkers)).length === 2);
  await first.stop();

  const urgent = await api.publish(topic, { priority: 'urgent' }, phones(5));
  await eventually(async () => (await waiting(urgent)) === 5);
  expect(twilio.calls).toHaveLength(1);
  expect(Date.parse((await status()).nextProbeAt) - Date.now()).toBeGreaterThan(3_000_000);

  // A restart is how an operator ends a wait that they know to be over.
  await second.stop();
  await startWorker();
  expect((await api.settled(urgent)).states).toEqual({ sent: 5 });
  await api.settled(id);
});

test('a delivery fails with its reason when the retry period has passed, and can be resent', async () => {
  await startWorker({ RETRY_SCHEDULE: '500ms,1s' });
  twilio.answer = () => [401, { code: 20003, message: 'Authenticate' }];
  const id = await api.publish(topic, {}, phones(40));
  expect(await api.settled(id)).toMatchObject({ states: { failed: 40 }, people: { unreached: 40 } });
  for (const { error, createdAt, endedAt } of await api.sql(
    'SELECT error, created_at AS "createdAt", ended_at AS "endedAt" FROM delivery WHERE notification_id = $1',
    [id],
  )) {
    expect(error).toMatch(/whole retry period.*Authenticate/);
    expect(endedAt - createdAt).toBeGreaterThanOrEqual(1500);
  }

  twilio.reset();
  await api.admin.ok('POST', `/admin/deliveries/resend?notificationId=${id}`);
  expect((await api.settled(id)).states).toEqual({ sent: 40 });
});
