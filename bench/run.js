// npm run bench -- [NAME…] [--runs 3] [--scale 1]
const { cpus, totalmem } = require('node:os');
const { parseArgs } = require('node:util');
const { accept } = require('./accept');
const { againstPostgis, withMoreElsewhere } = require('./audience');
const { million, plain, signed, slowServer, update, urgent } = require('./broadcast');
const { importRows } = require('./import');
const { benchInbox } = require('./inbox');
const { limits } = require('./limits');
const { main: pushToDevices } = require('./push');
const { upgrade } = require('./upgrade');

const BENCHMARKS = {
  broadcast: plain,
  dkim: signed,
  'slow-server': slowServer,
  urgent,
  update,
  audience: againstPostgis,
  elsewhere: withMoreElsewhere,
  accept,
  million,
  import: importRows,
  upgrade,
  inbox: benchInbox,
  limits,
  push: ({ scale }) => pushToDevices(100_000 * scale),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, scale: { type: 'string', default: '1' } },
});
const options = { runs: Number(values.runs), scale: Number(values.scale) };
if (positionals.some((name) => !BENCHMARKS[name]) || !(options.runs >= 1 && options.scale > 0)) {
  console.error(`Usage: npm run bench -- [${Object.keys(BENCHMARKS).join('|')}]… [--runs 3] [--scale 1]`);
  process.exit(2);
}

(async () => {
  const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  console.log(`${machine}. Medians of ${options.runs}.`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS))
    await BENCHMARKS[name](options);
})();
