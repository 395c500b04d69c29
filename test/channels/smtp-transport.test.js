const fc = require('fast-check');
const { LearnedLimits } = require('../../dist/src/channels/email/learned-limits');
const { eventually } = require('../support/eventually');
const { useRelays } = require('./relay-lab');

const connect = useRelays();
const never = () => new Promise(() => undefined);
const names = (count) => Array.from({ length: count }, (_, n) => `r${n}`);
const allSent = (count) => Array(count).fill('sent');
/** A script that gives `reply` to one step of the mail to "b". */
const forB = (step, reply) => (at) =>
  at.verb === step && at.recipient?.startsWith('b@') ? reply() : undefined;

test('each envelope leaves in one packet with the body before it', async () => {
  const { relay, kindsOf } = await connect(undefined, { extensions: ['PIPELINING', 'DSN', 'SIZE 1000'] });
  expect(await kindsOf('a', 'b')).toEqual(allSent(2));
  const envelope = (name) =>
    `MAIL FROM:<alerts@example.org> SIZE=21 RET=HDRS ENVID=id-${name}\r\nRCPT TO:<${name}@example.org>\r\nDATA\r\n`;
  const body = (name) => `Subject: ${name}\r\n\r\nFrost\r\n.\r\n`;
  expect(relay.sessions[0].packets.slice(1)).toEqual([envelope('a'), body('a') + envelope('b'), body('b')]);
});

test('without PIPELINING each command waits for its reply', async () => {
  const { relay, kindsOf } = await connect(
    forB('RCPT', () => '550 5.1.1 No such user'),
    { extensions: [] },
  );
  expect(await kindsOf('b', 'c')).toEqual(['gone', 'sent']);
  const starts = relay.sessions[0].packets.map((packet) => packet.slice(0, 4));
  expect(starts).toEqual(['EHLO', 'MAIL', 'RCPT', 'RSET', 'MAIL', 'RCPT', 'DATA', 'Subj']);
});

describe.each([['PIPELINING'], ['HELP']])('between two good mails, with %s,', (extension) => {
  const refusedThen354 = (at) =>
    forB('RCPT', () => '550 5.1.1 No such user')(at) ?? forB('DATA', () => '354 Go on')(at);
  const unanswered = { kind: 'retry', mayHaveArrived: true };
  const [ac, abc] = [
    ['a', 'c'],
    ['a', 'b', 'c'],
  ];

  test.each([
    ['a refused recipient', forB('RCPT', () => '550 5.1.1 No such user'), { kind: 'gone' }, ac, 1],
    ['a refused recipient and then 354', refusedThen354, { kind: 'gone' }, ac, 1],
    ['a refused DATA', forB('DATA', () => '451 4.3.0 Later'), { kind: 'retry' }, ac, 1],
    ['a refused body', forB('BODY', () => '554 5.6.0 Bad'), { kind: 'reject' }, abc, 1],
    ['a 421 for the body', forB('BODY', () => '421 4.3.2 Bye'), { kind: 'retry' }, abc, 2],
    ['a close after the body', forB('BODY', () => null), unanswered, abc, 2],
    ['silence after the body', forB('BODY', never), unanswered, abc, 2],
    ['a 354 for the body', forB('BODY', () => '354 What'), unanswered, abc, 2],
    ['a huge reply', forB('BODY', () => '250-x\r\n'.repeat(200_000) + '250 x'), unanswered, abc, 2],
    ['a surplus reply', forB('BODY', () => '250 OK\r\n250 OK'), { kind: 'sent' }, abc, 2],
    ['a surplus refusal', forB('BODY', () => '250 OK\r\n550 5.1.1 No such user'), { kind: 'sent' }, abc, 2],
    ['a 421 that nothing asked for', forB('BODY', () => '250 OK\r\n421 Bye'), { kind: 'sent' }, abc, 2],
    ['a close at every RCPT', forB('RCPT', () => null), { kind: 'retry' }, ac, 5],
    ['a 250 behind every 354', forB('DATA', () => '354 Go on\r\n250 OK'), { kind: 'retry' }, ac, 5],
  ])('%s concerns only its own mail', async (name, script, expected, bodies, connections) => {
    const SMTP_TIMEOUT = name.startsWith('silence') ? '500ms' : '30s';
    const { relay, send, arrived } = await connect(script, { extensions: [extension], SMTP_TIMEOUT });
    const [a, { kind, mayHaveArrived }, c] = await Promise.all(abc.map((one) => send(one)));
    expect([a.kind, { kind, mayHaveArrived }, c.kind]).toEqual(['sent', expected, 'sent']);
    expect([arrived(), relay.sessions.length]).toEqual([bodies, connections]);
  });
});

test('"relay denied" concerns only the address while other mail passes', async () => {
  const { send } = await connect(forB('RCPT', () => '554 5.7.1 Relay access denied'));
  const [before, , after] = await Promise.all([send('b'), send('a'), send('b')]);
  expect([before, after].map(({ kind, isUnclear }) => [kind, isUnclear])).toEqual([
    ['retry', true],
    ['retry', undefined],
  ]);
});

test('a relay that accepts DATA with 250 is served in lock-step', async () => {
  const { kindsOf, arrived } = await connect(({ verb, session }) => {
    if (verb !== 'DATA') return undefined;
    queueMicrotask(() => setImmediate(() => (session.inData = true)));
    return '250 Go on';
  });
  expect([await kindsOf('a', 'b'), arrived()]).toEqual([allSent(2), ['a', 'b']]);
});

test('a large mail arrives whole, and one above SIZE is not offered', async () => {
  const { relay, send, transport } = await connect(undefined, { extensions: ['PIPELINING', 'SIZE 300000'] });
  const [large, huge] = await Promise.all(
    [70_000, 80_000].map((lines) => send('a', { raw: '.a\r\n'.repeat(lines) })),
  );
  expect([large, huge]).toMatchObject([{ kind: 'sent' }, { kind: 'reject', isTooLarge: true }]);
  expect(relay.bodies.map(({ raw }) => raw === '..a\r\n'.repeat(70_000))).toEqual([true]);
  expect(transport.limits).toEqual({ connections: 1, messageBytes: 300_000 });
});

test('whatever a relay does, each mail gets at most one body, and an outcome that is true', async () => {
  const fault = fc.constantFrom(null, '421 Bye', '451 Later', '550 5.1.1 No such user');
  const faults = fc.array(fc.option(fault, { nil: undefined, freq: 2 }), { minLength: 20 });
  const property = fc.asyncProperty(faults, fc.integer({ min: 2, max: 9 }), async (replies, every) => {
    let steps = 0;
    const fates = new Map();
    const script = ({ verb, recipient, session }) => {
      const reply = ++steps % every === 0 && verb !== 'EHLO' ? replies.pop() : undefined;
      if (verb === 'BODY' && session.hasRecipient) fates.set(recipient, reply);
      return reply;
    };
    const { send, arrived } = await connect(script, { SMTP_CONNECTIONS: '3' });
    const outcomes = await Promise.all(names(15).map((name) => send(name)));
    expect(arrived()).toEqual([...new Set(arrived())]);
    const truths = names(15).map((name) => {
      const [hasBody, fate] = [fates.has(`${name}@example.org`), fates.get(`${name}@example.org`)];
      return [hasBody && fate === undefined, fate === null];
    });
    expect(outcomes.map(({ kind, mayHaveArrived = false }) => [kind === 'sent', mayHaveArrived])).toEqual(
      truths,
    );
  });
  await fc.assert(property, { seed: 354, numRuns: 15 });
});

describe('a mail that waits', () => {
  test('goes first if it is urgent', async () => {
    const { send, arrived } = await connect();
    await Promise.all([send('a'), send('b'), send('c', { urgent: true }), send('d', { urgent: true })]);
    expect(arrived()).toEqual(['c', 'd', 'a', 'b']);
  });

  test('gets no body if it is recalled after the 354', async () => {
    const { send, arrived, relay } = await connect();
    const outcomes = await Promise.all([send('a'), send('b', { begin: () => false }), send('c')]);
    expect(outcomes.map(({ kind }) => kind)).toEqual(['sent', 'recalled', 'sent']);
    expect([arrived(), relay.sessions[0].packets.at(-1).endsWith('DATA\r\n')]).toEqual([['a', 'c'], true]);
  });

  test('is recalled at once, while the mail before it still gets its reply', async () => {
    let [release, isWanted] = [undefined, true];
    const { send, arrived } = await connect(
      forB('BODY', () => new Promise((resolve) => (release = resolve))),
    );
    const [held, ...others] = [send('b'), ...['c', 'd'].map((name) => send(name, { mayGo: () => isWanted }))];
    await eventually(() => release);
    isWanted = false;
    expect(await Promise.all(others)).toEqual([{ kind: 'recalled' }, { kind: 'recalled' }]);
    release();
    expect([await held, arrived()]).toEqual([{ kind: 'sent' }, ['b']]);
  });

  test('leaves a stalled connection for one that works', async () => {
    const { send, kindsOf } = await connect(forB('BODY', never), {
      SMTP_CONNECTIONS: '2',
      SMTP_TIMEOUT: '5m',
    });
    void send('b');
    expect(await kindsOf(...names(5))).toEqual(allSent(5));
  });

  test('does not sit out a timeout of its own at a relay that has fallen silent', async () => {
    const { kindsOf } = await connect(({ verb }) => (verb === 'BODY' ? never() : undefined), {
      SMTP_TIMEOUT: '150ms',
    });
    const kinds = await kindsOf(...names(8));
    expect(kinds.slice(0, 2)).toEqual(['retry', 'retry']);
    expect(kinds.slice(2).filter((kind) => !['throttled', 'unavailable'].includes(kind))).toEqual([]);
  });
});

describe('the pool', () => {
  const LOGIN = { extensions: ['PIPELINING', 'AUTH PLAIN'], SMTP_USER: 'alerts', SMTP_PASSWORD: 'secret' };

  test.each([
    ['GREETING', '421 Nein'],
    ['GREETING', '554 Nein'],
    ['GREETING', null],
    ['EHLO', '421 Nein'],
    ['AUTH', '535 Nein'],
    ['MAIL', '432 Nein'],
    ['MAIL', '550 Nein'],
    ['MAIL', null],
  ])('keeps to three connections when a fourth gets, at %s, %j', async (step, reply) => {
    let release;
    const gate = new Promise((resolve) => (release = resolve));
    const script = ({ verb, session }) =>
      verb === step && session.number >= 3 ? reply : verb === 'BODY' ? gate : undefined;
    const { kindsOf, transport, arrived } = await connect(script, { ...LOGIN, SMTP_CONNECTIONS: '10' });
    const sending = kindsOf(...names(30));
    await eventually(() => transport.limits.connections === 3);
    release();
    expect([await sending, arrived().length]).toEqual([allSent(30), 30]);
  });

  test('does not wait for further connections that stay silent', async () => {
    const script = ({ session }) => (session.number > 0 ? never() : undefined);
    const { kindsOf } = await connect(script, { SMTP_CONNECTIONS: '5', SMTP_TIMEOUT: '5m' });
    expect(await kindsOf(...names(20))).toEqual(allSent(20));
  });

  test.each([
    ['GREETING', '421 Busy', 'throttled'],
    ['GREETING', '554 No service', 'unavailable'],
    ['AUTH', '535 5.7.8 Bad credentials', 'unavailable'],
  ])('tries once for all who wait, when %s gets %j', async (step, reply, kind) => {
    const { kindsOf, relay } = await connect(({ verb }) => (verb === step ? reply : undefined), {
      ...LOGIN,
      SMTP_CONNECTIONS: '10',
    });
    expect([await kindsOf(...names(30)), relay.sessions.length]).toEqual([Array(30).fill(kind), 1]);
  });

  test('blames the relay for a sender that a new connection refuses too', async () => {
    let taken = 0;
    const { kindsOf, relay } = await connect(({ verb }) =>
      verb === 'MAIL' && ++taken > 2 ? '550 Nein' : undefined,
    );
    expect(await kindsOf(...names(6))).toEqual([...allSent(2), ...Array(4).fill('unavailable')]);
    expect(relay.sessions).toHaveLength(2);
  });

  test.each([['421 Genug'], ['451 Genug'], ['554 Genug'], [null]])(
    'learns a limit of mails from %j',
    async (reply) => {
      let refusals = 0;
      const script = ({ verb, session }) =>
        verb === 'MAIL' && session.taken === 3 && ++refusals ? reply : undefined;
      const { kindsOf, arrived } = await connect(script);
      expect([await kindsOf(...names(20)), arrived(), refusals]).toEqual([allSent(20), names(20), 2]);
    },
  );
});

describe('a learnt limit of connections', () => {
  let now, limits;
  beforeEach(() => {
    now = 0;
    limits = new LearnedLimits(20, () => now);
    limits.noteRefused(3);
  });

  test('is tried ever more seldom, and rises when one more works', () => {
    const probes = [];
    for (; now < 100_000; now += 1000)
      if (limits.mayOpen(3) && probes.push(now / 1000)) limits.noteRefused(3);
    expect(probes).toEqual([1, 3, 7, 15, 31, 61, 91]);
    now += 30_000;
    limits.noteWorking(4);
    expect([limits.connections, limits.mayOpen(4), limits.mayOpen(5)]).toEqual([4, true, false]);
  });

  test('is not lowered while the relay may still count a closed one, unless that goes on', () => {
    const refuse = () => {
      limits.noteRefused(2);
      now += 400;
      return limits.connections;
    };
    for (let renewal = 0; renewal < 10; renewal++) {
      limits.noteClosed();
      expect(refuse()).toBe(3);
      limits.noteWorking(3);
    }
    limits.noteClosed();
    expect(Array.from({ length: 5 }, refuse)).toEqual([3, 3, 3, 3, 2]);
  });
});
