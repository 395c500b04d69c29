const { once } = require('node:events');
const { rmSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:net');
const { join } = require('node:path');
const { createDatabase } = require('../support/databases');
const { useHome } = require('../support/home');
const { Program } = require('../support/program');

const { cwd, refusalOf } = useHome();

test('a taken port gets one line', async () => {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  const output = await refusalOf({ PORT: holder.address().port }).finally(() => holder.close());
  expect(output).toMatch(/^Port \d+ on 127\.0\.0\.1 is already in use/);
});

test('bad settings, from the environment or .env, are all named and their values are not', async () => {
  writeFileSync(join(cwd, '.env'), '\ufeffRETRY_SCHEDULE=soon\r\n');
  const output = await refusalOf({ SMTP_URL: 'mail:hunter2@host', DATABASE_URL: 'postgres://127.0.0.1/x' });
  rmSync(join(cwd, '.env'));
  expect(output).toMatch(/SMTP_URL.*RETRY_SCHEDULE.*ADMIN_TOKEN is required.*APP_SECRET is required/);
  expect(output).not.toContain('hunter2');
});

test("another APP_SECRET than the database's is refused", async () => {
  const settings = {
    DATABASE_URL: await createDatabase(),
    ADMIN_TOKEN: 'a-token-that-is-long-enough',
    APP_SECRET: 'another-secret-that-is-long-enough',
    REDIS_URL: 'none',
  };
  expect(await refusalOf(settings)).toContain('APP_SECRET is not the one');
});

test('the demo shows who was told, who was not and why, a message, an update and a partial all-clear', async () => {
  const demo = new Program('dist/src/cli/tocsin.js', {}, { args: ['demo'] });
  expect(await demo.ended).toBe(0);
  expect(demo.output).toMatch(/orchard@example\.org.* yes /);
  expect(demo.output).toMatch(/hops@example\.org.* no .*areas/);
  expect(demo.output).toContain('Velocidad del viento: 85 km/h');
  expect(demo.output).toMatch(/Not reached: nursrey@example\.org.*550/);
  const [, update, ending] = demo.output.split(/^[23]\. /m);
  expect(update).toMatch(/orchard@example\.org +Actualización[^]*greenhouse@example\.org/);
  expect(ending).toMatch(/orchard@example\.org +Fin de la alerta/);
  expect(ending).not.toMatch(/greenhouse|Entwarnung/);
});
