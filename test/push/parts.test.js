const { execFileSync } = require('node:child_process');
const { createPrivateKey, generateKeyPairSync } = require('node:crypto');
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:http2');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const fc = require('fast-check');
const { generateVAPIDKeys } = require('web-push');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { OutboundHttp } = require('../../dist/src/platform/network/outbound-http');
const { ApnsConnection } = require('../../dist/src/push/apns/apns-connection');
const { fitPayload } = require('../../dist/src/push/fit-payload');
const { PUSH_LIMITS } = require('../../dist/src/push/push-limits');
const { PUSH_SETTINGS } = require('../../dist/src/push/push.settings');
const { testWith } = require('../cli/terminal');
const { ROOT } = require('../support/program');
const { makeCertificate } = require('./apns-mock');
const { ProviderMock } = require('./provider-mock');

describe('settings', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-push-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let files = 0;
  const saved = (content) => {
    const path = join(folder, `file-${files++}`);
    writeFileSync(path, content);
    return path;
  };
  const read = (environment) => PUSH_SETTINGS.useFactory({ environment });
  const pemOf = (...kind) => generateKeyPairSync(...kind).privateKey.export({ type: 'pkcs8', format: 'pem' });
  const [rsa, p8] = [pemOf('rsa', { modulusLength: 2048 }), pemOf('ec', { namedCurve: 'P-256' })];
  const account = { project_id: 'campus', client_email: 'sender@example.org', private_key: rsa };
  const signing = {
    APNS_KEY_FILE: saved(p8),
    APNS_KEY_ID: 'K',
    APNS_TEAM_ID: 'T',
    APNS_TOPIC: 'org.example',
  };
  const { cert, key } = makeCertificate(folder, 'app', 'secret');
  const vapid = { VAPID_PRIVATE_KEY: generateVAPIDKeys().privateKey, VAPID_SUBJECT: 'https://example.org' };

  test.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['indents and CRLF', (text) => text.replaceAll('\n', ' \r\n  ')],
  ])('key files are read with %s', (_, save) => {
    const { fcm, apns } = read({
      ...signing,
      APNS_KEY_FILE: saved(save(p8)),
      FCM_CREDENTIALS_FILE: saved(save(JSON.stringify(account, null, 2))),
    });
    const keys = [fcm.key, apns.signingKey.key].map((one) => one.export({ type: 'pkcs8', format: 'pem' }));
    expect(keys).toEqual([rsa, p8]);
    expect(fcm.sendUrl).toBe('https://fcm.googleapis.com/v1/projects/campus/messages:send');
  });

  testWith('openssl')('a certificate may hold its key, as PEM of either age or as PKCS #12', () => {
    const openssl = (...args) =>
      execFileSync('openssl', [...args, '-passin', 'pass:secret', '-passout', 'pass:secret'], {
        stdio: 'pipe',
      });
    const modern = { key: readFileSync(key), passphrase: 'secret' };
    const older = { type: 'pkcs1', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'secret' };
    const keys = [modern.key, createPrivateKey(modern).export(older)];
    const bundles = [
      ...keys.map((pem) => `${readFileSync(cert)}${pem}`),
      openssl('pkcs12', '-export', '-in', cert, '-inkey', key),
    ];
    for (const bundle of bundles) {
      const { apns } = read({
        APNS_CERT_FILE: saved(bundle),
        APNS_CERT_PASSPHRASE: 'secret',
        APNS_URL: 'push_sandbox',
      });
      expect(apns).toMatchObject({
        origin: 'https://api.sandbox.push.apple.com',
        serverErrorWaitMs: 900_000,
      });
    }
  });

  test.each([
    [
      'FCM_CREDENTIALS_FILE must name a file that can be read',
      { FCM_CREDENTIALS_FILE: join(folder, 'none') },
    ],
    ['which is JSON', { FCM_CREDENTIALS_FILE: saved(rsa) }],
    ['has no project_id', { FCM_CREDENTIALS_FILE: saved(JSON.stringify({ ...account, project_id: '' })) }],
    [
      'must hold an RSA key',
      { FCM_CREDENTIALS_FILE: saved(JSON.stringify({ ...account, private_key: p8 })) },
    ],
    ['outside ASCII', { FCM_CREDENTIALS_FILE: saved(JSON.stringify({ ...account, project_id: 'ｃampus' })) }],
    ['FCM_CREDENTIALS_FILE is required with FCM_URL', { FCM_URL: 'https://example.org' }],
    ['APNS_TEAM_ID is required', { ...signing, APNS_TEAM_ID: '' }],
    ['APNS_TOPIC is required', { ...signing, APNS_TOPIC: '' }],
    ['a P-256 key', { ...signing, APNS_KEY_FILE: saved(rsa) }],
    ['APNS_URL must', { ...signing, APNS_URL: 'gateway.example.org:2195' }],
    ['exclude each other', { ...signing, APNS_CERT_FILE: cert }],
    [
      'opens with APNS_CERT_PASSPHRASE',
      { APNS_CERT_FILE: cert, APNS_CERT_KEY_FILE: key, APNS_CERT_PASSPHRASE: 'wrong' },
    ],
    ['opens with APNS_CERT_PASSPHRASE', { APNS_CERT_FILE: cert, APNS_CERT_KEY_FILE: key }],
    ['APNS_CERT_FILE must name a certificate', { APNS_CERT_FILE: saved('') }],
    ['APNS_CERT_FILE is required', { APNS_CERT_KEY_FILE: key }],
    ['VAPID_SUBJECT is required', { ...vapid, VAPID_SUBJECT: '' }],
    ['not on localhost', { ...vapid, VAPID_SUBJECT: 'mailto:tocsin@localhost' }],
    ['VAPID_PRIVATE_KEY must be a P-256 private key', { ...vapid, VAPID_PRIVATE_KEY: 'short' }],
    ['does not belong', { ...vapid, VAPID_PUBLIC_KEY: generateVAPIDKeys().publicKey }],
    ['PUSH_MAIL_TO must', { PUSH_MAIL_TO: 'a@example.org; b@example.org' }],
  ])('the start is stopped with: %s', (cause, environment) => expect(() => read(environment)).toThrow(cause));
});

test('a payload holds as much of a text as fits, and no broken character', () => {
  const sizeOf = (text) => Buffer.byteLength(JSON.stringify({ text }));
  const texts = fc.string({
    unit: fc.constantFrom('a', 'ř', '"', '\u0001', '🌊'),
    maxLength: 80,
    size: 'max',
  });
  fc.assert(
    fc.property(texts, fc.integer({ min: 14, max: 200 }), (whole, bytes) => {
      const { text } = fitPayload(whole, bytes, (text) => ({ text }));
      if (sizeOf(whole) <= bytes) return text === whole;
      const spare = bytes - sizeOf(text);
      return (
        text.isWellFormed() &&
        text.endsWith('…') &&
        whole.startsWith(text.slice(0, -1)) &&
        spare >= 0 &&
        spare < 6
      );
    }),
    { seed: 1 },
  );
});

test.each([
  ['never answers', 50, () => undefined, 'nothing came within 50 ms'],
  [
    'sends it away',
    30_000,
    (session) => session.goaway(1, 0, Buffer.from('{"reason":"BadCertificate"}')),
    'BadCertificate',
  ],
])('a send to an APNs that %s fails with the cause', async (_, timeoutMs, greet, cause) => {
  const mock = Object.assign(new ProviderMock(), { answer: () => new Promise(() => undefined) });
  await mock.listen(createServer().on('session', greet));
  const connection = new ApnsConnection(mock.url, undefined, timeoutMs, new OutboundHttp(readSettings({})));
  try {
    await expect(connection.post({ ':path': '/3/device/00' }, Buffer.from('{}'))).rejects.toThrow(cause);
  } finally {
    connection.close();
    await mock.stop();
  }
});

test('docs/push.md gives every limit at its value', () => {
  const rows = [
    ...readFileSync(join(ROOT, 'docs/push.md'), 'utf8').matchAll(/^\| `([a-z]\w+)` +\| ([\d,]+) /gm),
  ];
  expect(Object.fromEntries(rows.map(([, name, digits]) => [name, Number(digits.replace(',', ''))]))).toEqual(
    PUSH_LIMITS,
  );
});
