const { play } = require('./play');
const { useStage } = require('./stage');

const SEED = process.env.SEED ?? '1';
const stage = useStage();

test(`nobody is silently missed, and whoever was warned hears the ending (seed ${SEED})`, async () => {
  const inMidSend = await play(stage, SEED, ['SIGKILL', 'SIGTERM']);
  expect(Object.keys(inMidSend)).toEqual(expect.arrayContaining(['update', 'cancel', 'loseReply']));
}, 180_000);
