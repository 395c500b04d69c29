const assert = require('node:assert/strict');
const { Readable } = require('node:stream');
const { request } = require('undici');
const { createDatabase } = require('../test/support/databases');
const { withRelease } = require('../test/support/release');
const { Tocsin } = require('../test/support/tocsin');
const { Lab } = require('./lab/lab');
const { compare, measure, percentile, report, verdict } = require('./lab/measure');

const TOPIC = 'http://www.driver.eu/topic/flood-alert';
const SYLLABLES = ['an', 'be', 'cí', 'do', 'eř', 'fa', 'gu', 'ho', 'ña', 'mü'];
const SEARCHES = { name: 'gubefa', address: 'p765432@', number: '600 765 43', nobody: 'zzz', common: 'an' };

const point = (n) => `${38 + (n % 997) / 500},${(n % 991) / 500 - 5}`;
const word = (n) => [...String(n % 1000).padStart(3, '0')].map((digit) => SYLLABLES[digit]).join('');

/** The release reads only the first. */
const PLAIN = {
  headings: 'email,category,country,language,topic,expression,latitude,longitude',
  line: (n) => `p${n}@example.org,Farmer,ES,es,${TOPIC},windSpeed > ${n % 50},${point(n)}`,
};
const FULL = {
  headings: `${PLAIN.headings},name,mobile,group`,
  line: (n) =>
    `${PLAIN.line(n)},${word(n)} ${word(Math.floor(n / 1000))},${600_000_000 + n},Village ${n % 500}`,
};

function* csv({ headings, line }, rows) {
  yield `${headings}\n`;
  for (let first = 0; first < rows; first += 1000)
    yield Array.from({ length: 1000 }, (_, index) => `${line(first + index)}\n`).join('');
}

/** `counter` is the count in the response that must be everyone. */
function send(tocsin, list, size, counter) {
  return measure(tocsin.pids, async () => {
    const headers = { Authorization: `Bearer ${tocsin.environment.ADMIN_TOKEN}` };
    const options = { method: 'POST', headers, body: Readable.from(csv(list, size)), headersTimeout: 0 };
    const { body } = await request(`${tocsin.url}/admin/consumers`, options);
    assert.equal((await body.json())[counter], size);
  });
}

async function withReleased(lab, root, run, size) {
  const DATABASE_URL = await createDatabase({ name: `released_${run}`, from: 'template0' });
  const release = await new Tocsin(root).start({ DATABASE_URL, LOG_LEVEL: 'info' });
  try {
    release.pids = { node: release.program.child.pid, postgres: lab.postgres };
    return await send(release, PLAIN, size, 'created');
  } finally {
    await release.stop();
  }
}

function importRows({ runs, scale }) {
  const size = 1_000_000 * scale;
  return withRelease((root) =>
    Lab.use(async (lab) => {
      let tocsin;
      const results = await compare(runs, {
        Tocsin: async () => send((tocsin = await lab.tocsin()), PLAIN, size, 'created'),
        'Tocsin, unchanged': () => send(tocsin, PLAIN, size, 'unchanged'),
        'The release': (run) => withReleased(lab, root, run, size),
      });
      report(`Import of ${size} CSV rows, each with a subscription`, results);
      const { Tocsin: first, 'Tocsin, unchanged': again, 'The release': release } = results;
      verdict("rate over the release's", release.seconds / first.seconds, { least: 3 });
      verdict('peak MB', again.peakMB, { most: 400 });
      verdict("unchanged rate over the first import's", first.seconds / again.seconds, { least: 1 });
    }),
  );
}

function people({ scale }) {
  const size = 1_000_000 * scale;
  return Lab.use(async (lab) => {
    const tocsin = await lab.tocsin();
    report(`Import of ${size} CSV rows that also have a name, a mobile and a group`, {
      Tocsin: await send(tocsin, FULL, size, 'created'),
      'Tocsin, unchanged': await send(tocsin, FULL, size, 'unchanged'),
    });
    const queries = [
      ...Object.entries(SEARCHES).map(([name, q]) => [name, { q }]),
      ['group', { group: 'village 7' }],
    ];
    const results = {};
    for (const [name, query] of queries) {
      const [times, path] = [[], `/admin/consumers?${new URLSearchParams(query)}`];
      for (let round = 0; round < 9; round++)
        times.push(await measure({}, async () => ({ found: (await tocsin.admin.read(path)).length })));
      results[name] = {
        found: times[0].found,
        median: percentile(
          times.map(({ seconds }) => seconds),
          0.5,
        ),
      };
    }
    report(`The first page of a search among ${size} people`, results);
  });
}

module.exports = { importRows, people };
