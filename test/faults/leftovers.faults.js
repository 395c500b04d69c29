const { spawn } = require('node:child_process');
const { once } = require('node:events');
const {
  chownSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { DataFolder } = require('../../dist/src/platform/embedded/data-folder');
const { startPostgres } = require('../../dist/src/platform/embedded/postgres');
const { startRedis } = require('../../dist/src/platform/embedded/redis');
const { query } = require('../support/databases');

let folder, cluster, owner, pidFile, oldLines, bystander;

beforeAll(async () => {
  folder = await DataFolder.open(mkdtempSync(join(tmpdir(), 'tocsin-leftovers-')));
  cluster = join(folder.path, 'postgres');
  pidFile = join(cluster, 'postmaster.pid');
  const first = await startPostgres(folder);
  oldLines = readFileSync(pidFile, 'utf8').split('\n').slice(1);
  await first.stop();
  const { uid, gid } = statSync(cluster);
  owner = { uid, gid };
  // PostgreSQL itself sees through a process of another user.
  bystander = spawn('sleep', ['600'], { cwd: cluster, ...owner });
});

afterAll(async () => {
  bystander.kill('SIGKILL');
  const [, signal] = await once(bystander, 'exit');
  folder.close();
  rmSync(folder.path, { recursive: true });
  expect(signal).toBe('SIGKILL');
});

function leavePidFile(text) {
  writeFileSync(pidFile, text);
  chownSync(pidFile, owner.uid, owner.gid);
}

async function expectStart() {
  const server = await startPostgres(folder);
  expect(await query(server.url, 'SELECT 1 AS one').finally(() => server.stop())).toEqual([{ one: 1 }]);
  expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
}

test.each([
  ['names a live process that is not PostgreSQL', () => [bystander.pid, ...oldLines].join('\n')],
  ['is empty', () => ''],
  ['is garbled', () => '\0'.repeat(90)],
  ['names a group of processes', () => `-${bystander.pid}\n`],
])('PostgreSQL starts, and keeps its log, when postmaster.pid %s', async (_, text) => {
  const logFile = join(folder.path, 'postgres.log');
  const log = readFileSync(logFile, 'utf8');
  leavePidFile(text());
  await expectStart();
  expect(readFileSync(logFile, 'utf8').slice(0, log.length)).toBe(log);
});

test.each([
  ['whole', () => undefined],
  ['empty', () => leavePidFile('')],
])('a PostgreSQL that still runs in the folder is stopped first, with its pid file %s', async (_, damage) => {
  const leftover = await startPostgres(folder);
  damage();
  await expectStart();
  expect(await leftover.ended).toContain('shut down');
});

test("Redis starts beside a torn dump and a pid file that names another's process", async () => {
  const directory = join(folder.path, 'redis');
  mkdirSync(directory);
  writeFileSync(join(directory, 'redis.pid'), `${bystander.pid}\n`);
  writeFileSync(join(directory, 'dump.rdb'), 'REDIS00');
  await (await startRedis({ directory })).stop();
  expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
});
