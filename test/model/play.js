const { Dice } = require('./dice');
const { breachesIn } = require('./promises');
const { World } = require('./world');

/** How often each step comes in one play. */
const DECK = [
  [4, 'alert'],
  [6, 'update'],
  [3, 'cancel'],
  [2, 'unsubscribe'],
  [3, 'changeAddress'],
  [8, 'answer', 'accepted', 5],
  [2, 'answer', 'deferred', 2],
  [1, 'answer', 'refused'],
  [4, 'loseReply'],
];

/**
 * Plays the deck in the seed's order, with one restart of the worker for each of `signals`, and throws if a promise
 * was broken. Resolves to how many steps of each kind came in mid-send.
 */
async function play(stage, seed, signals) {
  const dice = new Dice(seed);
  const world = new World(stage, dice);
  const steps = dice.shuffled([
    ...DECK.flatMap(([times, ...step]) => Array(times).fill(step)),
    ...signals.map((signal) => ['restart', signal]),
  ]);
  try {
    await world.populate();
    for (const step of [['alert'], ...steps]) {
      // The other steps follow at once, and so race with the fan-out or a starting worker.
      if (dice.below(4) > 0 || step[0] === 'restart') await world.nextSend();
      await world.take(...step);
    }
    await world.finish();
    const breaches = await breachesIn(world);
    if (breaches.length > 0) throw new Error(breaches.join('\n'));
  } catch (cause) {
    throw new Error(`Play it again with SEED=${seed}.\n${cause.message}\n\n${world.story.join('\n')}`, {
      cause,
    });
  }
  return world.inMidSend;
}

module.exports = { play };
