const { CountingSink } = require('../support/counting-sink');
const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { Tocsin } = require('../support/tocsin');

const SIZE = process.env.SHORT ? 3000 : 20_000;
/** What one worker can hold when it dies. */
const MOST_IN_DOUBT = 250;
const PATIENCE_MS = 120_000;
jest.setTimeout(400_000);

/** The ids of the notifications that each address got, in order. */
const received = new Map();
const sink = new CountingSink((recipient, raw) => {
  const [, id] = /^X-Notification-Id: (.*)\r/m.exec(raw);
  received.set(recipient, [...(received.get(recipient) ?? []), id]);
});
const whoGot = (id) => [...received].filter(([, ids]) => ids.includes(id)).map(([address]) => address);

let tocsin, topic;
beforeAll(async () => {
  await sink.start();
  // Slow enough that the cancellation comes in mid-broadcast.
  sink.replyDelayMs = 10;
  tocsin = await Tocsin.start({ SMTP_URL: sink.url, LEASE_TIME: '5s' });
  topic = await tocsin.topic();
  await seedCrowd(tocsin, topic, { size: SIZE, filtered: false });
});
beforeEach(() => received.clear());
afterAll(async () => {
  const code = await tocsin.stop();
  await sink.stop();
  expect(code).toBe(0);
});

test.each([
  ['at once', 0],
  ['while the all-clear goes out', SIZE / 30],
])(
  'a broadcast is cancelled and Tocsin is killed %s: all who were warned get the all-clear',
  async (_, cleared) => {
    const notification = { topic, messageType: 'Storm' };
    const { id } = await tocsin.admin.ok('POST', '/producers/station/notify', { notification });
    await eventually(() => received.size >= SIZE / 4, PATIENCE_MS);
    const cancel = { kind: 'cancel', reason: 'ended', message: 'It has passed.' };
    const ending = await tocsin.admin.ok('POST', `/producers/station/notifications/${id}/followups`, cancel);
    if (cleared > 0) await eventually(() => whoGot(ending.id).length >= cleared, PATIENCE_MS);
    await tocsin.stop('SIGKILL');
    expect(whoGot(ending.id).length).toBeLessThan(whoGot(id).length);

    tocsin = await tocsin.sibling();
    await tocsin.settled(id, PATIENCE_MS);
    const { people } = await tocsin.settled(ending.id, PATIENCE_MS);

    const [warned, told] = [whoGot(id), whoGot(ending.id)];
    expect(warned.length).toBeLessThan(SIZE);
    expect(warned.filter((address) => received.get(address).at(-1) !== ending.id)).toEqual([]);
    expect(told.length - warned.length).toBeLessThanOrEqual(MOST_IN_DOUBT);
    expect(people).toEqual({ total: told.length, reached: told.length, waiting: 0, unreached: 0 });
  },
);
