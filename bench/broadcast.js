const assert = require('node:assert/strict');
const { generateKeyPairSync } = require('node:crypto');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { seedCrowd } = require('../test/support/crowd');
const { code, element } = require('../test/support/shapes');
const { Lab } = require('./lab/lab');
const { compare, measure, percentile, report, rounded, verdict } = require('./lab/measure');

const TOPIC = 'http://www.foodie-project.eu/topic/meteorological-alert';
const STORM = {
  commonPayload: {
    textMessage: 'Strong gusts are expected tonight. Secure nets and covers, and keep away from trees.',
  },
  infoElements: [element({ windSpeed: 85, windDirection: 70 }, code('ISO2', 'ES'))],
};
const PATIENCE_MS = 120_000;
const ROUND_TRIP_MS = 20;
/** Tocsin's default, and the size of the script's pool. */
const CONNECTIONS = 20;

async function stage(lab, size, environment, proxy) {
  const sink = await lab.helper('lab/sink.js', ...(proxy ? [JSON.stringify(proxy)] : []));
  const tocsin = await lab.tocsin({
    SMTP_URL: sink.url,
    MAIL_FROM: 'Alerts <alerts@example.org>',
    ...environment,
  });
  await seedCrowd(tocsin, TOPIC, { size });
  await tocsin.sql('VACUUM ANALYZE');
  return { sink, tocsin, size };
}

/** From the request to the last mail at the sink. `meanwhile` runs until then, and may add figures. */
async function broadcast({ sink, tocsin, size }, { meanwhile, isSigned, publish } = {}) {
  await sink.ask({ expect: size });
  let id, tally;
  const figures = await measure(tocsin.pids, async () => {
    const start = Date.now();
    id = await (publish?.() ?? tocsin.publish(TOPIC, STORM));
    const extra = meanwhile?.(() => tally === undefined);
    tally = await sink.ask({ until: 'last' });
    const seconds = (tally.lastAt - start) / 1000;
    return {
      seconds,
      perSecond: size / seconds,
      mailBytes: tally.bytes / size,
      firstMail: (tally.firstAt - start) / 1000,
      ...(await extra),
    };
  });
  assert.deepEqual(await tocsin.settled(id, PATIENCE_MS), {
    done: true,
    matched: size,
    people: { total: size, reached: size, waiting: 0, unreached: 0 },
    states: { sent: size },
  });
  const { mails, signed } = await sink.ask({});
  assert.deepEqual([mails, signed], [size, isSigned ? size : 0]);
  return figures;
}

async function againstScript(lab, staged, runs, title, { dkim } = {}) {
  const { sink, tocsin, size } = staged;
  const script = await lab.helper('baselines/mail-script.js');
  const notification = { topic: TOPIC, messageType: 'Storm', ...STORM };
  const message = await tocsin.admin.ok('POST', '/producers/any/preview?languageCode=es', { notification });
  let footer = '';
  const runScript = async (count) => {
    await sink.ask({ expect: count });
    const figures = await measure({ node: script.pid }, () =>
      script.ask({ url: sink.url, count, message, footer, dkim }),
    );
    const { mails, bytes } = await sink.ask({});
    assert.equal(mails, count);
    return { ...figures, perSecond: count / figures.seconds, mailBytes: bytes / count };
  };
  let ownBytes;
  const rows = await compare(runs, {
    Tocsin: async () => {
      const figures = await broadcast(staged, { isSigned: Boolean(dkim) });
      ownBytes = figures.mailBytes;
      return figures;
    },
    'mail script': async () => {
      // Pads its mail to the size of Tocsin's.
      footer ||= 'x'.repeat(Math.max(0, ownBytes - (await runScript(1)).mailBytes) * (76 / 79));
      return runScript(size);
    },
  });
  report(`${title}, ${size} subscribers`, rows);
  return { ...rows.Tocsin, ratio: rows.Tocsin.perSecond / rows['mail script'].perSecond };
}

/** Sends an urgent mail four times a second, and reads a consumer twenty times a second. */
function probing({ sink, tocsin }) {
  return async (isRunning) => {
    const [sentAt, answers] = [{}, []];
    const every = async (intervalMs, probe) => {
      const probes = [];
      for (let n = 0; isRunning(); n++) probes.push(probe(n), await delay(intervalMs));
      return Promise.all(probes);
    };
    const timed = async (call) => {
      const start = performance.now();
      const answer = await call();
      answers.push((performance.now() - start) / 1000);
      return answer;
    };
    const sendUrgent = (n) => {
      const addresses = [{ type: 'EMAIL', value: `urgent${n}@example.org` }];
      sentAt[addresses[0].value] = Date.now();
      return timed(() =>
        tocsin.publish(TOPIC, { ...STORM, priority: 'urgent' }, { addresses, includeSubscribers: false }),
      );
    };
    const [ids] = await Promise.all([
      every(250, sendUrgent),
      every(50, (n) => timed(() => tocsin.admin.read(`/consumers?username=p${n + 1}@example.org`))),
    ]);
    for (const id of ids.filter(Boolean)) await tocsin.settled(id);
    const { urgentAt } = await sink.ask({});
    const waits = Object.entries(sentAt).map(([address, at]) => (urgentAt[address] - at) / 1000);
    return { urgentP95: percentile(waits, 0.95), apiP99: percentile(answers, 0.99) };
  };
}

function plain({ runs, scale }) {
  return Lab.use(async (lab) => {
    const staged = await stage(lab, 100_000 * scale);
    const { ratio, firstMail } = await againstScript(lab, staged, runs, 'Broadcast');
    verdict("rate over the script's", ratio, { least: 1.3 });
    verdict('seconds to the first mail', firstMail, { most: 1 });
  });
}

function urgent({ runs, scale }) {
  return Lab.use(async (lab) => {
    const staged = await stage(lab, 100_000 * scale);
    const rows = await compare(runs, { Tocsin: () => broadcast(staged, { meanwhile: probing(staged) }) });
    report(`Urgent mail and API calls during a broadcast to ${staged.size}`, rows);
    verdict('seconds to an urgent mail, p95', rows.Tocsin.urgentP95, { most: 1 });
    verdict('seconds to an API answer, p99', rows.Tocsin.apiP99, { most: 0.25 });
  });
}

function signed({ runs, scale }) {
  return Lab.use(async (lab) => {
    const privateKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
      type: 'pkcs8',
      format: 'pem',
    });
    const DKIM_KEY_FILE = join(lab.folder, 'dkim.pem');
    writeFileSync(DKIM_KEY_FILE, privateKey);
    const dkim = { domainName: 'example.org', keySelector: 'bench', privateKey };
    const environment = {
      DKIM_DOMAIN: dkim.domainName,
      DKIM_SELECTOR: dkim.keySelector,
      DKIM_KEY_FILE,
    };
    const { ratio } = await againstScript(
      lab,
      await stage(lab, 10_000 * scale, environment),
      runs,
      'Broadcast with DKIM',
      { dkim },
    );
    console.log(`Rate over the script's: ${rounded(ratio)}`);
  });
}

function distantRelay({ runs, scale }) {
  return Lab.use(async (lab) => {
    const staged = await stage(lab, 10_000 * scale, {}, { roundTripMs: ROUND_TRIP_MS });
    const title = `Broadcast to a relay with a round trip of ${ROUND_TRIP_MS} ms`;
    const { ratio, perSecond } = await againstScript(lab, staged, runs, title);
    const roundTrips = (CONNECTIONS * 1000) / ROUND_TRIP_MS / perSecond;
    console.log(
      `A connection's time for a mail, in round trips: ${rounded(roundTrips)}, and the script's ${rounded(roundTrips * ratio)}`,
    );
    verdict("rate over the script's", ratio, { least: 3 });
  });
}

function million({ runs, scale }) {
  return Lab.use(async (lab) => {
    const [small, large] = [await stage(lab, 100_000 * scale), await stage(lab, 1_000_000 * scale)];
    const rows = await compare(runs, { tenth: () => broadcast(small), whole: () => broadcast(large) });
    report(`Broadcasts to ${small.size} and ${large.size}`, rows);
    verdict('time of ten times as many', rows.whole.seconds / rows.tenth.seconds, { most: 12 });
    verdict('peak MB', rows.whole.peakMB, { most: 400 });
  });
}

function update({ runs, scale }) {
  return Lab.use(async (lab) => {
    const staged = await stage(lab, 100_000 * scale);
    let id;
    const publish = async () => (id = await staged.tocsin.publish(TOPIC, STORM));
    const followUp = async () => {
      const producer = await staged.tocsin.defaultProducer;
      const path = `/producers/${producer.id}/notifications/${id}/followups`;
      return (await producer.ok('POST', path, { message: 'The gusts will last until noon.' })).id;
    };
    const rows = await compare(runs, {
      original: () => broadcast(staged, { publish }),
      update: () => broadcast(staged, { publish: followUp }),
    });
    report(`An alert to ${staged.size}, and then an update to them`, rows);
    verdict("the update's time over the original's", rows.update.seconds / rows.original.seconds, {
      most: 1.3,
    });
  });
}

module.exports = { distantRelay, million, plain, signed, update, urgent };
