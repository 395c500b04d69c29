const smpp = require('smpp');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { hang } = require('./http-mock');
const { MessageCentre } = require('./message-centre');
const { attemptsOf, deliver, newPhone, saying, subscriberAt } = require('./records');

const GAP_MS = 20;
const centre = new MessageCentre();
const tocsin = useTocsin(async () => ({
  SMPP_URL: `${(await centre.start()).url}?system_type=ALERT`,
  SMPP_FROM: 'Frost',
  SMPP_KEEP_ALIVE: '200ms',
  SMPP_RECEIPT_IDS: 'decimal',
  SMPP_RATE: `${1000 / GAP_MS}/1s`,
  SMS_TIMEOUT: '2s',
}));

let topic, grower;
beforeEach(async () => {
  topic = await tocsin.topic();
  grower = await subscriberAt(tocsin, topic, newPhone());
  await eventually(() => centre.bound.size === 1);
});
afterEach(() => centre.reset());
afterAll(() => centre.stop());

const TWO_SEGMENTS = saying('Přízemní mráz 🥶 '.repeat(6));
const stateOf = async ({ notificationId }) => (await tocsin.deliveriesOf(notificationId))[0].state;
const inTurn = (...answers) =>
  (centre.onSubmit = () => (answers[0] === hang ? answers.shift()() : (answers.shift() ?? 0)));

test('binds as version 3.4, and submits GSM-7 with its extension', async () => {
  const expiresAt = new Date(Math.ceil(Date.now() / 1000) * 1000 + 3_600_000);
  expect(await deliver(tocsin, topic, { ...saying("O'Brien & <Co> @ 5 € [ñ]"), expiresAt })).toMatchObject({
    state: 'sent',
  });
  expect(centre.binds[0]).toMatchObject({ interface_version: 0x34, system_type: 'ALERT' });
  expect(centre.submits).toMatchObject([
    {
      text: expect.stringMatching(/\nO'Brien & <Co> @ 5 € \[ñ\]\nStorm/),
      ...{
        source_addr: 'Frost',
        source_addr_ton: 5,
        destination_addr: grower.value.slice(1),
        dest_addr_ton: 1,
      },
      ...{ data_coding: 0, esm_class: 0, registered_delivery: 1, validity_period: expiresAt },
    },
  ]);
});

test('a message in segments is delivered once each of them is', async () => {
  const delivery = await deliver(tocsin, topic, TWO_SEGMENTS);
  const [first, second] = centre.submits;
  expect(centre.submits.map(({ text }) => text).join('')).toContain(
    `\n${TWO_SEGMENTS.commonPayload.textMessage.trim()}\nStorm`,
  );
  const [[, , joiningId]] = first.short_message.udh;
  expect(
    centre.submits.map(({ data_coding, short_message }) => [data_coding, ...short_message.udh[0]]),
  ).toEqual([
    [8, 0, 3, joiningId, 2, 1],
    [8, 0, 3, joiningId, 2, 2],
  ]);

  for (const stat of ['DELIVRD', 'DELIVRD', 'UNDELIV']) expect(await centre.receipt(second, stat)).toBe(0);
  await centre.receipt(first, 'ENROUTE');
  expect(await stateOf(delivery)).toBe('sent');
  await centre.deliver({ esm_class: 4, receipted_message_id: first.id, message_state: 2 });
  expect(await stateOf(delivery)).toBe('delivered');
});

test.each([
  ['DELIVRD', { state: 'delivered' }],
  ['UNDELIV', { state: 'failed', error: 'The message centre reported UNDELIV, with error 034.' }],
])('a receipt of %s that comes before the answer stands', async (stat, expected) => {
  centre.onSubmit = (submit) => centre.receipt(submit, stat);
  expect(await deliver(tocsin, topic)).toMatchObject(expected);
});

test("a phone's reply is acknowledged, and never taken for a receipt", async () => {
  const delivery = await deliver(tocsin, topic);
  const short_message = `id:${parseInt(centre.submits[0].id, 16)} stat:DELIVRD`;
  expect(await centre.deliver({ short_message })).toBe(0);
  expect(await stateOf(delivery)).toBe('sent');
});

test.each([
  ['throttling', smpp.ESME_RTHROTTLED, ['smpp retry', 'smpp sent']],
  ['a hang', hang, ['smpp retry', 'smpp sent']],
  ['a forgotten login', smpp.ESME_RINVBNDSTS, ['smpp retry', 'smpp sent']],
  ['a bad length', smpp.ESME_RINVMSGLEN, ['smpp reject']],
  ['a bad number', smpp.ESME_RINVDSTADR, ['smpp reject']],
])('%s is on record', async (_, answer, attempts) => {
  inTurn(answer);
  expect(attemptsOf(await deliver(tocsin, topic))).toEqual(attempts);
  expect((await grower.stored()).enabled).toBeUndefined();
});

test('throttling within a message repeats only that segment', async () => {
  inTurn(0, smpp.ESME_RTHROTTLED);
  expect(attemptsOf(await deliver(tocsin, topic, TWO_SEGMENTS))).toEqual(['smpp sent']);
  expect(centre.submits.map(({ short_message }) => short_message.udh[0].at(-1))).toEqual([1, 2, 2]);
});

test('a centre that throttles gets each segment once, and costs nobody an attempt', async () => {
  const taken = [];
  centre.onSubmit = ({ destination_addr, short_message }) => {
    if ([2, 3, 7, 8].includes(centre.submits.length)) return smpp.ESME_RTHROTTLED;
    taken.push(`${destination_addr} ${short_message.udh[0].at(-1)}`);
    return 0;
  };
  const addresses = [1, 2, 3, 4].map((n) => ({ type: 'SMS', value: `+3460030000${n}` }));
  const id = await tocsin.alert(topic, TWO_SEGMENTS, { includeSubscribers: false, addresses });
  expect(await tocsin.deliveriesOf(id)).toMatchObject(addresses.map(() => ({ state: 'sent', attempts: 1 })));
  expect([taken.length, new Set(taken).size]).toEqual([8, 8]);
});

test('a link that has gone silent is replaced, and a receipt on the new one counts', async () => {
  const delivery = await deliver(tocsin, topic);
  const [submit] = centre.submits;
  centre.answersEnquiries = false;
  await eventually(() => centre.bound.size === 1 && !centre.bound.has(submit.session));
  centre.answersEnquiries = true;
  await centre.receipt(submit, 'DELIVRD');
  expect(await stateOf(delivery)).toBe('delivered');
});

test('a refused login is named and keeps the address, and binding goes on', async () => {
  const bindsBefore = centre.binds.length;
  centre.password = 'changed';
  centre.dropAll();
  await eventually(() => centre.binds.length > bindsBefore);
  expect(await deliver(tocsin, topic)).toMatchObject({
    state: 'failed',
    error: expect.stringContaining('ESME_RINVPASWD'),
  });
  expect((await grower.stored()).enabled).toBeUndefined();
  centre.reset();
  expect(await deliver(tocsin, topic)).toMatchObject({ state: 'sent' });
});

test("two workers keep one rate, take each other's receipts, and unbind when they stop", async () => {
  const sibling = await tocsin.sibling({ ROLE: 'worker' });
  try {
    await eventually(() => centre.bound.size === 2);
    // Too many for the small fan-out, which would join the notifications into fewer batches.
    const addresses = Array.from({ length: 25 }, (_, n) => ({
      type: 'SMS',
      value: `+${34_600_200_000 + n}`,
    }));
    const [startedAt, ids] = [Date.now(), []];
    // A worker has four batches open at a time, so these are too many for one.
    const publish = async () =>
      ids.push(await tocsin.publish(topic, {}, { includeSubscribers: false, addresses }));
    await Promise.all(Array.from({ length: 6 }, publish));
    for (const id of ids) await tocsin.settled(id);
    expect(new Set(centre.submits.map(({ session }) => session)).size).toBe(2);
    expect(centre.submits.at(-1).at - startedAt).toBeGreaterThanOrEqual((centre.submits.length - 1) * GAP_MS);

    const other = ({ session }) => [...centre.bound].find((one) => one !== session);
    await Promise.all(centre.submits.map((submit) => centre.receipt(submit, 'DELIVRD', other(submit))));
    for (const id of ids) expect((await tocsin.settled(id)).states).toEqual({ delivered: 25 });
  } finally {
    expect(await sibling.stop()).toBe(0);
  }
  expect(centre.unbinds).toBe(1);
});
