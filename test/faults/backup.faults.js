const { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } = require('node:fs');
const { Client: Postgres } = require('pg');
const { runningPostgresUrl } = require('../../dist/src/platform/embedded/postgres');
const { Client, signer } = require('../support/client');
const { query } = require('../support/databases');
const { useTerminal } = require('../cli/terminal');

const terminal = useTerminal();
const ROWS_A_ROUND = 30;
const inFolder = (DATA_DIR) => ({ env: { DATA_DIR } });
const refusal = (words) => ({ code: 1, stdout: '', stderr: expect.stringContaining(words) });

/**
 * Until `work` ends, counts rounds, adds pages that are never written again, and makes and drops files, with
 * checkpoints that recycle the log. A torn copy would lack the pages of some rounds.
 */
async function churning(url, work) {
  const database = new Postgres(url);
  await database.connect();
  await database.query('CREATE TABLE counter AS SELECT 0 AS rounds; CREATE TABLE ledger (filler text)');
  const round = `UPDATE counter SET rounds = rounds + 1; CREATE TABLE passing AS SELECT 1;
    INSERT INTO ledger SELECT repeat('x', 1000) FROM generate_series(1, ${ROWS_A_ROUND})`;
  let isOver = false;
  const result = work().finally(() => (isOver = true));
  while (!isOver) {
    for (const sql of [round, 'DROP TABLE passing', 'CHECKPOINT']) await database.query(sql);
  }
  await database.end();
  return result;
}

let key;

beforeAll(async () => {
  const live = await terminal.serve();
  key = await live.admin.ok('POST', '/admin/producers', { id: 'before' });
  const url = runningPostgresUrl(terminal.path('.tocsin'));
  expect(await churning(url, () => terminal.tocsin(['backup', 'backups/live']))).toMatchObject({ code: 0 });
  expect(await query(url, 'SELECT * FROM pg_replication_slots')).toEqual([]);

  await live.admin.ok('POST', '/admin/producers', { id: 'after' });
  expect(await terminal.tocsin(['restore', 'backups/live'])).toEqual(
    refusal('locked by another running Tocsin'),
  );
  expect(await terminal.tocsin(['restore', '.tocsin'], inFolder('torn'))).toEqual(refusal('while in use'));
  expect((await live.interrupt()).code).toBe(0);
}, 300_000);

test('a backup made under load holds one moment, with the secrets that its keys need', async () => {
  expect(statSync(terminal.path('backups/live')).mode & 0o777).toBe(0o700);
  expect(await terminal.tocsin(['restore', 'backups/live'], inFolder('restored'))).toMatchObject({ code: 0 });
  const { admin, url } = await terminal.serve(undefined, inFolder('restored'));
  expect(await admin.read('/admin/producers')).toMatchObject([{ id: 'before' }]);
  expect(await new Client(url, signer(key)).read('/producers/before/notifications')).toEqual([]);
  const database = runningPostgresUrl(terminal.path('restored'));
  const [{ rounds, rows }] = await query(
    database,
    'SELECT rounds, (SELECT count(*)::int FROM ledger) AS rows FROM counter',
  );
  expect(rounds).toBeGreaterThan(0);
  expect(rows).toBe(rounds * ROWS_A_ROUND);
}, 200_000);

test('nothing is overwritten, and a damaged backup leaves nothing behind', async () => {
  mkdirSync(terminal.path('damaged/postgres'), { recursive: true });
  for (const name of ['postgres/PG_VERSION', 'postgres-password'])
    writeFileSync(terminal.path('damaged', name), '18\n');
  const external = {
    DATABASE_URL: process.env.TEST_POSTGRES_URL,
    ADMIN_TOKEN: 'a-token-that-is-long-enough',
    APP_SECRET: 'a-secret-that-is-long-enough',
  };
  const cases = [
    ['exists already', ['backup', 'backups/live']],
    ['must be outside', ['backup', '.tocsin/inside']],
    ['There is no database', ['backup', 'backups/none'], inFolder('nothing')],
    ['did not start', ['backup', 'backups/none'], inFolder('damaged')],
    ['pg_dump', ['backup', 'backups/none'], { env: external }],
    ['holds data already', ['restore', 'backups/live']],
    ['is not a backup', ['restore', 'backups'], inFolder('nothing')],
    ['Nothing was restored', ['restore', 'damaged'], inFolder('empty')],
  ];
  for (const [words, ...command] of cases) expect(await terminal.tocsin(...command)).toEqual(refusal(words));
  expect(readdirSync(terminal.path('backups')).filter((name) => name.startsWith('none'))).toEqual([]);
  expect(readdirSync(terminal.path('empty'))).toEqual(['postgres.log']);
  expect(existsSync(terminal.path('nothing'))).toBe(false);
});
