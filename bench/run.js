// npm run bench -- [NAME…] [--runs 3] [--scale 1]
// smpp-limit also takes [--limiter sliding|fixed|bucket] [--segments 1] [--workers 1]
const { cpus, totalmem } = require('node:os');
const { parseArgs } = require('node:util');
const { accept } = require('./accept');
const { againstPostgis, withMoreElsewhere } = require('./audience');
const { distantRelay, million, plain, signed, update, urgent } = require('./broadcast');
const { importRows, people } = require('./import');
const { benchInbox } = require('./inbox');
const LIMITERS = require('./lab/rate-limiters');
const { limits } = require('./limits');
const { main: pushToDevices } = require('./push');
const { connectionLimit, smppLimit } = require('./push-back');
const { upgrade } = require('./upgrade');

const BENCHMARKS = {
  broadcast: plain,
  dkim: signed,
  'distant-relay': distantRelay,
  'connection-limit': connectionLimit,
  'smpp-limit': smppLimit,
  urgent,
  update,
  audience: againstPostgis,
  elsewhere: withMoreElsewhere,
  accept,
  million,
  import: importRows,
  people,
  upgrade,
  inbox: benchInbox,
  limits,
  push: ({ scale }) => pushToDevices(100_000 * scale),
};

const DEFAULTS = { runs: '3', scale: '1', limiter: 'sliding', segments: '1', workers: '1' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, value]) => [name, { type: 'string', default: value }]),
  ),
});
const [runs, scale, segments, workers] = [values.runs, values.scale, values.segments, values.workers].map(
  Number,
);
const options = { runs, scale, segments, workers, limiter: values.limiter };
const isValid =
  runs >= 1 && scale > 0 && workers >= 1 && [1, 2, 3].includes(segments) && LIMITERS[values.limiter];
if (positionals.some((name) => !BENCHMARKS[name]) || !isValid) {
  console.error(`Usage: npm run bench -- [${Object.keys(BENCHMARKS).join('|')}]… [--runs 3] [--scale 1]`);
  console.error(
    `For smpp-limit: [--limiter ${Object.keys(LIMITERS).join('|')}] [--segments 1|2|3] [--workers 1]`,
  );
  process.exit(2);
}

(async () => {
  const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  console.log(`${machine}. Medians of ${options.runs}.`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS))
    await BENCHMARKS[name](options);
})();
