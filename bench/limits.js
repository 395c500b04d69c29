const { setTimeout: delay } = require('node:timers/promises');
const { Bystander } = require('../test/support/bystander');
const { HEAVY_INPUTS } = require('../test/support/heavy-inputs');
const { Lab } = require('./lab/lab');
const { compare, measure, report, verdict } = require('./lab/measure');

const PATIENCE_MS = 60_000;

/** In a process of its own, so that its peak memory is its own. One that dies or hangs makes others wait for ever. */
async function timeOne(name, { prepare, status }) {
  const bystander = await new Bystander().start();
  try {
    const send = await prepare(bystander.tocsin);
    const measuring = measure({ node: bystander.tocsin.program.child.pid }, async () => {
      const { statuses, longestWait } = await bystander.watch(send, PATIENCE_MS);
      if (String(statuses) !== String(status)) console.log(`${name}: answered ${statuses}, not ${status}`);
      return { longestWait };
    });
    const overdue = delay(PATIENCE_MS, undefined, { ref: false }).then(() =>
      Promise.reject(new Error('It hangs.')),
    );
    return await Promise.race([measuring, overdue]);
  } catch (error) {
    const isOutOfMemory = /heap out of memory/.test(bystander.tocsin.program.output);
    console.log(`${name}: ${isOutOfMemory ? 'the process ran out of memory' : error.message}`);
    return { longestWait: Infinity };
  } finally {
    await bystander.stop();
  }
}

/** Sends each heavy input to a 512 MB heap, and times another producer's urgent mails. ONLY picks some by name. */
function limits({ runs }) {
  const inputs = Object.entries(HEAVY_INPUTS).filter(([name]) =>
    new RegExp(process.env.ONLY ?? '').test(name),
  );
  return Lab.use(async () => {
    const rows = await compare(
      runs,
      Object.fromEntries(inputs.map(([name, input]) => [name, () => timeOne(name, input)])),
    );
    report('Urgent mail beside heavy input, with a 512 MB heap', rows);
    const longest = Math.max(...Object.values(rows).map(({ longestWait }) => longestWait));
    verdict('longest wait of an urgent mail', longest, { most: 1 });
  });
}

module.exports = { limits };
