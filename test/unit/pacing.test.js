const { Circuit } = require('../../dist/src/sending/pacing/circuit');

const SCHEDULE = [5000, 30_000, 120_000];
const throttled = (afterMs) => ({ kind: 'throttled', reason: 'Slow down', afterMs });
const unavailable = (afterMs) => ({ kind: 'unavailable', reason: 'Down', afterMs });

/** Ways in which providers count. Each gives whether a call at `now` is within `perSecond`. */
const LIMITERS = {
  'sliding window': (perSecond) => {
    const taken = [];
    return (now) => !(taken.at(-perSecond) > now - 1000) && taken.push(now) > 0;
  },
  'fixed window': (perSecond) => {
    const taken = new Map();
    return (now) => {
      const second = Math.floor(now / 1000);
      return taken.set(second, (taken.get(second) ?? 0) + 1).get(second) <= perSecond;
    };
  },
  'token bucket': (perSecond) => {
    let emptyAt = -Infinity;
    return (now) => {
      const next = Math.max(emptyAt, now - 1000) + 1000 / perSecond;
      if (next <= now) emptyAt = next;
      return next <= now;
    };
  },
};

/** Sends `count` messages through each worker's circuit on a made-up clock, a millisecond at a time. */
function simulate({ count, admits, latencyMs = 20, workers = 1, mostAtOnce = 10 }) {
  const senders = Array.from({ length: workers }, () => ({
    circuit: new Circuit(mostAtOnce, SCHEDULE),
    calls: [],
  }));
  let [left, accepted, refused, now] = [count, 0, 0, 0];
  for (; accepted < count && now < 1_000_000; now++)
    for (const { circuit, calls } of senders) {
      while (calls[0]?.endsAt <= now) {
        const { beganAt, isTaken } = calls.shift();
        if (isTaken) circuit.accepted(beganAt, now);
        else circuit.pushedBack(throttled(), beganAt, now);
        [accepted, refused, left] = isTaken
          ? [accepted + 1, refused, left]
          : [accepted, refused + 1, left + 1];
      }
      for (; left > 0 && calls.length < circuit.concurrency(now) && circuit.nextStartAt(now) <= now; left--) {
        circuit.pace.started(now);
        const isTaken = admits(now, calls);
        calls.push({ beganAt: now, endsAt: now + (isTaken ? latencyMs : 2), isTaken });
        calls.sort((a, b) => a.endsAt - b.endsAt);
      }
    }
  return { seconds: now / 1000, refused };
}

describe.each(Object.keys(LIMITERS))('a limit by %s', (kind) => {
  test.each([
    { perSecond: 1 },
    { perSecond: 3 },
    { perSecond: 10, latencyMs: 2 },
    { perSecond: 10, latencyMs: 300 },
    { perSecond: 10, workers: 3 },
    { perSecond: 100 },
    { perSecond: 1000, mostAtOnce: 100 },
  ])('is nearly used up, with few refusals: %j', ({ perSecond, ...rest }) => {
    const count = 60 * perSecond;
    const { seconds, refused } = simulate({ count, admits: LIMITERS[kind](perSecond), ...rest });
    expect(seconds / 60).toBeLessThan(1.2);
    expect(refused).toBeLessThan(120 * (rest.workers ?? 1) + count / 10);
  });
});

test.each([2, 5, 10, 25])(
  'refusing one call in %i at any rate does not bring sending to a crawl',
  (every) => {
    let calls = 0;
    expect(simulate({ count: 300, admits: () => ++calls % every !== 0 }).seconds).toBeLessThan(20);
  },
);

test.each([1, 3])('a limit of %i calls at a time is found too', (most) => {
  const admits = (_, calls) => calls.filter(({ isTaken }) => isTaken).length < most;
  const { seconds } = simulate({ count: 1200 * most, admits, latencyMs: 50 });
  expect(seconds / 60).toBeLessThan(1.35);
});

test('the pace climbs back once the limit is lifted', () => {
  const limited = LIMITERS['sliding window'](5);
  const { seconds } = simulate({ count: 20_000, admits: (now) => now > 10_000 || limited(now) });
  // Unslowed, the sending takes 40 seconds.
  expect(seconds).toBeLessThan(10 + 40 + 30);
});

describe('a circuit', () => {
  let circuit;
  beforeEach(() => (circuit = new Circuit(10, SCHEDULE)));

  test('probes an outage one message at a time, ever more rarely', () => {
    const waits = [];
    for (let now = 0; waits.length < 6; now = circuit.nextStartAt(now)) {
      circuit.pushedBack(unavailable(), now, now);
      waits.push(circuit.nextStartAt(now) - now);
    }
    expect(waits).toEqual([1000, 2000, 4000, 8000, 15_000, 15_000]);
    expect(circuit.concurrency(0)).toBe(1);
    circuit.accepted(50_000, 50_010);
    expect([circuit.isPaused, circuit.concurrency(50_010)]).toEqual([false, 10]);
  });

  test('counts the sends that were refused together once, and is not resumed by one of them', () => {
    for (let n = 1; n <= 10; n++) circuit.pushedBack(unavailable(), 0, n);
    circuit.accepted(0, 11);
    expect([circuit.isPaused, circuit.nextStartAt(11)]).toEqual([true, 1001]);
  });

  test('keeps to the longest Retry-After, even for an urgent message', () => {
    circuit.pushedBack(throttled(), 0, 5);
    circuit.pushedBack(throttled(60_000), 0, 6);
    circuit.hasten();
    expect([circuit.isPaused, circuit.nextStartAt(6)]).toEqual([true, 60_006]);
  });

  test('lets an urgent message probe early', () => {
    for (const now of [0, 1000, 3000, 7000]) circuit.pushedBack(unavailable(), now, now);
    circuit.hasten();
    expect(circuit.nextStartAt(7000)).toBe(9000);
  });

  test("takes over another worker's pause and recovery, unless it knows better", () => {
    const other = new Circuit(10, SCHEDULE);
    other.pushedBack(unavailable(), 100, 100);
    circuit.learnOfSetback(other.setback, 300);
    expect([circuit.isPaused, circuit.nextStartAt(300)]).toEqual([true, 1100]);
    other.accepted(1100, 1110);
    circuit.learnOfRecovery(other.recoveredAt);
    expect(circuit.isPaused).toBe(false);

    other.pushedBack(unavailable(), 2000, 2000);
    circuit.accepted(2100, 2110);
    circuit.learnOfSetback(other.setback, 2200);
    expect(circuit.isPaused).toBe(false);
  });
});
