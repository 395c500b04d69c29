const { query } = require('../support/databases');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { untilPasses } = require('../support/until-passes');

const tocsin = useTocsin();

test('a read-only database gives 503 with the cause, and work goes on once it takes writes', async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  const name = new URL(tocsin.environment.DATABASE_URL).pathname.slice(1);
  const onServer = (sql) => query(process.env.TEST_POSTGRES_URL, sql);
  const publish = () =>
    tocsin.admin.post('/producers/station/notify', { notification: { topic, messageType: 'Storm' } });

  await onServer(`ALTER DATABASE ${name} SET default_transaction_read_only = on`);
  await onServer(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`);
  await untilPasses(async () =>
    expect(await tocsin.anonymous.get('/health/ready')).toBeRefused(503, 'read-only'),
  );
  await untilPasses(async () => expect(await publish()).toBeRefused(503, 'read-only'));

  // The open connections stay read-only, as after a failover.
  await onServer(`ALTER DATABASE ${name} RESET default_transaction_read_only`);
  await eventually(() => tocsin.anonymous.read('/health/ready'));
  const { status, body } = await publish();
  expect(status).toBe(202);
  expect((await tocsin.settled(body.id)).states).toEqual({ sent: 1 });
});
