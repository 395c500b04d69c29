const { code, element, rectangle, within } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const PREFIX = '/notification-broker/v1.0';
const email = (value) => ({ type: 'EMAIL', value });
const PHONE = { type: 'SMS', value: '+34600000001' };
const PROFILE = {
  category: 'Farmer',
  countryCode: 'es',
  languageCode: 'cs',
  addresses: [email('a@example.org')],
};
const idsAt = async (path) => (await tocsin.admin.read(path)).map(({ id }) => id);

describe('a consumer', () => {
  test('is created, read back, replaced and erased', async () => {
    const service = await tocsin.service();
    const { status, body, headers } = await service.post('/consumers', { ...PROFILE, username: 'a' });
    expect(status).toBe(201);
    expect(body).toMatchObject({ username: 'a', countryCode: 'ESP', languageCode: 'CES', timeZone: 'UTC' });
    expect(await service.read(headers.location)).toEqual(body);
    expect(await service.post('/consumers', { ...PROFILE, username: 'a' })).toBeRefused(409, 'username');

    const moved = { ...body, timeZone: 'Europe/Prague' };
    expect(await service.ok('PUT', headers.location, moved)).toEqual(moved);
    expect(await service.put(headers.location, { ...body, username: 'b' })).toBeRefused(400, 'cannot change');
    expect((await service.delete(headers.location)).status).toBe(204);
    expect(await service.get(headers.location)).toBeRefused(404);
  });

  test('changes their own language and addresses', async () => {
    const consumer = await tocsin.consumer();
    const [own, path] = [await tocsin.signedIn(consumer), `/consumers/${consumer.id}`];
    await own.ok('PUT', `${path}/languageCode=de`);
    expect(await own.read(`${path}/languageCode`)).toBe('DEU');

    await own.ok('PUT', `${path}/addresses`, [
      email(consumer.username),
      { type: 'sms', value: '600 00 00 01' },
    ]);
    expect(await own.read(`${path}/addresses`)).toMatchObject([email(consumer.username), PHONE]);
    expect(await own.put(`${path}/addresses`, [PHONE])).toBeRefused(400, 'at least one EMAIL');
    await own.ok('DELETE', `${path}/addresses`);
    expect(await own.read(`${path}/addresses`)).toEqual([]);
  });

  test.each([
    [{ countryCode: 'Spain' }, 'countryCode'],
    [{ languageCode: 'xx' }, 'languageCode'],
    [{ timeZone: 'Mars/Olympus' }, 'timeZone'],
    [{ category: undefined }, 'category'],
    [{ username: 'a\0b' }, 'username'],
    [{ username: 7 }, 'username'],
    [{ adresses: [] }, 'adresses'],
    [{ addresses: [email('a@example.org\r\nBcc: b@example.org')] }, 'addresses[0].value'],
    [{ addresses: [email('a@example.org, b@example.org')] }, 'addresses[0].value'],
    [{ addresses: [email('a@example.org'), { type: 'SMS', value: '12' }] }, 'addresses[1].value'],
  ])('with %j is refused, naming the field', async (fields, path) => {
    const response = await tocsin.admin.post('/consumers', { ...PROFILE, username: 'refused', ...fields });
    expect(response).toBeRefused(400);
    expect(response.headers['content-type']).toContain('application/problem+json');
    expect(response.body).toMatchObject({ code: 'invalid-input', errors: [{ path }] });
  });
});

test.each([
  ['broken JSON', 'POST', '/consumers', '{"username":', 400, 'not valid JSON'],
  ['a huge number', 'POST', '/consumers', '{"username":1e999}', 400, 'too large a number'],
  ['deep nesting', 'POST', '/consumers', '['.repeat(5000) + ']'.repeat(5000), 400, 'nested deeper'],
  ['a large body', 'POST', '/consumers', ' '.repeat(2_000_000), 413, 'at most'],
  ['a malformed id', 'GET', '/consumers/1%27', undefined, 404, 'consumer'],
  ['a broken escape', 'GET', '/consumers/%E0%A4', undefined, 400, 'decode'],
  ['a NUL in the query', 'GET', '/consumers?username=%00', undefined, 400, 'NUL'],
  ['a huge limit', 'GET', `/admin/consumers?limit=${'9'.repeat(30)}`, undefined, 400, 'limit'],
  ['a misspelt filter on a delete', 'DELETE', '/subscriptions?topik=x', undefined, 400, 'topik'],
  ['an empty filter on a delete', 'DELETE', '/subscriptions?topics=', undefined, 400, 'topics'],
])('%s is refused with its cause', async (_, method, path, body, status, cause) => {
  expect(await tocsin.admin.request(method, path, body)).toBeRefused(status, cause);
});

describe('a subscription', () => {
  test('is created once per topic, read back, changed and deleted', async () => {
    const { id, subscription } = await tocsin.subscriber(await tocsin.topic(), within(code('ISO2', 'ES')));
    const path = `/consumers/${id}/subscriptions/${subscription.id}`;
    expect(await tocsin.admin.read(path)).toEqual(subscription);
    expect(await tocsin.admin.post(`/consumers/${id}/subscriptions`, subscription)).toBeRefused(409);

    await tocsin.admin.ok('PUT', path, {
      ...subscription,
      restrictions: { expression: '$windSpeed > 14 km/h;' },
    });
    await tocsin.admin.ok('PUT', `${path}/enabled=false`);
    await tocsin.admin.ok('PUT', `${PREFIX}/subscriptions/${subscription.id}/channelTypes`, '[EMAIL, SMS]');
    expect(await tocsin.admin.read(`${path}/enabled`)).toBe(false);
    expect(await tocsin.admin.read(path)).toMatchObject({
      channelTypes: ['EMAIL', 'SMS'],
      restrictions: { expression: '$windSpeed > 14 km/h;', areas: [] },
    });
    expect((await tocsin.admin.delete(path)).status).toBe(204);
    expect(await tocsin.admin.get(path)).toBeRefused(404);
  });

  test('with a wrong expression is refused with the position and the valid names', async () => {
    const { id } = await tocsin.consumer();
    const terms = { topic: await tocsin.topic(), restrictions: { expression: 'windSpeed > 1 && gust < 2' } };
    const response = await tocsin.admin.post(`/consumers/${id}/subscriptions`, terms);
    expect(response).toBeRefused(400, /gust.*position 18.*windSpeed, crop, messageType/);
  });

  test('reaches every address on its channels, and no other', async () => {
    const topic = await tocsin.topic();
    const addresses = [email('one@example.org'), email('two@example.org'), PHONE];
    await tocsin.subscriber(topic, { channelTypes: ['EMAIL'] }, { addresses });
    const id = await tocsin.publish(topic);
    expect(await tocsin.settled(id)).toEqual({
      done: true,
      matched: 1,
      people: { total: 1, reached: 1, waiting: 0, unreached: 0 },
      states: { sent: 2 },
    });
  });

  test('is found and deleted by each filter', async () => {
    const topic = await tocsin.topic();
    const phone = { type: 'SMS', value: '+34600000002' };
    const texted = await tocsin.subscriber(topic, {}, { addresses: [email('texted@example.org'), phone] });
    const paused = await tocsin.subscriber(topic, { enabled: false });
    const [a, b] = [texted.subscription.id, paused.subscription.id];
    const all = `/subscriptions?topics=[${topic}]`;

    expect(await idsAt(`/admin/consumers${all}`)).toEqual([a, b]);
    expect(await idsAt(`${all}&enabled=false`)).toEqual([b]);
    expect(await idsAt(`${all}&channelType=SMS`)).toEqual([a]);
    expect(await idsAt(`${all}&addresses=${phone.value},nobody@example.org`)).toEqual([a]);
    await tocsin.admin.ok('DELETE', `/consumers/${texted.id}/subscriptions?enabled=false`);
    await tocsin.admin.ok('DELETE', `${all}&enabled=false`);
    expect(await idsAt(all)).toEqual([a]);
  });
});

describe('history', () => {
  let grower, producer, topics, storm, flood;
  beforeAll(async () => {
    topics = [await tocsin.topic(), await tocsin.topic()];
    grower = await tocsin.subscriber(topics[0], {}, { addresses: [email('history@example.org'), PHONE] });
    await tocsin.admin.ok('POST', '/subscriptions', {
      consumerId: grower.id,
      topic: topics[1],
      channelTypes: ['EMAIL'],
    });
    storm = await tocsin.alert(topics[0], {
      referenceIds: ['r1'],
      infoElements: [element({}, rectangle(0, 0, 1, 1))],
    });
    tocsin.smtp.onRecipient = () => Promise.reject(reply(554, '5.7.1 Not today'));
    producer = await tocsin.producer({ id: 'producer:002' });
    const notification = { topic: topics[1], messageType: 'Flood', referenceId: 'r2' };
    flood = (await producer.ok('POST', '/producers/producer:002/notify', { notification })).id;
    await tocsin.settled(flood);
  });

  test.each([
    [() => '', ['Flood EMAIL', 'Storm EMAIL', 'Storm SMS']],
    [() => `topic=${topics[1]}`, ['Flood EMAIL']],
    [() => 'status=[SENT,ERROR]', ['Flood EMAIL', 'Storm EMAIL']],
    [() => 'status=UNKNOWN', ['Storm SMS']],
    [() => 'status=DELIVERED', []],
    [() => 'channelType=SMS', ['Storm SMS']],
    [() => 'addresses=history@example.org', ['Flood EMAIL', 'Storm EMAIL']],
    [() => 'producerIds=producer:002&producerIds=other', ['Flood EMAIL']],
    [() => 'referenceIds=r1&channelType=EMAIL', ['Storm EMAIL']],
    [() => 'bbox=0.5,0.5,3,3', ['Storm EMAIL', 'Storm SMS']],
    [() => 'bbox=2,2,3,3', []],
  ])("a consumer's is filtered by %s", async (query, expected) => {
    const found = await tocsin.admin.read(`/consumers/${grower.id}/notifications?${query()}`);
    expect(found.map((one) => `${one.messageType} ${one.endpointAddress.type}`).sort()).toEqual(expected);
  });

  test('a consumer notification links to the message that was sent', async () => {
    const own = await tocsin.signedIn(grower);
    const [delivery] = await own.read(`/consumers/${grower.id}/notifications?status=SENT`);
    expect(delivery).toMatchObject({
      notificationId: storm,
      isoLanguageCode: 'EN',
      referenceId: 'r1',
      attempts: 1,
    });
    expect(delivery.createdAt).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+0000$/);
    expect(await own.read(`/consumers/${grower.id}/notifications/${delivery.id}`)).toEqual(delivery);
    expect(await own.read(delivery.messageSent.url)).toContain('Storm');
  });

  test('a producer sees its own notifications, by topic and reference', async () => {
    const list = async (query) =>
      (await producer.read(`/producers/producer:002/notifications?${query}`)).map(({ id }) => id);
    expect(await list('')).toEqual([flood]);
    expect(await list(`topics=${topics[1]}&referenceIds=r2`)).toEqual([flood]);
    expect(await list(`topics=${topics[1]}&referenceIds=r1`)).toEqual([]);
    expect(await idsAt(`${PREFIX}/notifications/producer?producerId=producer:002`)).toEqual([flood]);
  });

  test('pages follow their Link header', async () => {
    const first = await tocsin.admin.get(`/consumers/${grower.id}/notifications?limit=2`);
    const second = await tocsin.admin.get(/^<(.+)>; rel="next"$/.exec(first.headers.link)[1]);
    expect([...first.body, ...second.body].map(({ id }) => id)).toEqual(
      await idsAt(`/consumers/${grower.id}/notifications`),
    );
    expect(second.headers.link).toBeUndefined();
  });

  test('the admin deletes records by filter, and then everyone', async () => {
    await tocsin.admin.ok('DELETE', `${PREFIX}/notifications/consumer?channelType=EMAIL&status=SENT`);
    await tocsin.admin.ok('DELETE', `${PREFIX}/notifications/producer?producerId=producer:002`);
    const left = await tocsin.admin.read(`${PREFIX}/notifications/consumer?topics=${topics.join()}`);
    expect(left).toMatchObject([{ address: PHONE }]);
    await tocsin.admin.ok('DELETE', '/admin/consumers/subscriptions');
    expect(await idsAt('/subscriptions')).toEqual([]);
    await tocsin.admin.ok('DELETE', '/admin/consumers');
    expect(await idsAt('/admin/consumers')).toEqual([]);
  });
});
