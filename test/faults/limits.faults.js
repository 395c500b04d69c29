const { Bystander } = require('../support/bystander');
const { HEAVY_INPUTS } = require('../support/heavy-inputs');

const PATIENCE_MS = 120_000;
/** The aim is one second, which `npm run bench -- limits` checks. This leaves room for a busy machine. */
const LONGEST_WAIT_SECONDS = 3;

const inputs = Object.entries(HEAVY_INPUTS).filter(([, { isShort }]) => isShort || !process.env.SHORT);

let bystander;
beforeAll(async () => (bystander = await new Bystander().start()), PATIENCE_MS);
afterAll(() => bystander.stop());

test.each(inputs)(
  'with a 512 MB heap, urgent mail goes on beside %s',
  async (_, { prepare, status, matched = expect.any(Number) }) => {
    const { longestWait, ...outcome } = await bystander.watch(await prepare(bystander.tocsin), PATIENCE_MS);
    expect(outcome).toEqual({ statuses: [status], matched });
    expect(bystander.isAlive).toBe(true);
    expect(longestWait).toBeLessThan(LONGEST_WAIT_SECONDS);
  },
  2 * PATIENCE_MS,
);
