const { HttpMock } = require('../channels/http-mock');
const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const twilio = new HttpMock(() => [201, { sid: unique('SM') }]);
const LOGIN_REFUSED = () => [401, { code: 20003, message: 'Authenticate' }];

// The first probes come quickly, and the retry period outlasts every test.
const tocsin = useTocsin(async () => ({
  RETRY_SCHEDULE: `100ms,${Array(200).fill('400ms').join()}`,
  TWILIO_ACCOUNT_SID: `AC${'0'.repeat(32)}`,
  TWILIO_AUTH_TOKEN: 'the-token',
  TWILIO_FROM: '+15005550006',
  TWILIO_BASE_URL: (await twilio.start()).url,
}));
afterEach(() => twilio.reset());
afterAll(() => twilio.stop());

let topic;
beforeAll(async () => (topic = await tocsin.topic()));

const listing = (type, count, valueOf) => ({
  addresses: Array.from({ length: count }, (_, n) => ({ type, value: valueOf(n) })),
});
const phones = (count) => listing('SMS', count, (n) => `+120255501${String(n).padStart(2, '0')}`);
const mailboxes = (count) => listing('EMAIL', count, () => `${unique('member')}@example.org`);

const statusOf = async (name) =>
  (await tocsin.admin.read('/admin/providers')).find(({ provider }) => provider === name);
const allWait = (id, words) =>
  eventually(async () => {
    const deliveries = await tocsin.deliveriesOf(id);
    return deliveries.length > 0 && deliveries.every(({ error }) => error?.includes(words));
  });

test('a refused login pauses the provider; then all go out, urgent ones first, with their retries unused', async () => {
  twilio.answer = LOGIN_REFUSED;
  const normal = await tocsin.publish(topic, { messageType: 'Market' }, phones(60));
  await allWait(normal, '401');
  const urgent = await tocsin.publish(topic, { messageType: 'Flood', priority: 'urgent' }, phones(20));
  await allWait(urgent, '401');

  await eventually(async () => (await statusOf('twilio')).state === 'paused');
  expect(await statusOf('twilio')).toMatchObject({
    channel: 'SMS',
    pace: { concurrency: 1 },
    nextProbeAt: expect.any(String),
    lastError: { reason: expect.stringContaining('Authenticate') },
    backlog: 80,
  });
  const { text } = await tocsin.admin.get('/metrics');
  expect(text).toContain('tocsin_provider_state{channel="SMS",provider="twilio",state="paused"} 1');
  expect(text).toContain('tocsin_provider_backlog{channel="SMS",provider="twilio"} 80');
  // After the sends that were under way, each probe waits out its interval.
  const probes = twilio.calls.slice(10).map(({ at }) => at);
  expect(probes.filter((at, n) => at - probes[n - 1] < 90)).toEqual([]);

  twilio.reset();
  expect((await tocsin.settled(urgent)).states).toEqual({ sent: 20 });
  expect((await tocsin.settled(normal)).states).toEqual({ sent: 60 });
  const lastTen = twilio.calls.slice(-10);
  expect(lastTen.filter(({ form }) => form.Body.includes('Flood'))).toEqual([]);
  const deliveries = await tocsin.deliveriesOf(normal);
  expect(new Set(deliveries.map(({ attempts }) => attempts))).toEqual(new Set([1]));
  await eventually(async () => (await statusOf('twilio')).state === 'ok');
});

test('while a provider is paused, a message still expires, and an update takes the place of its original', async () => {
  twilio.answer = LOGIN_REFUSED;
  const original = await tocsin.publish(topic, {}, phones(3));
  await allWait(original, '401');
  const brief = await tocsin.publish(
    topic,
    { expiresAt: new Date(Date.now() + 1500).toISOString() },
    phones(3),
  );
  const producer = await tocsin.defaultProducer;
  const update = await producer.ok('POST', `/producers/${producer.id}/notifications/${original}/followups`, {
    message: 'Now a hurricane',
  });
  expect((await tocsin.settled(brief)).states).toEqual({ expired: 3 });
  await allWait(update.id, '401');

  twilio.reset();
  expect((await tocsin.settled(update.id)).states).toEqual({ sent: 3 });
  expect((await tocsin.settled(original)).states).toEqual({ cancelled: 3 });
  expect(twilio.calls.map(({ form }) => form.Body.includes('Now a hurricane'))).toEqual([true, true, true]);
});

test('Retry-After holds back every message, and the pace is on show', async () => {
  twilio.answerWith([429, { code: 20429 }, { 'retry-after': '1' }]);
  const first = await tocsin.publish(topic, {}, phones(1));
  await eventually(async () => (await statusOf('twilio')).pace.perSecond > 0);
  await tocsin.alert(topic, { priority: 'urgent' }, phones(1));
  await tocsin.settled(first);
  expect(twilio.calls[1].at - twilio.calls[0].at).toBeGreaterThanOrEqual(990);
  expect(await tocsin.deliveriesOf(first)).toMatchObject([
    {
      state: 'sent',
      attempts: 1,
      history: [{ outcome: 'retry', pushBack: 'throttled' }, { outcome: 'sent' }],
    },
  ]);
});

describe('a relay whose words are unknown', () => {
  test('loses nobody when it refuses every mail for a while', async () => {
    tocsin.smtp.onMail = () => Promise.reject(reply(554, 'Kontingent erschoepft'));
    const id = await tocsin.publish(topic, {}, mailboxes(30));
    await allWait(id, 'Kontingent');
    tocsin.smtp.behave();
    expect((await tocsin.settled(id)).states).toEqual({ sent: 30 });
    expect(tocsin.smtp.of(id)).toHaveLength(30);
  });

  test('reaches the rest of an alert whose first addresses it refuses', async () => {
    const isAtTheHead = ({ recipients }) => recipients[0].startsWith('head');
    tocsin.smtp.onMail = (mail) => isAtTheHead(mail) && Promise.reject(reply(554, 'Unbekannt'));
    const people = listing('EMAIL', 100, (n) => `${n < 30 ? 'head' : 'rest'}${n}@example.org`);
    const id = await tocsin.publish(topic, {}, people);
    await eventually(() => tocsin.smtp.of(id).length === 70);
    tocsin.smtp.behave();
    await tocsin.settled(id);
    expect(tocsin.smtp.of(id).filter((mail) => !isAtTheHead(mail))).toHaveLength(70);
  });

  test('goes on with other alerts when it refuses only one', async () => {
    tocsin.smtp.onMail = ({ subject }) => subject.includes('Lottery') && Promise.reject(reply(554, 'Nein'));
    const refused = await tocsin.publish(topic, { messageType: 'Lottery' }, mailboxes(10));
    await allWait(refused, 'Nein');
    const other = await tocsin.publish(topic, {}, mailboxes(10));
    expect((await tocsin.settled(other)).states).toEqual({ sent: 10 });
    tocsin.smtp.behave();
    expect((await tocsin.settled(refused)).states).toEqual({ sent: 10 });
  });
});
