const { spawn } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const { closeSync, mkdtempSync, openSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { runningPostgresUrl } = require('../../dist/src/platform/embedded/postgres');
const { bearer, Client } = require('../support/client');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { Headcount } = require('../support/headcount');
const { ROOT } = require('../support/program');
const { SmallDisk } = require('../support/small-disk');
const { ADMIN_TOKEN, Tocsin } = require('../support/tocsin');
const { untilPasses } = require('../support/until-passes');

const SIZE = process.env.SHORT ? 1500 : 20_000;
const PATIENCE_MS = 90_000;
jest.setTimeout(300_000);

const canMount = SmallDisk.canMount();
const { skip } = test;
const testOnSmallDisk = canMount ? test : skip;
if (!canMount)
  process.stdout.write(
    'No tmpfs can be mounted here. Left out: a full disk under the database and the log.\n',
  );

// One Tocsin with its private servers. Its data and its log share the disk.
const sink = new Headcount();
const tocsin = new Tocsin();
let disk, home, child, exited, topic;
const stored = (name) => readFileSync(join(home, name), 'utf8');
const pidIn = (name) => Number.parseInt(stored(`.tocsin/${name}`), 10);
const readiness = () => tocsin.anonymous.get('/health/ready');
const untilWell = () =>
  untilPasses(
    async () => expect((await readiness()).body).toEqual({ status: 'ok', redis: 'up' }),
    PATIENCE_MS,
  );

beforeAll(async () => {
  disk = SmallDisk.mount(300);
  home = disk?.path ?? mkdtempSync(join(tmpdir(), 'tocsin-home-'));
  await sink.start();
  sink.replyDelayMs = 2;
  const PORT = await freeLoopbackPort();
  const log = openSync(join(home, 'tocsin.log'), 'a');
  child = spawn(process.execPath, [join(ROOT, 'dist/src/main.js')], {
    cwd: home,
    stdio: ['ignore', log, log],
    env: { PATH: process.env.PATH, PORT, ADMIN_TOKEN, SMTP_URL: sink.url, LEASE_TIME: '5s' },
  });
  closeSync(log);
  exited = once(child, 'exit');
  await untilPasses(() => expect(stored('tocsin.log')).toContain('Tocsin is ready'), PATIENCE_MS);
  tocsin.url = `http://127.0.0.1:${PORT}`;
  tocsin.anonymous = new Client(tocsin.url);
  tocsin.admin = new Client(tocsin.url, bearer(ADMIN_TOKEN));
  tocsin.environment = { DATABASE_URL: runningPostgresUrl(join(home, '.tocsin')) };
  topic = await tocsin.topic();
  await seedCrowd(tocsin, topic, { size: SIZE, filtered: false });
});

afterAll(async () => {
  child.kill();
  await Promise.all([exited, sink.stop()]);
  if (disk) disk.unmount();
  else rmSync(home, { recursive: true });
});

async function broadcastThrough(fault) {
  const id = await tocsin.publish(topic);
  await eventually(() => sink.reached(id) > SIZE / 20, PATIENCE_MS);
  expect(sink.reached(id)).toBeLessThan(SIZE);
  await fault();
  const start = performance.now();
  await untilWell();
  process.stdout.write(`Ready again after ${Math.round(performance.now() - start)} ms\n`);
  expect((await tocsin.settled(id, PATIENCE_MS)).states).toEqual({ sent: SIZE });
  expect(sink.reached(id)).toBe(SIZE);
}

async function expectRefusals() {
  // What still fits into the database's files is accepted, so this one is large and does not compress.
  const notification = {
    topic,
    messageType: 'Storm',
    commonPayload: { noise: randomBytes(30_000).toString('base64') },
  };
  const addresses = [{ type: 'EMAIL', value: 'duty@example.org' }];
  await untilPasses(async () => {
    const body = { notification, addresses, includeSubscribers: false };
    const answer = await tocsin.admin.post('/producers/station/notify', body);
    expect(answer).toBeRefused(503, 'disk is full');
    expect(await readiness()).toBeRefused(503, 'disk is full');
  });
  expect((await tocsin.anonymous.get('/health/live')).status).toBe(200);
}

// First, since a Redis that starts on a full disk leaves its pid file empty.
test('the private PostgreSQL and Redis are killed in mid-broadcast, and come back', async () => {
  await broadcastThrough(async () => {
    for (const file of ['postgres/postmaster.pid', 'redis/redis.pid']) process.kill(pidIn(file), 'SIGKILL');
    await untilPasses(async () => expect(await readiness()).toBeRefused(503, 'not available'));
  });
  expect(stored('.tocsin/postgres.log')).toContain('ended by SIGKILL');
});

testOnSmallDisk(
  'the disk fills in mid-broadcast, both servers die on it, and it is freed later',
  async () => {
    await broadcastThrough(async () => {
      const [postgres, redis] = [pidIn('postgres/postmaster.pid'), pidIn('redis/redis.pid')];
      disk.fill();
      try {
        await expectRefusals();
        process.kill(redis, 'SIGKILL');
        // Work on the write-ahead log is what stops PostgreSQL on a full disk.
        await untilPasses(async () => {
          disk.fill();
          await expect(
            tocsin.sql('SELECT pg_logical_emit_message(true, $1, $1), pg_switch_wal()', ['filler']),
          ).rejects.toThrow(/ECONNREFUSED/);
        });
        await untilPasses(() => expect(() => process.kill(postgres, 0)).toThrow('ESRCH'));
        await expectRefusals();
      } finally {
        disk.free();
      }
    });
    // These were logged while there was no room for them.
    expect(stored('tocsin.log')).toMatch(/disk is full[^]*PostgreSQL stopped[^]*PostgreSQL is back/);
    expect(stored('.tocsin/postgres.log')).toContain('No space left on device');
  },
);

testOnSmallDisk(
  'an idle Tocsin knows that the disk is full, and can stop with its log unwritten',
  async () => {
    disk.fill();
    await untilPasses(async () => expect(await readiness()).toBeRefused(503, 'disk is full'));
    for (let count = 0; count < 50; count++) await readiness();
    child.kill();
    expect(await exited).toEqual([0, null]);
  },
);
