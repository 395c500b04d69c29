const { parse } = require('csv-parse/sync');
const { eventually } = require('../support/eventually');
const { code, element } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const tocsin = useTocsin({ RETRY_SCHEDULE: '1h' });
const email = (value) => ({ type: 'EMAIL', value });

let topic;
beforeEach(async () => (topic = await tocsin.topic()));

const peopleOf = (id, query = '') => tocsin.admin.read(`/admin/notifications/${id}/people${query}`);
const countsOf = async (id) => (await tocsin.admin.read(`/admin/notifications/${id}`)).progress.people;

async function unreachedMetric() {
  return Number(/^tocsin_people_unreached_total (\d+)/m.exec(await tocsin.admin.read('/metrics'))[1]);
}

function refuse(person, status, words) {
  tocsin.smtp.onRecipient = (address) => address === person.username && Promise.reject(reply(status, words));
}

async function bounce(notificationId, address) {
  const { messageId } = tocsin.smtp.of(notificationId).find(({ recipients }) => recipients[0] === address);
  const report = [
    'Content-Type: multipart/report; report-type=delivery-status; boundary=b\r\n',
    '--b\r\nContent-Type: message/delivery-status\r\n\r\nReporting-MTA: dns; mail.example.org\r\n',
    `Final-Recipient: rfc822; ${address}\r\nAction: failed\r\nStatus: 5.1.1\r\n`,
    `--b\r\nContent-Type: text/rfc822-headers\r\n\r\nMessage-ID: ${messageId}\r\n\r\n--b--\r\n`,
  ].join('\r\n');
  await tocsin.admin.ok('POST', '/channels/email/bounces', report, { 'Content-Type': 'message/rfc822' });
}

test('someone whose only address has bounced is counted before sending, and named after it', async () => {
  const [, gone] = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  refuse(gone, 550, '5.1.1 No such user');
  await tocsin.alert(topic);
  const before = await unreachedMetric();

  const notification = { topic, messageType: 'Storm', priority: 'urgent' };
  const audience = await tocsin.admin.ok('POST', '/producers/any/audience', { notification });
  const id = await tocsin.alert(topic, notification);

  expect(audience).toMatchObject({ matched: 2, unreachable: 1 });
  expect(await countsOf(id)).toEqual({ total: 2, reached: 1, waiting: 0, unreached: 1 });
  expect(await peopleOf(id, '?outcome=unreached')).toMatchObject([
    {
      consumerId: gone.id,
      username: gone.username,
      reasonCode: 'address-disabled',
      reason: expect.stringContaining('No such user'),
    },
  ]);
  expect(await unreachedMetric()).toBe(before + 1);
});

test('each person has one outcome, whatever became of their several addresses', async () => {
  const [spare, dead] = [email(`${unique('spare')}@example.org`), email(`${unique('dead')}@example.org`)];
  const twice = await tocsin.subscriber(topic, {}, { addresses: [dead, spare] });
  const phone = { addresses: [email('unused@example.org'), { type: 'SMS', value: '+447700900123' }] };
  const previewed = await tocsin.subscriber(topic, { channelTypes: ['SMS'] }, phone);
  const addressless = await tocsin.subscriber(topic, { channelTypes: ['FAX'] });
  const retrying = await tocsin.subscriber(topic);
  const refusals = { [dead.value]: 554, [retrying.username]: 451, 'refused@example.org': 554 };
  tocsin.smtp.onRecipient = (address) => refusals[address] && Promise.reject(reply(refusals[address], 'No'));
  const before = await unreachedMetric();

  const addresses = [email('duty@example.org'), email('refused@example.org')];
  const id = await tocsin.publish(topic, {}, { addresses });

  await eventually(
    async () =>
      expect(await countsOf(id)).toEqual({ total: 6, reached: 2, waiting: 1, unreached: 3 }) ?? true,
  );
  const outcomes = (await peopleOf(id)).map((one) => [
    one.username ?? one.address.value,
    one.reasonCode ?? one.outcome,
  ]);
  expect(Object.fromEntries(outcomes)).toEqual({
    [twice.username]: 'reached',
    [previewed.username]: 'previewed',
    [addressless.username]: 'no-address',
    [retrying.username]: 'waiting',
    'duty@example.org': 'reached',
    'refused@example.org': 'failed',
  });
  expect(await unreachedMetric()).toBe(before + 3);
});

test('a bounce takes back that someone was reached, and a resend reaches them again', async () => {
  const grower = await tocsin.subscriber(topic);
  const listed = email(`${unique('listed')}@example.org`);
  const id = await tocsin.alert(topic, {}, { addresses: [listed] });

  await bounce(id, listed.value);
  expect(await peopleOf(id, '?outcome=unreached')).toMatchObject([{ address: listed, reasonCode: 'failed' }]);
  await tocsin.admin.ok('POST', `/admin/deliveries/resend?notificationId=${id}`);
  expect((await tocsin.settled(id)).people).toMatchObject({ reached: 2, unreached: 0 });

  const update = await tocsin.admin.ok(
    'POST',
    `/producers/${(await tocsin.defaultProducer).id}/notifications/${id}/followups`,
    { message: 'More.' },
  );
  await tocsin.settled(update.id);
  await bounce(update.id, grower.username);
  expect([await countsOf(id), await countsOf(update.id)]).toMatchObject([
    { reached: 2 },
    { reached: 1, unreached: 1 },
  ]);
});

test('the list comes in pages, or whole as a CSV file in which a name stays text', async () => {
  const sly = await tocsin.subscriber(
    topic,
    { channelTypes: ['FAX'] },
    { username: '=1+1', addresses: [email('sly@example.org')] },
  );
  const addresses = Array.from({ length: 1100 }, (_, n) => ({ type: 'SMS', value: `+4477009${10000 + n}` }));
  const id = await tocsin.alert(topic, {}, { addresses });
  const path = `/admin/notifications/${id}/people?outcome=unreached`;

  const first = await tocsin.admin.get(`${path}&limit=1000`);
  const second = await tocsin.admin.get(/<(.*)>/.exec(first.headers.link)[1]);
  const file = await tocsin.admin.get(path, { Accept: 'text/csv' });

  const names = [...first.body, ...second.body].map((one) => one.username ?? one.address.value);
  expect([new Set(names).size, names.length, second.headers.link]).toEqual([1101, 1101, undefined]);
  expect(file.headers['content-type']).toBe('text/csv; charset=utf-8');
  const rows = parse(file.text, { bom: true, columns: true });
  expect(rows).toHaveLength(1101);
  expect(rows.find(({ consumerId }) => consumerId === sly.id)).toMatchObject({
    username: "'=1+1",
    reasonCode: 'no-address',
  });
  expect(await tocsin.admin.get(`${path},lost`)).toBeRefused(400, 'outcome');
  expect(await tocsin.admin.get(`/admin/notifications/${sly.id}/people`)).toBeRefused(404);
});

test('an alert without an area says how many subscribers it leaves out', async () => {
  const inSpain = { restrictions: { areas: [code('ISO2', 'ES')] } };
  for (const terms of [inSpain, inSpain, { ...inSpain, enabled: false }, {}])
    await tocsin.subscriber(topic, terms);
  const producer = await tocsin.producer({ scopes: ['notify', 'incidents'] });
  const warningsOf = async (route, infoElements) => {
    const notification = { topic, messageType: 'Storm', infoElements };
    return (await producer.ok('POST', `/producers/${producer.id}/${route}`, { notification })).warnings;
  };
  const [placed, placeless] = [element({}, code('ISO2', 'ES')), element({ windSpeed: 80 })];

  const leftOut = [expect.stringMatching(/no area.* 2 subscribers .*left out/)];
  expect(await warningsOf('notify', undefined)).toEqual(leftOut);
  expect(await warningsOf('audience', [placeless])).toEqual(leftOut);
  expect(await warningsOf('notify', [placed, placeless])).toEqual([
    expect.stringMatching(/infoElements\[1\].* 2 subscribers/),
  ]);
  expect(await warningsOf('notify', [placed])).toEqual([]);
  expect((await producer.ok('POST', '/notifications', { message: 'Gusts', topic })).warnings).toEqual(
    leftOut,
  );
});
