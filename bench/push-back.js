// Providers with a limit that Tocsin is not told of, against a run that is set to that limit by hand.
const assert = require('node:assert/strict');
const { ESME_RTHROTTLED } = require('smpp');
const { MessageCentre } = require('../test/channels/message-centre');
const { seedCrowd } = require('../test/support/crowd');
const { Postfix } = require('../test/support/postfix');
const { Lab } = require('./lab/lab');
const { compare, report, verdict } = require('./lab/measure');
const LIMITERS = require('./lab/rate-limiters');

const CONNECTIONS = 3;
const SUBMITS_A_SECOND = 10;
const PATIENCE_MS = 900_000;
const SENTENCE = 'The river is rising. Leave the low fields now, and keep off the bridge. ';

/** From the request until the provider took the last message. Each run has new processes, which have learnt nothing. */
async function alertCrowd(lab, environment, { size, workers = 1, text = SENTENCE, byPhone }) {
  const tocsin = await lab.tocsin(environment);
  const all = [tocsin];
  while (all.length < workers) all.push(await lab.tocsin({ ...tocsin.environment, ROLE: 'worker' }));
  const topic = await tocsin.topic();
  await seedCrowd(tocsin, topic, { size, filtered: false });
  if (byPhone) {
    await tocsin.sql(
      `UPDATE address SET type = 'SMS', value = '+34' || 600100000 + substring(value FROM '\\d+')::int`,
    );
    // One language, so that every text has the same number of segments.
    await tocsin.sql(`UPDATE consumer SET language = 'en'`);
  }
  const start = Date.now();
  const id = await tocsin.publish(topic, { priority: 'urgent', commonPayload: { textMessage: text } });
  assert.deepEqual((await tocsin.settled(id, PATIENCE_MS)).states, { sent: size });
  const [{ lastAt, attempts }] = await tocsin.sql(
    'SELECT max(ended_at) AS "lastAt", avg(attempts)::float8 AS attempts FROM delivery',
  );
  await Promise.all(all.map((one) => one.stop()));
  return { seconds: (lastAt - start) / 1000, attempts };
}

async function againstTuned(runs, title, tuning, run) {
  const tuned = Object.entries(tuning)[0].join('=');
  const rows = await compare(runs, { defaults: () => run({}), [tuned]: () => run(tuning) });
  report(title, rows);
  verdict("time over the tuned run's", rows.defaults.seconds / rows[tuned].seconds, { most: 1.3 });
}

async function limitedRelay(lab) {
  if (Postfix.obstacle()) {
    const refusal = '421 4.7.0 Too many connections\r\n';
    const sink = await lab.helper('lab/sink.js', JSON.stringify({ mostConnections: CONNECTIONS, refusal }));
    return { sink, url: sink.url };
  }
  const sink = await lab.helper('lab/sink.js');
  const settings = { smtpd_client_connection_count_limit: CONNECTIONS };
  const postfix = await Postfix.start({ sinkPort: new URL(sink.url).port, settings });
  lab.closers.push(() => postfix.stop());
  return { sink, url: postfix.url };
}

function connectionLimit({ runs, scale }) {
  return Lab.use(async (lab) => {
    const size = Math.ceil(1000 * scale);
    const obstacle = Postfix.obstacle();
    if (obstacle) console.log(`\n${obstacle} A mock stands in for it.`);
    const title = `${size} urgent mails to ${obstacle ? 'a mock' : 'Postfix'}, which allows ${CONNECTIONS} connections`;
    await againstTuned(runs, title, { SMTP_CONNECTIONS: CONNECTIONS }, async (tuning) => {
      const { sink, url } = await limitedRelay(lab);
      await sink.ask({ expect: size });
      const environment = { SMTP_URL: url, MAIL_FROM: 'Alerts <alerts@example.org>', ...tuning };
      const figures = await alertCrowd(lab, environment, { size });
      assert.equal((await sink.ask({ until: 'last' })).mails, size);
      return figures;
    });
  });
}

function smppLimit({ runs, scale, limiter, segments, workers }) {
  return Lab.use(async (lab) => {
    const size = Math.ceil(600 * scale);
    // A segment holds 153 characters. This leaves room for the sender and the time.
    const text = SENTENCE.repeat(3 * segments).slice(0, 153 * (segments - 1) + 40);
    const title =
      `${size} SMS to a centre that takes ${SUBMITS_A_SECOND} submits a second ` +
      `(limiter: ${limiter}, segments: ${segments}, workers: ${workers})`;
    // SMPP_RATE counts messages, and the centre counts segments.
    await againstTuned(runs, title, { SMPP_RATE: `${SUBMITS_A_SECOND}/${segments}s` }, async (tuning) => {
      const centre = await new MessageCentre().start();
      lab.closers.push(() => centre.stop());
      const [admits, taken] = [LIMITERS[limiter](SUBMITS_A_SECOND), []];
      centre.onSubmit = (submit) => {
        if (!admits(performance.now())) return ESME_RTHROTTLED;
        taken.push(`${submit.destination_addr} ${submit.text}`);
        return 0;
      };
      const environment = { SMPP_URL: centre.url, ...tuning };
      const figures = await alertCrowd(lab, environment, { size, workers, text, byPhone: true });
      assert.equal(new Set(taken).size, size * segments);
      return {
        ...figures,
        secondsAtTheLimit: (size * segments) / SUBMITS_A_SECOND,
        throttled: centre.submits.length - taken.length,
        repeatedSegments: taken.length - size * segments,
      };
    });
  });
}

module.exports = { connectionLimit, smppLimit };
