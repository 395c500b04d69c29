const { Tocsin } = require('../support/tocsin');

// Stopping races with Bull's first commands, so it takes several starts to meet the bad order.
const STARTS = 8;

test('a worker that is asked to stop as soon as it is ready ends cleanly', async () => {
  for (let start = 0; start < STARTS; start++) {
    const worker = await Tocsin.start({ ROLE: 'worker' });
    expect(await worker.stop()).toBe(0);
  }
}, 300_000);
