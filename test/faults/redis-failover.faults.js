const { once } = require('node:events');
const { mkdirSync, mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { createServer } = require('node:net');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const Redis = require('ioredis');
const { startRedis } = require('../../dist/src/platform/embedded/redis');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { Headcount } = require('../support/headcount');
const { Tocsin } = require('../support/tocsin');
const { untilPasses } = require('../support/until-passes');

const SIZE = process.env.SHORT ? 200 : 5000;
const PATIENCE_MS = process.env.SHORT ? 15_000 : 40_000;
jest.setTimeout(150_000);

const sink = new Headcount();
const directory = mkdtempSync(join(tmpdir(), 'tocsin-failover-'));
/** The primary that a demoted Redis is told to follow. */
const newPrimary = createServer((socket) => socket.destroy());
let redis, control, alone, api, worker, installations;

async function install(door, sender) {
  const topic = await door.topic();
  await seedCrowd(door, topic, { size: SIZE, filtered: false });
  return { door, sender, topic };
}

beforeAll(async () => {
  redis = await startRedis({ directory, password: 'first' });
  await Promise.all([sink.start(), once(newPrimary.listen(0, '127.0.0.1'), 'listening')]);
  control = new Redis(redis.url);
  const environment = { REDIS_URL: redis.url, SMTP_URL: sink.url, LOG_LEVEL: 'debug' };
  [alone, api] = await Promise.all([
    Tocsin.start(environment),
    Tocsin.start({ ...environment, ROLE: 'api' }),
  ]);
  worker = await api.sibling({ ROLE: 'worker' });
  installations = await Promise.all([install(alone, alone), install(api, worker)]);
});

afterAll(async () => {
  await Promise.all([alone, api, worker].map((one) => one.stop()));
  control.disconnect();
  newPrimary.close();
  await Promise.all([redis.stop(), sink.stop()]);
  rmSync(directory, { recursive: true });
});

const signalRedis = (signal) =>
  process.kill(Number(readFileSync(join(directory, 'redis.pid'), 'utf8')), signal);
const demote = () => control.replicaof('127.0.0.1', newPrimary.address().port);

/** Broadcasts from a single process, and from an API with its worker. */
async function mailEveryone(label, meanwhile) {
  const start = performance.now();
  const ids = await Promise.all(installations.map(({ door, topic }) => door.publish(topic)));
  await meanwhile?.();
  await eventually(() => ids.every((id) => sink.reached(id) === SIZE), PATIENCE_MS);
  process.stdout.write(`${label}: ${2 * SIZE} mails in ${Math.round(performance.now() - start)} ms\n`);
}

async function expectReported(state) {
  for (const one of [alone, api, worker]) {
    await untilPasses(async () => {
      expect(await one.anonymous.read('/health/ready')).toEqual({ status: 'ok', redis: state });
      expect(await one.admin.read('/metrics')).toContain(`tocsin_redis_up ${Number(state === 'up')}`);
    }, PATIENCE_MS);
  }
}

function expectBullInUse() {
  const addresses = [{ type: 'EMAIL', value: 'duty@example.org' }];
  const goesThroughBull = async ({ door, sender, topic }) => {
    const before = sender.program.output.length;
    await door.alert(topic, {}, { addresses, includeSubscribers: false });
    return sender.program.output.slice(before).includes('"via":"bull"');
  };
  return Promise.all(installations.map((one) => eventually(() => goesThroughBull(one), PATIENCE_MS)));
}

const FAULTS = {
  'becomes a read-only replica': {
    cause: /READONLY/,
    strike: demote,
    repair: () => control.replicaof('NO', 'ONE'),
  },
  'is out of memory': {
    isLongOnly: true,
    cause: /OOM/,
    strike: () => control.config('SET', 'maxmemory', '1'),
    repair: () => control.config('SET', 'maxmemory', '0'),
  },
  'cannot save, and so refuses writes': {
    isLongOnly: true,
    cause: /MISCONF/,
    strike: async () => {
      mkdirSync(join(directory, 'dump.rdb'));
      await control.config('SET', 'save', '3600 1');
      await control.bgsave();
    },
    repair: () => control.config('SET', 'save', ''),
  },
  'gets another password': {
    cause: /WRONGPASS|NOAUTH/,
    strike: async () => {
      await control.config('SET', 'requirepass', 'second');
      for (const type of ['normal', 'pubsub']) await control.client('KILL', 'TYPE', type);
    },
    repair: () => control.config('SET', 'requirepass', 'first'),
  },
  'withdraws the permission to use lists': {
    isLongOnly: true,
    cause: /NOPERM|can't run this command/,
    strike: () => control.acl('SETUSER', 'default', '-@list'),
    repair: () => control.acl('SETUSER', 'default', '+@all'),
  },
  'takes connections and stops answering': {
    cause: /timed out/,
    strike: () => signalRedis('SIGSTOP'),
    repair: () => signalRedis('SIGCONT'),
  },
};

const NAMES = Object.keys(FAULTS).filter((name) => !(process.env.SHORT && FAULTS[name].isLongOnly));

test.each(NAMES)('Redis %s: mail leaves, all say so, and Bull is used again', async (name) => {
  const { cause, strike, repair } = FAULTS[name];
  const logs = [alone, api, worker].map(({ program }) => [program, program.output.length]);
  const expectLogged = (words) =>
    untilPasses(() => {
      for (const [program, from] of logs) expect(program.output.slice(from)).toMatch(words);
    }, PATIENCE_MS);
  await strike();
  try {
    await mailEveryone(name);
    await expectReported('down');
    await expectLogged(new RegExp(`Redis is down.*(${cause.source})`));
  } finally {
    await repair();
  }
  await expectReported('up');
  await expectLogged(/Redis is back/);
  await expectBullInUse();
});

test('Redis loses its jobs and scripts in mid-broadcast', async () => {
  await mailEveryone('is flushed', async () => {
    await eventually(async () => (await control.keys('*:email:active')).length > 0);
    await Promise.all([control.flushall(), control.script('FLUSH')]);
  });
  await expectReported('up');
  await expectBullInUse();
});

test('Redis looks well, but hands over no job', async () => {
  const counters = await control.keys('*:email:id');
  expect(counters).toHaveLength(2);
  const pauses = counters.map((key) => key.replace(/id$/, 'meta-paused'));
  for (const key of pauses) await control.set(key, 1);
  await mailEveryone('is paused').finally(() => control.flushall());
  await untilPasses(() => expect(worker.program.output).toContain('Bull has not handed over'));
});

test('a worker that starts while Redis refuses it uses Bull later, and one can stop while Redis hangs', async () => {
  await control.config('SET', 'requirepass', 'second');
  await worker.stop();
  installations[1].sender = worker = await api.sibling({ ROLE: 'worker' });
  await untilPasses(() => expect(worker.program.output).toMatch(/Redis is down.*(WRONGPASS|NOAUTH)/));
  await control.config('SET', 'requirepass', 'first');
  await expectBullInUse();

  signalRedis('SIGSTOP');
  const codes = await Promise.all([alone, api, worker].map((one) => one.stop())).finally(() =>
    signalRedis('SIGCONT'),
  );
  expect(codes).toEqual([0, 0, 0]);
});
