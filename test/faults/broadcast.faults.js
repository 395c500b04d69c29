const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { DataFolder } = require('../../dist/src/platform/embedded/data-folder');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { startPostgres } = require('../../dist/src/platform/embedded/postgres');
const { startRedis } = require('../../dist/src/platform/embedded/redis');
const { CountingSink } = require('../support/counting-sink');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { element } = require('../support/shapes');
const { Tocsin } = require('../support/tocsin');

// The short form has a smaller crowd and a short lease. The long one keeps the default lease.
const IS_SHORT = Boolean(process.env.SHORT);
const SIZE = IS_SHORT ? 4000 : 30_000;
const MOST_REPEATS_PER_WORKER = 250;
const RESUMES_WITHIN_MS = 60_000;
jest.setTimeout(400_000);

/** The Message-IDs that each address got, by notification. */
const received = new Map();
const sink = new CountingSink((recipient, raw) => {
  const [, id] = /^X-Notification-Id: (.*)\r/m.exec(raw);
  const byAddress = received.get(id) ?? received.set(id, new Map()).get(id);
  byAddress.set(recipient, [...(byAddress.get(recipient) ?? []), /^Message-ID: (.*)\r/m.exec(raw)[1]]);
});
const reached = (id) => received.get(id)?.size ?? 0;

let folder, postgres, redis, launchPostgres, launchRedis, api, workers, topic;
const launchWorker = () => api.sibling({ ROLE: 'worker' });

beforeAll(async () => {
  folder = await DataFolder.open(mkdtempSync(join(tmpdir(), 'tocsin-faults-')));
  const [databasePort, redisPort] = [await freeLoopbackPort(), await freeLoopbackPort()];
  launchPostgres = async () => (postgres = await startPostgres(folder, [`port=${databasePort}`]));
  launchRedis = async () => (redis = await startRedis({ port: redisPort, password: 'faults' }));
  await Promise.all([launchPostgres(), launchRedis(), sink.start()]);
  // Slow enough that every fault strikes in mid-broadcast.
  sink.replyDelayMs = 2;
  api = await Tocsin.start({
    ROLE: 'api',
    DATABASE_URL: postgres.url.replace(/:\d+\//, `:${databasePort}/`),
    REDIS_URL: redis.url,
    SMTP_URL: sink.url,
    SMTP_TIMEOUT: '3s',
    RETRY_SCHEDULE: Array(30).fill('1s').join(),
    ...(IS_SHORT && { LEASE_TIME: '5s' }),
  });
  workers = await Promise.all([launchWorker(), launchWorker()]);
  topic = await api.topic();
  await seedCrowd(api, topic, { size: SIZE });
});

afterAll(async () => {
  const codes = await Promise.all([api, ...workers].map((one) => one.stop()));
  await Promise.all([postgres.stop(), redis.stop(), sink.stop()]);
  folder.close();
  rmSync(folder.path, { recursive: true });
  expect(codes).toEqual([0, 0, 0]);
});

/** SIGQUIT skips the checkpoint, so the next start has to recover as after a power cut. */
function crashPostgres() {
  process.kill(
    Number.parseInt(readFileSync(join(folder.path, 'postgres/postmaster.pid'), 'utf8')),
    'SIGQUIT',
  );
  return postgres.ended;
}

async function publish() {
  const notification = { topic, messageType: 'Storm', infoElements: [element({ windSpeed: 90 })] };
  return (await api.admin.ok('POST', '/producers/station/notify', { notification })).id;
}

/** Lets `fault` strike a broadcast, and resolves to how many mails were repeats. */
async function broadcastThrough(fault, { after = SIZE / 10 } = {}) {
  const id = await publish();
  await eventually(() => reached(id) >= after, RESUMES_WITHIN_MS);
  expect(reached(id)).toBeLessThan(SIZE);
  await fault(id);

  for (let count; (count = reached(id)) < SIZE;)
    await eventually(() => reached(id) > count, RESUMES_WITHIN_MS);
  expect(await api.settled(id, RESUMES_WITHIN_MS)).toEqual({
    done: true,
    matched: SIZE,
    states: { sent: SIZE },
    people: { total: SIZE, reached: SIZE, waiting: 0, unreached: 0 },
  });
  const [inbox] = await api.sql(
    'SELECT count(*)::int AS entries, count(DISTINCT username)::int AS people FROM inbox_entry WHERE notification_id = $1',
    [id],
  );
  expect(inbox).toEqual({ entries: SIZE, people: SIZE });
  const messageIds = [...received.get(id).values()];
  expect(messageIds.filter((ids) => new Set(ids).size > 1)).toEqual([]);
  const repeats = messageIds.flat().length - SIZE;
  process.stdout.write(`${expect.getState().currentTestName}: ${repeats} repeats\n`);
  return repeats;
}

test('a worker is killed', async () => {
  const repeats = await broadcastThrough(() => workers[0].stop('SIGKILL'));
  workers[0] = await launchWorker();
  expect(repeats).toBeLessThanOrEqual(MOST_REPEATS_PER_WORKER);
});

test('a worker is asked to stop', async () => {
  const repeats = await broadcastThrough(async () => expect(await workers[0].stop()).toBe(0));
  workers[0] = await launchWorker();
  expect(repeats).toBe(0);
});

test('a worker is paused past its lease, and cannot overwrite its successor', async () => {
  const record = "SELECT md5(string_agg(d::text, '' ORDER BY id)) FROM delivery d WHERE notification_id = $1";
  const repeats = await broadcastThrough(async (id) => {
    workers[0].program.child.kill('SIGSTOP');
    const before = await api
      .settled(id, 2 * RESUMES_WITHIN_MS)
      .then(() => api.sql(record, [id]))
      .finally(() => workers[0].program.child.kill('SIGCONT'));
    // Stopping makes it write whatever it still holds.
    expect(await workers[0].stop()).toBe(0);
    expect(await api.sql(record, [id])).toEqual(before);
  });
  workers[0] = await launchWorker();
  expect(repeats).toBeLessThanOrEqual(MOST_REPEATS_PER_WORKER);
});

test('everything is killed while the audience is still being found, and started again', async () => {
  const killAll = async (id) => {
    await Promise.all([api, ...workers].map((one) => one.stop('SIGKILL')));
    const [{ matched }] = await api.sql('SELECT matched FROM notification WHERE id = $1', [id]);
    if (!IS_SHORT) expect(matched).toBeLessThan(SIZE);
    await Promise.all([crashPostgres(), redis.stop()]);
    await Promise.all([launchPostgres(), launchRedis()]);
    [api, ...workers] = await Promise.all([api.sibling(), launchWorker(), launchWorker()]);
  };
  expect(await broadcastThrough(killAll, { after: 1 })).toBeLessThanOrEqual(2 * MOST_REPEATS_PER_WORKER);
});

test('Redis stops, and what is accepted meanwhile is sent too', async () => {
  const repeats = await broadcastThrough(async () => {
    await redis.stop();
    const addresses = [{ type: 'EMAIL', value: 'duty@example.org' }];
    const id = await api.publish(topic, { priority: 'urgent' }, { addresses, includeSubscribers: false });
    await eventually(() => reached(id) === 1, RESUMES_WITHIN_MS);
  });
  await launchRedis();
  expect(repeats).toBe(0);
});

test('Redis restarts empty, and is used again', async () => {
  const isUsed = async (one) => (await one.anonymous.read('/health/ready')).redis === 'up';
  for (const one of [api, ...workers]) await eventually(() => isUsed(one));
  expect(await broadcastThrough(() => redis.stop().then(launchRedis))).toBe(0);
  for (const one of [api, ...workers]) await eventually(() => isUsed(one));
});

test('PostgreSQL restarts, and meanwhile the API answers 503 and lives', async () => {
  const repeats = await broadcastThrough(async () => {
    await postgres.stop();
    const answers = [
      await api.admin.post('/producers/station/notify', { notification: { topic, messageType: 'Storm' } }),
      await api.admin.get('/admin/consumers'),
      await api.anonymous.get('/capabilities'),
      await api.anonymous.get('/health/ready'),
      await api.anonymous.get('/health/live'),
    ];
    await launchPostgres();
    expect(answers.map(({ status }) => status)).toEqual([503, 503, 503, 503, 200]);
  });
  expect(repeats).toBeLessThanOrEqual(2 * MOST_REPEATS_PER_WORKER);
});

async function isRelayPaused() {
  const providers = await api.admin.read('/admin/providers');
  return providers.find(({ provider }) => provider === 'smtp').state === 'paused';
}

test.each([
  ['drops connections', 'drop'],
  ['hangs', 'hang'],
  ['answers 4xx', 'defer'],
])('the SMTP server %s', async (_, fault) => {
  const repeats = await broadcastThrough(async () => {
    sink.fault = fault;
    try {
      await eventually(isRelayPaused);
      const beforeProbe = sink.faultsShown;
      await eventually(() => sink.faultsShown > beforeProbe);
    } finally {
      sink.fault = undefined;
    }
  });
  expect(repeats).toBe(0);
});
