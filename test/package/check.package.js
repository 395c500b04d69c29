const { readFileSync, rmSync } = require('node:fs');
const { useTerminal } = require('../cli/terminal');

const terminal = useTerminal();

async function databaseLine() {
  const { stdout } = await terminal.tocsin(['check']);
  return stdout.split('\n').find((line) => /^\w+ +database /.test(line));
}

test('check uses the embedded database of a running Tocsin, and never starts it', async () => {
  const server = await terminal.serve();
  expect(await databaseLine()).toMatch(/^ok .*PostgreSQL 18.* takes writes/);
  expect(await server.admin.read('/health/ready')).toMatchObject({ status: 'ok' });
  expect(await server.interrupt()).toMatchObject({ code: 0, stderr: '' });

  const log = () => readFileSync(terminal.path('.tocsin/postgres.log'), 'utf8');
  const before = log();
  expect(await databaseLine()).toMatch(/^warning .*Tocsin is not running/);
  expect(log()).toBe(before);

  rmSync(terminal.path('.tocsin/app-secret'));
  expect(await databaseLine()).toMatch(/^failed .*app-secret is missing/);
}, 180_000);

test('--send refuses what is no address', async () => {
  expect(await terminal.tocsin(['check', '--send', '600 000'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/--send.*not a phone number/),
  });
});
