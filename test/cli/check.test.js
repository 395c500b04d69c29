const { createHmac, randomBytes } = require('node:crypto');
const { existsSync } = require('node:fs');
const Redis = require('ioredis');
const smpp = require('smpp');
const { generateVAPIDKeys } = require('web-push');
require('reflect-metadata');
const { runChecks, sendTestMessage } = require('../../dist/src/check/run-checks');
const { Setup } = require('../../dist/src/check/setup');
const { Keyring } = require('../../dist/src/platform/config/keyring');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { startRedis } = require('../../dist/src/platform/embedded/redis');
const { hang, HttpMock } = require('../channels/http-mock');
const { MessageCentre } = require('../channels/message-centre');
const { apnsError, ApnsMock } = require('../push/apns-mock');
const { FcmMock } = require('../push/fcm-mock');
const { createDatabase, query } = require('../support/databases');
const { reply, SmtpSink } = require('../support/smtp-sink');
const { testWith, useTerminal } = require('./terminal');

const APP_SECRET = 'the-app-secret-of-the-tests';
const [PHONE, NO_DEVICE] = ['+15005550006', '0'.repeat(64)];
const X_KEYS = { apiKey: 'key', apiSecret: 'a', accessToken: 'x-token', accessTokenSecret: 'b' };
const ANSWERS = {
  '/2010-04-01/Accounts/AC1.json': [200, { status: 'active', type: 'Full', auth_token: 'twilio-secret' }],
  '/2010-04-01/Accounts/AC1/Messages.json': [201, { sid: 'SM1' }],
  '/2/users/me': [200, { data: { username: 'alerts' } }],
  '/me': [200, { id: '1000' }],
};

const terminal = useTerminal();
const [relay, spare, centre, fcm, apns] = [SmtpSink, SmtpSink, MessageCentre, FcmMock, ApnsMock].map(
  (Mock) => new Mock(),
);
const api = new HttpMock(({ path }) => ANSWERS[path]);
let base, twilio, closed, onTransmitter;

async function findings(environment) {
  const setup = new Setup({ ...base, ...environment });
  const all = await runChecks(setup).finally(() => setup.http.onApplicationShutdown());
  return Object.fromEntries(all.map(({ name, status, detail }) => [name, `${status}: ${detail}`]));
}

async function databaseWithSocialAccounts() {
  const [url, keyring] = [await createDatabase(), new Keyring({ appSecret: APP_SECRET })];
  const accounts = { X: X_KEYS, FACEBOOK: { pageId: '1000', accessToken: 'page-secret' } };
  for (const [type, credentials] of Object.entries(accounts)) {
    const fingerprint = randomBytes(32);
    await query(
      url,
      `INSERT INTO social_account (topic_id, type, name, language, time_zone, fingerprint, credentials)
       SELECT id, $1, 'Frost', 'en', 'UTC', $2, $3 FROM topic LIMIT 1`,
      [type, fingerprint, keyring.seal(JSON.stringify(credentials), fingerprint.toString('hex'))],
    );
  }
  return url;
}

beforeAll(async () => {
  await Promise.all([
    relay.start(),
    spare.start(),
    centre.start(),
    api.start(),
    fcm.start(terminal.folder),
    apns.start(terminal.folder),
  ]);
  centre.server.on('session', (session) =>
    session.on('bind_transmitter', (pdu) =>
      session.send(pdu.response({ command_status: onTransmitter(pdu) })),
    ),
  );
  closed = `127.0.0.1:${await freeLoopbackPort()}`;
  twilio = {
    TWILIO_ACCOUNT_SID: 'AC1',
    TWILIO_AUTH_TOKEN: 'twilio-secret',
    TWILIO_FROM: PHONE,
    TWILIO_BASE_URL: api.url,
  };
  base = {
    ADMIN_TOKEN: 'the-admin-secret-of-the-tests',
    APP_SECRET,
    DATA_DIR: terminal.path('data'),
    REDIS_URL: 'none',
    PUBLIC_URL: 'https://alerts.example.org',
    MAIL_FROM: 'alerts@example.org',
    X_BASE_URL: api.url,
    FACEBOOK_BASE_URL: api.url,
  };
});
beforeEach(() => {
  for (const mock of [api, centre]) mock.reset();
  onTransmitter = ({ password }) => (password === centre.password ? 0 : smpp.ESME_RINVPASWD);
});
afterAll(() => Promise.all([relay, spare, centre, api, fcm, apns].map((mock) => mock.stop())));

test('it logs in everywhere, and reaches only the address in --send', async () => {
  apns.script(NO_DEVICE, apnsError(400, 'BadDeviceToken'));
  const env = {
    ...base,
    ...twilio,
    ...fcm.environment,
    ...apns.environment,
    DATABASE_URL: await databaseWithSocialAccounts(),
    REDIS_URL: process.env.TEST_REDIS_URL,
    SMTP_URL: relay.url,
    SMTP_FALLBACK_URL: spare.url,
    FAX_EMAIL_TEMPLATE: '{number}@fax.example.org',
    SMPP_URL: centre.url,
    VAPID_PRIVATE_KEY: generateVAPIDKeys().privateKey,
    VAPID_SUBJECT: 'mailto:alerts@example.org',
    OPERATOR_EMAIL: 'duty@example.org',
  };
  const args = ['check', '--json', '--send', 'duty@example.org', '--provider', 'smtp-fallback'];
  const { code, stdout, stderr } = await terminal.tocsin(args, { env });

  const names = 'settings database x facebook redis smtp smtp-fallback twilio smpp fcm apns webpush'.split(
    ' ',
  );
  const checks = [...names, 'test message'].map((name) => ({ name, status: 'ok' }));
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, checks });
  expect([code, stderr]).toEqual([0, '']);
  expect(spare.mails).toMatchObject([{ recipients: ['duty@example.org'] }]);
  expect([relay.mails, centre.submits, centre.binds, fcm.pushes, apns.pushes, fcm.faults].flat()).toEqual([]);
  expect(centre.unbinds).toBe(1);
  expect(api.calls.map(({ body }) => body)).toEqual(['', '', '']);

  const { authorization } = api.calls.find(({ path }) => path === '/2/users/me').headers;
  const fields = [...authorization.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => `${name}=${value}`);
  const signed = ['GET', `${api.url}/2/users/me`, fields.slice(0, -1).join('&')]
    .map(encodeURIComponent)
    .join('&');
  expect(decodeURIComponent(fields.at(-1))).toBe(
    `oauth_signature=${createHmac('sha1', 'a&b').update(signed).digest('base64')}`,
  );
});

test('each failure has its own line, which names a setting and no secret', async () => {
  const env = {
    ...base,
    ...twilio,
    TWILIO_BASE_URL: 'http://twilio.invalid',
    HTTP_PROXY: `http://me:secret@${closed}`,
    DATABASE_URL: Object.assign(new URL(process.env.TEST_POSTGRES_URL), { password: 'secret' }).href,
    REDIS_URL: `redis://:secret@${closed}`,
    SMTP_URL: `smtp://me:secret@${closed}`,
    SMTP_FALLBACK_URL: spare.url,
    SMPP_URL: centre.url.replace('p%40ss', 'secret'),
    FCM_CREDENTIALS_FILE: 'absent.json',
    FCM_URL: fcm.url,
    RETENTION: 'long',
  };
  const { code, stdout, stderr } = await terminal.tocsin(['check'], { env });
  const lines = stdout.trim().split('\n');
  const expected = [
    /^failed +settings +RETENTION must/,
    /^failed +settings +FCM_CREDENTIALS_FILE must/,
    /^failed +proxy .*HTTP_PROXY/,
    /^failed +database .*password in DATABASE_URL/,
    /^failed +redis .*ECONNREFUSED.*REDIS_URL/,
    /^failed +smtp .*SMTP_URL/,
    /^ok +smtp-fallback /,
    /^failed +twilio .*HTTP_PROXY cannot be reached/,
    /^failed +smpp .*ESME_RINVPASWD.*SMPP_URL/,
    /^failed +fcm +Not tested/,
    /^warning +alarms .*OPERATOR_EMAIL/,
    /^warning +previews .*fax \(FAX_EMAIL_TEMPLATE\), APNs .* Web Push/,
  ];
  expect(lines).toEqual(expect.arrayContaining(expected.map((line) => expect.stringMatching(line))));
  expect([code, lines.length, stderr]).toEqual([1, expected.length, '']);
  expect(stdout).not.toContain('secret');
});

describe('the database', () => {
  test('is not created or migrated', async () => {
    expect((await findings()).database).toMatch(/^warning: There is none in .*DATA_DIR/);
    expect(existsSync(base.DATA_DIR)).toBe(false);

    const DATABASE_URL = await createDatabase({ from: 'template0' });
    expect((await findings({ DATABASE_URL })).database).toMatch(/^warning: .*pending: \d+.*tocsin migrate/);
    expect(await query(DATABASE_URL, `SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  });

  test('fails under another APP_SECRET, or when it is read-only', async () => {
    const DATABASE_URL = await createDatabase();
    expect((await findings({ DATABASE_URL, APP_SECRET: 'another' })).database).toMatch(
      /^failed: APP_SECRET is not/,
    );
    const readOnly = `${DATABASE_URL}?options=-c%20default_transaction_read_only%3Don`;
    expect((await findings({ DATABASE_URL: readOnly })).database).toMatch(
      /^failed: .*read-only.*DATABASE_URL/,
    );
  });
});

testWith('redis-server')('Redis must take the login and writes, and should not evict', async () => {
  const server = await startRedis();
  const admin = new Redis(server.url);
  const verdict = async (REDIS_URL = server.url) => (await findings({ REDIS_URL })).redis;
  try {
    expect(await verdict(server.url.replace('@', 'x@'))).toMatch(
      /^failed: .*WRONGPASS.*password in REDIS_URL/,
    );
    await admin.config('SET', 'maxmemory', '1gb', 'maxmemory-policy', 'allkeys-lru');
    expect(await verdict()).toMatch(/^warning: .*noeviction/);
    expect(await admin.dbsize()).toBe(0);
    await admin.config('SET', 'maxmemory', '1');
    expect(await verdict()).toMatch(/^failed: .*OOM.*maxmemory/);
  } finally {
    admin.disconnect();
    await server.stop();
  }
});

test.each([
  [/^warning: .*trial/, [200, { status: 'active', type: 'Trial' }]],
  [/^failed: .*suspended/, [200, { status: 'suspended', type: 'Full' }]],
  [/^failed: .*20003.*TWILIO_AUTH_TOKEN/, [401, { code: 20003, message: 'Authenticate' }]],
  [/^failed: .*TWILIO_BASE_URL/, [200, '<html>']],
  [/^failed: No answer came/, hang],
])('a response of Twilio gives %s', async (verdict, answer) => {
  api.answerWith(answer);
  expect((await findings({ ...twilio, SMS_TIMEOUT: answer === hang ? '100ms' : '' })).twilio).toMatch(
    verdict,
  );
});

test('a message centre that takes only transceivers keeps its receipts', async () => {
  onTransmitter = () => smpp.ESME_RINVCMDID;
  let answer;
  centre.onSubmit = async (submit) => {
    answer = await centre.receipt(submit, 'DELIVRD', submit.session);
    return 0;
  };
  const setup = new Setup({ ...base, SMPP_URL: centre.url });
  expect(await sendTestMessage(setup, { channel: 'SMS', address: PHONE })).toMatchObject({ status: 'ok' });
  expect(answer).toBe(smpp.ESME_RX_T_APPN);
  expect(centre.submits).toMatchObject([{ destination_addr: PHONE.slice(1), registered_delivery: 0 }]);
});

test('a message centre whose only login is taken is a warning', async () => {
  onTransmitter = () => smpp.ESME_RALYBND;
  expect((await findings({ SMPP_URL: centre.url })).smpp).toMatch(/^warning: .*running Tocsin/);
});

test('a refused login at FCM or a social network says what to replace', async () => {
  fcm.refusesSignIn = true;
  api.answer = ({ path }) =>
    path === '/me'
      ? [400, { error: { code: 190, message: 'Malformed page-secret' } }]
      : [401, { title: 'No' }];
  expect(
    await findings({ ...fcm.environment, DATABASE_URL: await databaseWithSocialAccounts() }),
  ).toMatchObject({
    fcm: expect.stringMatching(/^failed: .*invalid_grant.*FCM_CREDENTIALS_FILE/),
    x: expect.stringMatching(/^failed: Frost: X answered 401.*PUT \/admin\/social-accounts\//),
    facebook: expect.stringMatching(/^failed: Frost: .*190 Malformed …/),
  });
});

test("a test message gives the first provider's response, and does not fail over", async () => {
  const setup = new Setup({ ...base, ...twilio, SMPP_URL: centre.url, SMTP_URL: relay.url });
  const send = async (channel, address, provider) => {
    const { status, detail } = await sendTestMessage(setup, { channel, address, provider });
    return `${status}: ${detail}`;
  };
  expect(await send('SMS', PHONE)).toMatch(/^ok: .*through twilio.*SM1/);
  api.answerWith([400, { code: 21606, message: 'Not your number' }]);
  expect(await send('SMS', PHONE)).toMatch(/^failed: .*21606.*TWILIO_FROM/);
  expect(await send('SMS', PHONE, 'smtp')).toBe('failed: Not sent. Use --provider twilio or smpp.');
  expect([api.calls.length, centre.submits.length]).toEqual([2, 0]);
  relay.onRecipient = () => Promise.reject(reply(550, 'No such mailbox'));
  expect(await send('EMAIL', 'gone@example.org')).toMatch(/^failed: .*No such mailbox/);
  await setup.http.onApplicationShutdown();
});
