const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { inMinutes, moxieProducer } = require('../moxie/moxie-client');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { Tocsin } = require('../support/tocsin');
const { apnsError, ApnsMock } = require('./apns-mock');
const { fcmError, FcmMock } = require('./fcm-mock');
const { WebPushMock } = require('./webpush-mock');

const folder = mkdtempSync(join(tmpdir(), 'tocsin-push-'));
const [fcm, apns, web] = [new FcmMock(), new ApnsMock(), new WebPushMock()];
const mocks = [fcm, apns, web];
const tocsin = useTocsin(async () => {
  await Promise.all([fcm.start(folder), apns.start(folder), web.start()]);
  return Object.assign({ APNS_SERVER_ERROR_WAIT: '50ms' }, ...mocks.map(({ environment }) => environment));
});

let security, incident;
beforeAll(async () => {
  security = await moxieProducer(tocsin);
  incident = await security.incident({
    label: 'Security',
    url: 'https://example.org/library',
    expires: inMinutes(30),
  });
});
afterEach(async () => {
  await tocsin.sql('DELETE FROM device; UPDATE address SET enabled = false');
  expect(mocks.flatMap(({ faults }) => faults.splice(0))).toEqual([]);
});
afterAll(async () => {
  await Promise.all(mocks.map((mock) => mock.stop()));
  rmSync(folder, { recursive: true });
});

async function registered(mock, ...script) {
  const device = mock.device();
  mock.script(device.token, ...script);
  await tocsin.anonymous.ok('POST', `/register/${device.path}`, device.body);
  return device;
}

function ownerOf(topic, ...devices) {
  const addresses = [{ type: 'EMAIL', value: 'owner@example.org' }, ...devices.map(({ address }) => address)];
  return tocsin.subscriber(topic, { channelTypes: ['GCM', 'APNS', 'WEBPUSH'] }, { addresses });
}

async function startPush(notification = incident) {
  return (await security.ok('POST', '/push', { notification, message: " O'Brien & <Co>: avoid the area " }))
    .id;
}

async function push(notification) {
  const id = await startPush(notification);
  await tocsin.settled(id);
  return id;
}

async function followUp(producerId, id) {
  const body = { message: 'All clear', kind: 'cancel' };
  const followup = await tocsin.admin.ok(
    'POST',
    `/producers/${producerId}/notifications/${id}/followups`,
    body,
  );
  await tocsin.settled(followup.id);
  return followup.id;
}

async function deliveryTo({ token }, id) {
  return (await tocsin.deliveriesOf(id)).find((delivery) => JSON.stringify(delivery).includes(token));
}

/** A scripted answer that waits for `release`, and then is `answer` or a success. */
function held(answer) {
  const gate = { hasArrived: false };
  const released = new Promise((resolve) => (gate.release = () => resolve(answer)));
  gate.answer = () => ((gate.hasArrived = true), released);
  return gate;
}

describe.each([
  ['FCM', fcm, fcmError(404, 'UNREGISTERED'), fcmError(401, 'THIRD_PARTY_AUTH_ERROR')],
  ['APNs', apns, apnsError(410, 'Unregistered'), apnsError(429, 'TooManyRequests')],
  ['Web Push', web, { status: 410 }, { status: 406 }],
])('%s', (_, mock, dead, later) => {
  test('carries a push to an anonymous device, for as long as the incident lasts', async () => {
    const { token } = await registered(mock);
    const id = await push();
    expect(mock.to(token)).toMatchObject([
      {
        title: '[Urgent] Security',
        body: "O'Brien & <Co>: avoid the area",
        data: { notificationId: id, tag: id, incident, url: 'https://example.org/library' },
      },
    ]);
    expect(mock.to(token)[0].ttl).toBeGreaterThan(0);
    expect(mock.to(token)[0].ttl).toBeLessThanOrEqual(1801);
  });

  test("carries a topic's alert to a consumer's device, and replaces it with its follow-up", async () => {
    const [topic, device, anonymous] = [await tocsin.topic(), mock.device(), await registered(mock)];
    await ownerOf(topic, device);
    const id = await tocsin.alert(topic, { commonPayload: { textMessage: 'Frost tonight' } });
    const followupId = await followUp((await tocsin.defaultProducer).id, id);
    await tocsin.alert(topic);
    const [first, second, unrelated] = mock.to(device.token);
    expect(first).toMatchObject({ title: 'Weather: Storm', body: expect.stringMatching(/^Frost tonight/) });
    expect(second).toMatchObject({
      body: expect.stringContaining('All clear'),
      data: { notificationId: followupId, tag: id },
    });
    expect(second.replaces).toBe(first.replaces);
    expect(unrelated.replaces).not.toBe(first.replaces);
    expect(mock.to(anonymous.token)).toEqual([]);
  });

  test("cuts a long text to its limit between characters, and a long life to the provider's", async () => {
    const [topic, device] = [await tocsin.topic(), mock.device()];
    await ownerOf(topic, device);
    const notification = {
      commonPayload: { textMessage: '👩‍🚒"'.repeat(2000) },
      messageType: '🌊'.repeat(120),
    };
    await tocsin.alert(topic, { ...notification, expiresAt: '2090-01-01T00:00:00Z' });
    const [{ body, ttl }] = mock.to(device.token);
    expect(body).toMatch(/^(👩‍🚒"){50,}(👩‍🚒)?…$/u);
    expect(ttl).toBeLessThanOrEqual(28 * 86_400 + 1);
  });

  test('reaches a device once, however it is registered, and disables it both ways when it is dead', async () => {
    const device = await registered(mock, undefined, dead);
    await tocsin.anonymous.ok('POST', `/notifications/register/${device.path}`, device.body);
    const owner = await ownerOf(await tocsin.topic(), device);
    await push();
    expect(mock.to(device.token)).toHaveLength(1);
    expect(await tocsin.deliveriesOf(await push())).toMatchObject([{ state: 'failed', attempts: 1 }]);
    expect((await tocsin.admin.read(`/consumers/${owner.id}/addresses`))[1].enabled).toBe(false);
    expect(await tocsin.deliveriesOf(await push())).toEqual([]);

    await tocsin.anonymous.ok('POST', `/register/${device.path}`, device.body);
    await push();
    expect(mock.to(device.token)).toHaveLength(2);
  });

  test('follows up a push to those who got it and are still registered', async () => {
    const [stays, leaves] = [await registered(mock), await registered(mock)];
    const id = await push();
    for (const prefix of ['', '/notifications']) {
      const answer = await tocsin.anonymous.post(`${prefix}/unregister/${leaves.path}`, leaves.body);
      expect(answer).toMatchObject({ status: 202, body: { success: 1 } });
    }
    const late = await registered(mock);
    await followUp(security.id, id);
    expect([stays, leaves, late].map(({ token }) => mock.to(token).length)).toEqual([2, 1, 0]);
    expect(mock.to(stays.token)[1].data).toMatchObject({ tag: id, incident });
  });

  test('suppresses a queued push to a device that has left meanwhile, and keeps it from the follow-up', async () => {
    const gates = [held(later), held(later)];
    const [anonymous, owned] = [await registered(mock, gates[0].answer), mock.device()];
    mock.script(owned.token, gates[1].answer);
    const owner = await ownerOf(await tocsin.topic(), owned);
    const id = await startPush();
    await eventually(() => gates.every(({ hasArrived }) => hasArrived));

    await tocsin.anonymous.ok('POST', `/unregister/${anonymous.path}`, anonymous.body);
    await tocsin.admin.ok('DELETE', `/consumers/${owner.id}/addresses`);
    for (const gate of gates) gate.release();

    expect((await tocsin.settled(id)).states).toEqual({ suppressed: 2 });
    expect(await deliveryTo(anonymous, id)).toMatchObject({
      attempts: 1,
      error: 'The device is no longer registered.',
    });
    expect(await tocsin.deliveriesOf(await followUp(security.id, id))).toEqual([]);
    expect([...mock.to(anonymous.token), ...mock.to(owned.token)]).toEqual([]);
  });

  test('holds up no other provider', async () => {
    const gate = held();
    const slow = await registered(mock, gate.answer);
    const others = mocks.filter((other) => other !== mock);
    const devices = await Promise.all(others.map((other) => registered(other)));
    const id = await startPush();
    await eventually(
      () => gate.hasArrived && others.every((other, at) => other.to(devices[at].token).length === 1),
    );
    expect(mock.to(slow.token)).toEqual([]);
    gate.release();
    expect((await tocsin.settled(id)).states).toEqual({ sent: 3 });
  });
});

test.each([
  [
    'FCM',
    fcm,
    [
      [fcmError(404, 'UNREGISTERED'), 'gone'],
      [fcmError(403, 'SENDER_ID_MISMATCH'), 'gone'],
      [fcmError(400, 'INVALID_ARGUMENT'), 'rejected'],
      [fcmError(401, 'THIRD_PARTY_AUTH_ERROR'), 'retried'],
      [{ status: 200, body: '<html>Sign in to the guest network</html>' }, 'retried'],
    ],
  ],
  [
    'APNs',
    apns,
    [
      [apnsError(410, 'Unregistered'), 'gone'],
      [apnsError(400, 'BadDeviceToken'), 'rejected'],
      [apnsError(429, 'TooManyRequests'), 'retried'],
      [apnsError(400, 'IdleTimeout'), 'repeated at once'],
    ],
  ],
  [
    'Web Push',
    web,
    [
      [{ status: 410 }, 'gone'],
      [{ status: 413 }, 'rejected'],
      [{ status: 307, headers: { Location: '/elsewhere' } }, 'rejected'],
      [{ status: 403 }, 'retried'],
      [{ status: 400, body: { reason: 'BadWebPushTopic' } }, 'repeated at once'],
    ],
  ],
])('of the errors of %s, only a dead token costs the device', async (_, mock, cases) => {
  const CLASSES = {
    'failed 1 0': 'gone',
    'failed 1 1': 'rejected',
    'sent 2 2': 'retried',
    'sent 1 2': 'repeated at once',
  };
  const devices = await Promise.all(cases.map(([answer]) => registered(mock, answer)));
  const id = await push();
  await push();
  const seen = await Promise.all(
    devices.map(async (device, at) => {
      const { state, attempts } = await deliveryTo(device, id);
      return [cases[at][0], CLASSES[`${state} ${attempts} ${mock.to(device.token).length}`]];
    }),
  );
  expect(seen).toEqual(cases);
});

test('a push that waits lasts longer when its incident does, and is not cut short when that ends', async () => {
  const gate = held({ status: 406 });
  const { token } = await registered(web, gate.answer);
  const ident = await security.incident({ timestamp: inMinutes(-10), expires: inMinutes(5) });
  const id = await startPush(ident);
  await eventually(() => gate.hasArrived);
  for (const minutes of [600, -1])
    await security.ok('POST', `/notifications/${ident}`, { expires: inMinutes(minutes) });
  gate.release();
  await tocsin.settled(id);
  expect(web.to(token)[0].ttl).toBeGreaterThan(500 * 60);
});

test('FCM shares one sign-in, renews a refused token, and keeps devices through bad credentials', async () => {
  const devices = [await registered(fcm), await registered(fcm), await registered(fcm)];
  await push();
  expect(fcm.signIns).toBe(1);
  expect(fcm.to(devices[0].token)[0].data).toMatchObject({
    title: '[Urgent] Security',
    message: "O'Brien & <Co>: avoid the area",
  });

  fcm.accessTokens.clear();
  fcm.refusesSignIn = true;
  const refused = { state: 'failed', error: expect.stringContaining('invalid_grant') };
  expect(await tocsin.deliveriesOf(await push())).toMatchObject([refused, refused, refused]);
  fcm.refusesSignIn = false;
  expect((await tocsin.settled(await push())).states).toEqual({ sent: 3 });
  expect(fcm.signIns).toBe(2);
});

test('APNs gets a new token once when it calls one expired, and a new connection when one drops', async () => {
  const expired = apnsError(403, 'ExpiredProviderToken');
  const device = await registered(
    apns,
    expired,
    undefined,
    expired,
    undefined,
    () => (apns.hangUp(), { status: 500 }),
  );
  const ids = [await push(), await push(), await push()];
  const deliveries = await Promise.all(ids.map((id) => deliveryTo(device, id)));
  expect(deliveries.map(({ state, attempts }) => `${state} ${attempts}`)).toEqual([
    'sent 1',
    'sent 1',
    'sent 1',
  ]);
  expect(deliveries.map(({ history }) => history.length)).toEqual([1, 2, 1]);
  expect(apns.jwts.size).toBe(2);
  expect(apns.to(device.token).map(({ headers }) => headers['apns-id'])).toEqual(
    deliveries.map(({ id }) => id),
  );
});

test('Web Push offers its key, signs once for a service, and takes new keys for an endpoint', async () => {
  expect(await tocsin.anonymous.read('/push/webpush/key')).toEqual({ publicKey: web.vapid.publicKey });
  const { token } = await registered(web);
  await tocsin.anonymous.ok('POST', '/register/webpush', { subscription: web.device(token).body });
  expect((await tocsin.settled(await push())).states).toEqual({ sent: 1 });
  expect(web.jwts.size).toBe(1);
});

test('a browser whose service finds a push too large gets a shorter one', async () => {
  const [topic, device] = [await tocsin.topic(), web.device()];
  const tooLarge = ({ body }) => (body.length > 2300 ? { status: 413 } : undefined);
  web.script(device.token, tooLarge, tooLarge);
  await ownerOf(topic, device);
  const id = await tocsin.alert(topic, { commonPayload: { textMessage: 'Flood. '.repeat(500) } });
  expect(await deliveryTo(device, id)).toMatchObject({ state: 'sent', attempts: 1 });
  expect(web.to(device.token)).toMatchObject([{ body: expect.stringMatching(/^(Flood\. ){200}.*…$/) }]);
});

test("a browser's new subscription takes the place of its dead one, only by that one's token", async () => {
  const [topic, old, renewed] = [await tocsin.topic(), web.device(), web.device()];
  web.script(old.token, { status: 410 });
  const [owner, other] = [await ownerOf(topic, old), await ownerOf(await tocsin.topic(), old)];
  const path = `/consumers/${owner.id}/addresses/renewal-token`;
  const { token } = await (await tocsin.signedIn(owner)).ok('POST', path, { endpoint: old.body.endpoint });
  await tocsin.alert(topic);

  const renew = (token, subscription = renewed.body) =>
    tocsin.anonymous.post('/renew/webpush', { token, subscription });
  for (const wrong of ['none', `${token}x`, token.replace(owner.id, other.id)])
    expect(await renew(wrong)).toBeRefused(404, 'token');
  expect(await renew(token, { endpoint: renewed.body.endpoint })).toBeRefused(
    400,
    'subscription.keys.p256dh',
  );
  expect((await renew(token)).status).toBe(200);
  expect(await renew(token, web.device().body)).toBeRefused(404, 'token');

  expect((await tocsin.settled(await tocsin.publish(topic))).states).toEqual({ sent: 1 });
  expect(web.to(renewed.token)).toHaveLength(1);
  expect(await tocsin.admin.read(`/consumers/${owner.id}/addresses`)).toHaveLength(2);
});

test("erasing a consumer removes their device from the record of pushes, and nobody else's", async () => {
  const [devices, anonymous] = [mocks.map((mock) => mock.device()), await registered(web)];
  const owner = await ownerOf(await tocsin.topic(), ...devices, anonymous);
  await followUp(security.id, await push());
  const mentions = () =>
    Promise.all(
      [...devices, anonymous].map(
        async ({ token }) =>
          (await tocsin.sql('SELECT 1 FROM delivery WHERE strpos(address, $1) > 0', [token])).length,
      ),
    );
  expect(await mentions()).toEqual([2, 2, 2, 2]);
  await tocsin.admin.ok('DELETE', `/consumers/${owner.id}`);
  expect(await mentions()).toEqual([0, 0, 0, 2]);
});

test('erasing a consumer removes their device from its standing, also when the deliveries are gone', async () => {
  const device = web.device();
  const owner = await ownerOf(await tocsin.topic(), device);
  await tocsin.admin.ok('DELETE', `/admin/deliveries?notificationId=${await push()}`);
  const standings = () => tocsin.sql('SELECT FROM inbox_entry WHERE strpos(address, $1) > 0', [device.token]);
  expect(await standings()).toHaveLength(1);
  await tocsin.admin.ok('DELETE', `/consumers/${owner.id}`);
  expect(await standings()).toHaveLength(0);
});

test('throttling and a short outage lose nobody, and use no attempt', async () => {
  const busy = fcmError(429, 'QUOTA_EXCEEDED', { 'Retry-After': '0' });
  await registered(fcm, busy, busy, busy);
  await registered(apns, apnsError(503, 'ServiceUnavailable'));
  await registered(web, { status: 429 });
  const once = { state: 'sent', attempts: 1 };
  expect(await tocsin.deliveriesOf(await push())).toMatchObject([once, once, once]);
});

// This leaves FCM and the push service paused, so no test after it pushes through them.
test('a service that asks for a wait gets it and holds up no other, and deleting the incident stops what waits', async () => {
  const later = { 'Retry-After': '600' };
  await registered(fcm, fcmError(503, 'UNAVAILABLE', later));
  await registered(web, { status: 429, headers: later });
  const ident = await security.incident();
  const id = await startPush(ident);
  const waiting = `SELECT 1 FROM delivery WHERE notification_id = $1 AND state = 'queued' AND due_at > now() + interval '5 minutes'`;
  await eventually(async () => (await tocsin.sql(waiting, [id])).length === 2);
  await security.ok('DELETE', `/notifications/${ident}`);
  expect((await tocsin.settled(id)).states).toEqual({ cancelled: 2 });

  const otherService = await new WebPushMock().start(web.vapid);
  mocks.push(otherService);
  const { token } = await registered(otherService);
  await startPush();
  await eventually(() => otherService.to(token).length === 1);
});

describe('an installation with a certificate for APNs, and no OUTBOUND_ALLOW', () => {
  let other;
  beforeAll(async () => {
    other = await Tocsin.start({
      ...apns.connection,
      APNS_CERT_FILE: apns.client.cert,
      APNS_CERT_KEY_FILE: apns.client.key,
      APNS_CERT_PASSPHRASE: 'open sesame',
      ...web.environment,
      OUTBOUND_ALLOW: '',
      PUSH_TITLE: 'Campus alerts',
      DEVICE_RATE_LIMIT: '3/1h',
    });
  }, 150_000);
  afterAll(async () => expect(await other.stop()).toBe(0));

  test('sends to APNs by its certificate, and nothing to a private endpoint', async () => {
    const [phone, browser] = [apns.device(), web.device()];
    await other.anonymous.ok('POST', '/register/apns', phone.body);
    expect(await other.anonymous.post('/register/webpush', browser.body)).toBeRefused(400, 'OUTBOUND_ALLOW');
    // As if it had registered while the setting still allowed it.
    await other.sql(`INSERT INTO device VALUES ('WEBPUSH', $1, $2)`, [
      browser.body.endpoint,
      JSON.stringify(browser.body),
    ]);

    const { ident } = await other.admin.ok('POST', '/notifications', {
      message: 'Gas leak',
      label: 'Security',
    });
    const { id } = await other.admin.ok('POST', '/push', {
      notification: ident,
      message: 'Keep away',
      priority: 'normal',
    });
    expect((await other.settled(id)).states).toEqual({ sent: 1, failed: 1 });
    expect(apns.to(phone.token)).toMatchObject([{ title: 'Campus alerts', body: 'Keep away' }]);
    expect(apns.to(phone.token)[0].headers).not.toHaveProperty('authorization');
    expect(web.to(browser.token)).toEqual([]);
  });

  test('limits registrations, whatever a forwarding header claims', async () => {
    const register = (n) =>
      other.anonymous.post('/register/gcm', fcm.device().body, { 'X-Forwarded-For': `192.0.2.${n}` });
    await Promise.all([1, 2, 3].map(register));
    const answer = await register(4);
    expect(answer).toBeRefused(429, 'too many requests');
    expect(Number(answer.headers['retry-after'])).toBeGreaterThan(0);
  });
});

describe('registration', () => {
  const counts = async () => (await tocsin.admin.read('/admin/devices/counts')).map(({ enabled }) => enabled);

  test('knows a device in any spelling', async () => {
    const { token } = await registered(apns);
    const { body } = await registered(web);
    const padded = (key) => Buffer.from(key, 'base64url').toString('base64');
    const devices = [
      { type: 'apns', value: `<${token.toUpperCase().match(/.{8}/g).join(' ')}>` },
      {
        type: 'WEBPUSH',
        value: {
          keys: { p256dh: padded(body.keys.p256dh), auth: padded(body.keys.auth) },
          endpoint: body.endpoint,
        },
      },
    ];
    await ownerOf(await tocsin.topic(), ...devices.map((address) => ({ address })));
    expect(
      await tocsin.admin.ok('POST', '/admin/devices', { devices: [...devices, fcm.device().address] }),
    ).toEqual({ created: 1 });
    expect(await counts()).toEqual([1, 1, 1]);
  });

  test('names the cause of a refusal, and keeps nothing', async () => {
    const { body } = web.device();
    const offCurve = Buffer.alloc(65, 4).toString('base64url');
    for (const [path, given, cause] of [
      ['gcm', undefined, 'Expected JSON in POST data'],
      ['gcm', {}, 'Expected key: registration_id'],
      ['gcm', { registration_id: 7 }, 'registration_id: must be text'],
      ['gcm', { registration_id: '' }, 'is not an FCM registration token'],
      ['gcm', { registration_id: 'a'.repeat(2049) }, 'at most 2048'],
      ['apns', { registration_id: 'ab' }, 'Expected key: device_token'],
      ['apns', { device_token: 'ab/cd' }, 'is not an APNs device token'],
      ['webpush', { ...body, endpoint: 'mailto:name@example.org' }, 'endpoint: must be an http or https URL'],
      [
        'webpush',
        { ...body, endpoint: body.endpoint.replace('//', '//name:word@') },
        'user name or password',
      ],
      ['webpush', { ...body, endpoint: body.endpoint + 'a'.repeat(2000) }, 'at most 2048'],
      ['webpush', { endpoint: body.endpoint }, 'keys.p256dh: must be 65 bytes'],
      ['webpush', { ...body, keys: { ...body.keys, p256dh: offCurve } }, 'is not a point on the curve'],
      ['webpush', { ...body, keys: { ...body.keys, auth: 'short' } }, 'keys.auth: must be 16 bytes'],
    ]) {
      const answer = await tocsin.anonymous.post(`/register/${path}`, given);
      expect([answer.status, answer.body.error]).toEqual([400, expect.stringContaining(cause)]);
    }
    const devices = [fcm.device().address, { type: 'EMAIL', value: 'name@example.org' }];
    expect(await tocsin.admin.post('/admin/devices', { devices })).toBeRefused(400, 'devices[1].type');
    expect(await counts()).toEqual([0, 0, 0]);
  });
});
