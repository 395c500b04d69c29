const { Blame } = require('../../dist/src/sending/pacing/blame');

const SENT = { kind: 'sent' };
const LATER = { kind: 'retry', reason: '451 Xyzzy', isUnclear: true };
const NEVER = { kind: 'reject', reason: '554 Xyzzy', isUnclear: true };
const GONE = { kind: 'gone', reason: '550 No such user', isUnclear: true };

let blame;
let warnings;
beforeEach(() => {
  warnings = [];
  blame = new Blame((message) => warnings.push(message));
});

async function judge(recipient, outcome, { notificationId = 'storm', ...around } = {}) {
  const call = {
    deliveryId: `${notificationId} ${recipient}`,
    notificationId,
    address: `${recipient}@example.org`,
    beganAt: Infinity,
  };
  return (await blame.judge(call, outcome, { isTroubled: false, isBusy: true, ...around })).kind;
}
const judgeAll = (count, outcome) => Promise.all(Array.from({ length: count }, (_, n) => judge(n, outcome)));

test.each([LATER, NEVER, GONE])('$reason is believed when a later send is accepted', async (outcome) => {
  const doubted = judge('a', outcome);
  await judge('b', SENT);
  expect(await doubted).toBe(outcome.kind);
});

test.each([
  [LATER, 'throttled'],
  [NEVER, 'unavailable'],
  [{ ...LATER, mayHaveArrived: true }, 'unavailable'],
])('a run of %j is blamed on the provider, from its first', async (outcome, kind) => {
  expect(await judgeAll(3, outcome)).toEqual([kind, kind, kind]);
});

test('a run counts across notifications, whatever ids its words hold', async () => {
  const kinds = ['a', 'b', 'c'].map((name) =>
    judge(
      name,
      { ...NEVER, reason: `554 <${name}@example.org> No id=20260314${name}` },
      { notificationId: name },
    ),
  );
  expect(await Promise.all(kinds)).toEqual(Array(3).fill('unavailable'));
});

test('a provider that calls every address unknown disables none', async () => {
  expect(await judgeAll(12, GONE)).toEqual(Array(12).fill('retry'));
  expect(warnings).toHaveLength(1);
});

test('a notification that is refused again and again while others pass is at fault itself', async () => {
  await judgeAll(3, NEVER);
  await judge('a', SENT, { notificationId: 'frost' });
  await judgeAll(3, NEVER);
  await judge('b', SENT, { notificationId: 'frost' });
  expect(await judgeAll(5, NEVER)).toEqual(Array(5).fill('retry'));
});

test('once a run has turned out to pass, a lone refusal of its kind fails nobody', async () => {
  await Promise.all([judgeAll(3, NEVER), judgeAll(3, LATER)]);
  await judge(0, SENT);
  await judgeAll(3, NEVER);
  await judge(1, SENT);
  const doubted = judge('late', NEVER);
  await judge(2, SENT);
  expect(await doubted).toBe('retry');
});

test.each([
  ['throttled', 5],
  ['unavailable', 2],
])('a message that alone is always %s uses up its own retries', async (kind, strikes) => {
  const kinds = [];
  for (let round = 0; round <= strikes; round++) {
    kinds.push(await judge('odd', { kind, reason: 'No' }));
    await judge(round, SENT);
  }
  expect(kinds).toEqual([...Array(strikes).fill(kind), 'retry']);
});

test('an unlucky message keeps its retries while others are throttled too', async () => {
  const throttled = { kind: 'throttled', reason: 'No' };
  for (let round = 0; round < 10; round++) {
    expect(await judge('unlucky', throttled)).toBe('throttled');
    await judge(round, throttled);
    await judge(round, SENT);
  }
});
