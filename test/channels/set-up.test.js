const { generateKeyPairSync } = require('node:crypto');
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
require('reflect-metadata');
const { MailSettingsModule } = require('../../dist/src/channels/email/mail-settings');
const { DOUBT_LIMITS } = require('../../dist/src/delivery/doubted-addresses');
const { BLAME_LIMITS } = require('../../dist/src/sending/pacing/blame');
const { CHANNEL_LIMITS } = require('../../dist/src/channels/limits');
const { smsSettings } = require('../../dist/src/channels/sms/sms-settings');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { ROOT } = require('../support/program');
const { Tocsin } = require('../support/tocsin');

const folder = mkdtempSync(join(tmpdir(), 'tocsin-keys-'));
const curveKey = join(folder, 'curve.pem');
const SMTP_URL = 'smtp://127.0.0.1:2525';

beforeAll(() =>
  writeFileSync(curveKey, generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' })),
);
afterAll(() => rmSync(folder, { recursive: true }));

test('a half-set provider stops the start', async () => {
  await expect(Tocsin.start({ TWILIO_ACCOUNT_SID: 'AC1', TWILIO_FROM: '+15005550006' })).rejects.toThrow(
    'TWILIO_AUTH_TOKEN is required with TWILIO_ACCOUNT_SID',
  );
});

test.each([
  [{ TWILIO_BASE_URL: 'https://example.org' }, 'TWILIO_FROM are required with TWILIO_BASE_URL'],
  [{ SMPP_FROM: 'Frost' }, 'SMPP_URL is required with SMPP_FROM'],
  [{ SMPP_URL: 'http://example.org' }, 'SMPP_URL must be a URL that begins with smpp://'],
  [{ SMPP_URL: 'smpp://example.org', SMPP_FROM: 'Frost warnings' }, 'SMPP_FROM must be a number, or a name'],
  [{ SMS_PROVIDERS: 'smpp' }, 'SMS_PROVIDERS names smpp, which is not set up'],
  [{ SMS_SEGMENTS: '0' }, 'SMS_SEGMENTS must be a whole number'],
  [{ SMTP_FALLBACK_URL: SMTP_URL }, 'SMTP_URL is required with SMTP_FALLBACK_URL'],
  [{ FAX_EMAIL_TEMPLATE: '{number}@example.org' }, 'SMTP_URL is required with FAX_EMAIL_TEMPLATE'],
  [
    { SMTP_URL, FAX_EMAIL_TEMPLATE: 'fax@example.org' },
    'FAX_EMAIL_TEMPLATE must be an address that holds {number}',
  ],
  [{ SMTP_URL, SMTP_RATE: '10' }, 'SMTP_RATE must be a count and a duration'],
  [{ SMTP_URL, DKIM_SELECTOR: 'a' }, 'DKIM_KEY_FILE is required with DKIM_SELECTOR'],
  [
    { SMTP_URL, DKIM_SELECTOR: 'a', DKIM_KEY_FILE: __filename },
    'DKIM_KEY_FILE must name a file with an unencrypted',
  ],
  [{ SMTP_URL, DKIM_SELECTOR: 'a', DKIM_KEY_FILE: curveKey }, 'DKIM_KEY_FILE must hold an RSA key'],
])('bad settings %# are named', (environment, fault) => {
  const readers = [smsSettings, ...Reflect.getMetadata('providers', MailSettingsModule)];
  expect(() => readers.map(({ useFactory }) => useFactory(readSettings(environment)))).toThrow(fault);
});

test.each([
  ['docs/channels.md', CHANNEL_LIMITS],
  ['docs/providers.md', { ...BLAME_LIMITS, ...DOUBT_LIMITS }],
])('%s gives every limit at its value', (page, limits) => {
  const rows = readFileSync(join(ROOT, page), 'utf8').matchAll(/^\| `([a-z]\w+)` +\| ([\d,]+) +\|/gm);
  const stated = Array.from(rows, ([, name, digits]) => [name, Number(digits.replaceAll(',', ''))]);
  expect(Object.fromEntries(stated)).toEqual(limits);
});
