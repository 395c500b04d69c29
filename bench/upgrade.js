const assert = require('node:assert/strict');
const { freeLoopbackPort } = require('../dist/src/platform/embedded/ports');
const { CountingSink } = require('../test/support/counting-sink');
const { seedCrowd } = require('../test/support/crowd');
const { createDatabase } = require('../test/support/databases');
const { eventually } = require('../test/support/eventually');
const { Program } = require('../test/support/program');
const { withRelease } = require('../test/support/release');
const { Tocsin } = require('../test/support/tocsin');
const { Lab } = require('./lab/lab');
const { compare, measure, report, verdict } = require('./lab/measure');

/** The follow-ups of each alert. With the alerts they make ten notifications. */
const THREADS = [[], [], [], [], ['update', 'update'], ['update', 'cancel']];
const PATIENCE_MS = 3_600_000;

// These give everyone the rows that the release wrote for its one subscriber, $1.
const COPY_ENTRIES = `
  INSERT INTO inbox_entry (username, notification_id, message_id, consumer_id, subscription_id, latest_id)
  SELECT c.username, e.notification_id, e.message_id, c.id, s.id, e.latest_id
  FROM inbox_entry e, consumer c JOIN subscription s ON s.consumer_id = c.id
  WHERE e.consumer_id = $1 AND c.id <> $1 AND e.notification_id = $2`;
const COPY_DELIVERIES = `
  INSERT INTO delivery (notification_id, message_id, consumer_id, subscription_id, channel, address, rank, state, attempts, thread_id, history, ended_at)
  SELECT d.notification_id, d.message_id, c.id, s.id, d.channel, c.username, d.rank, d.state, d.attempts, d.thread_id, d.history, now()
  FROM delivery d, consumer c JOIN subscription s ON s.consumer_id = c.id
  WHERE d.consumer_id = $1 AND c.id <> $1 AND d.notification_id = $2`;

async function publishThreads(release, topic) {
  const ids = [];
  for (const kinds of THREADS) {
    ids.push(await release.alert(topic));
    const producer = await release.defaultProducer;
    for (const kind of kinds) {
      const path = `/producers/${producer.id}/notifications/${ids.at(-1)}/followups`;
      ids.push((await producer.ok('POST', path, { kind, message: 'News.' })).id);
      await release.settled(ids.at(-1));
    }
  }
  return ids;
}

/** Resolves to a database of the released schema, in which `size` people each got every notification. */
async function storeWithRelease(root, size) {
  const sink = await new CountingSink(() => undefined).start();
  const DATABASE_URL = await createDatabase({ name: 'released', from: 'template0' });
  const release = await new Tocsin(root).start({ DATABASE_URL, SMTP_URL: sink.url });
  let topic, model, ids;
  try {
    topic = await release.topic();
    model = await release.subscriber(topic);
    ids = await publishThreads(release, topic);
  } finally {
    await release.stop();
    await sink.stop();
  }
  await seedCrowd(release, topic, { size: size - 1, filtered: false });
  await release.sql('ANALYZE');
  for (const id of ids)
    for (const sql of [COPY_ENTRIES, COPY_DELIVERIES]) await release.sql(sql, [model.id, id]);
  await release.sql('UPDATE notification SET matched = $1', [size]);
  await release.sql('VACUUM ANALYZE');
  const [{ deliveries }] = await release.sql('SELECT count(*)::int AS deliveries FROM delivery');
  return { environment: release.environment, ids, deliveries };
}

/** From the start of the process until it is ready. */
async function timeStart(lab, environment) {
  const program = new Program('dist/src/main.js', { ...environment, PORT: await freeLoopbackPort() });
  try {
    return await measure({ node: program.child.pid, postgres: lab.postgres }, async () => {
      await eventually(() => program.output.includes('Tocsin is ready') || 'result' in program, PATIENCE_MS);
      assert(!('result' in program), program.output);
    });
  } finally {
    await program.stop();
  }
}

function upgrade({ runs, scale }) {
  return Lab.use(async (lab) => {
    const size = Math.round(100_000 * scale);
    const { environment, ids, deliveries } = await withRelease((root) => storeWithRelease(root, size));
    let upgraded;
    const rows = await compare(runs, {
      'first start': async () => {
        upgraded = { ...environment, DATABASE_URL: await createDatabase({ from: 'released' }) };
        return timeStart(lab, upgraded);
      },
      'next start': () => timeStart(lab, upgraded),
    });
    const tocsin = await lab.tocsin(upgraded);
    const [megabytes] = await tocsin.sql(
      `SELECT pg_database_size('released') / 1000000 AS before, pg_database_size(current_database()) / 1000000 AS after`,
    );
    for (const id of ids)
      assert.deepEqual((await tocsin.settled(id)).people, {
        total: size,
        reached: size,
        waiting: 0,
        unreached: 0,
      });
    report(`Upgrade of ${deliveries} deliveries that the release stored`, rows);
    console.log(`The database grew from ${megabytes.before} MB to ${megabytes.after} MB.`);
    verdict('peak MB', rows['first start'].peakMB, { most: 400 });
  });
}

module.exports = { upgrade };
