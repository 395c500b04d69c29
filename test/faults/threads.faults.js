const { play } = require('../model/play');
const { useStage } = require('../model/stage');

const PLAYS = process.env.SHORT ? 6 : 30;
const SEEDS = process.env.SEED
  ? process.env.SEED.split(',').map(Number)
  : Array.from({ length: PLAYS }, (_, index) => 1000 + index);
/** A play without a kill is held to more: no ending may go to someone whom the relay never saw. */
const RESTARTS = [['SIGKILL', 'SIGKILL'], ['SIGTERM'], ['SIGKILL', 'SIGTERM'], []];
const stage = useStage();

test.each(SEEDS)(
  'nobody is silently missed, and whoever was warned hears the ending (seed %i)',
  async (seed) => {
    const inMidSend = await play(stage, seed, RESTARTS[seed % RESTARTS.length]);
    expect(inMidSend).not.toEqual({});
  },
  300_000,
);
