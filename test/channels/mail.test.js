const { generateKeyPairSync } = require('node:crypto');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { inflateSync } = require('node:zlib');
const { dkimVerify } = require('mailauth/lib/dkim/verify');
const { reply, SmtpSink } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');

const folder = mkdtempSync(join(tmpdir(), 'tocsin-dkim-'));
const keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
const envelopes = [];
const fallback = new SmtpSink();

const tocsin = useTocsin(async () => {
  writeFileSync(join(folder, 'key.pem'), keys.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  await fallback.start({
    hideDSN: false,
    onMailFrom: (from, _session, done) => envelopes.push(from) && done(),
  });
  return {
    PUBLIC_URL: `https://alerts.example.org/${'long/'.repeat(30)}path`,
    SMTP_FALLBACK_URL: fallback.url,
    SMTP_TIMEOUT: '3s',
    MAIL_RETURN_PATH: 'bounces@example.org',
    DKIM_SELECTOR: 'alerts',
    DKIM_KEY_FILE: join(folder, 'key.pem'),
    FAX_EMAIL_TEMPLATE: '{number}@fax.example.org',
  };
});

let topic, grower;
beforeEach(async () => {
  topic = await tocsin.topic();
  grower = await tocsin.subscriber(topic);
});
afterEach(() => fallback.behave());
afterAll(async () => {
  await fallback.stop();
  rmSync(folder, { recursive: true });
});

const addressesOf = ({ id }) => tocsin.admin.read(`/consumers/${id}/addresses`);
const deliver = async (...args) => (await tocsin.deliveriesOf(await tocsin.alert(topic, ...args)))[0];
const attemptsOf = ({ history }) => history.map(({ provider, outcome }) => `${provider} ${outcome}`);
const refuseAll = (code, words) =>
  (tocsin.smtp.onRecipient = fallback.onRecipient = () => Promise.reject(reply(code, words)));

test('DKIM covers both one-click headers, and a long link stays on one line', async () => {
  const { id, notificationId } = await deliver({ commonPayload: { textMessage: 'Mráz  \n.\nhoy' } });
  const [{ raw }] = tocsin.smtp.of(notificationId);
  const record = `v=DKIM1; k=rsa; p=${keys.publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`;
  const resolver = async (name) => (name === 'alerts._domainkey.example.org' ? [[record]] : []);

  const { results } = await dkimVerify(raw, { resolver });
  expect(results).toMatchObject([{ signingDomain: 'example.org', status: { result: 'pass' } }]);
  expect(results[0].signingHeaders.keys).toMatch(/List-Unsubscribe: List-Unsubscribe-Post/);
  expect(results[0].signingHeaders.headers).toContain(`X-Tocsin-Delivery: ${id}`);
  expect(raw.match(/^List-Unsubscribe:.*\r\n./gm)).toEqual([
    expect.stringMatching(/<https:\S{200,}>\r\n\S$/),
  ]);
  const forged = raw.replace('/unsubscribe/', '/elsewhere/');
  expect((await dkimVerify(forged, { resolver })).results[0].status.result).not.toBe('pass');
});

test.each([
  ['throttles', () => Promise.reject(reply(421, '4.7.0 Too many messages'))],
  ['hangs', () => new Promise(() => undefined)],
])('when the relay %s, the second one sends the same mail once', async (_, behaviour) => {
  tocsin.smtp.onMail = behaviour;
  const delivery = await deliver();
  expect(attemptsOf(delivery)).toEqual(['smtp retry', 'smtp-fallback sent']);
  expect(fallback.to(grower.username).map(({ messageId }) => messageId)).toEqual([
    `<${delivery.id}@example.org>`,
  ]);
  expect(envelopes.at(-1)).toMatchObject({ address: 'bounces@example.org', args: { ENVID: delivery.id } });
});

test('a mailbox that is not there is disabled, until its owner enables it again', async () => {
  refuseAll(550, '5.1.1 No such user');
  expect(attemptsOf(await deliver())).toEqual(['smtp gone']);
  const [address] = await addressesOf(grower);
  expect(address).toMatchObject({ enabled: false, disabledReason: expect.stringContaining('No such user') });
  tocsin.smtp.behave();
  expect(await deliver()).toBeUndefined();

  const own = await tocsin.signedIn(grower);
  const put = (fields) => own.ok('PUT', `/consumers/${grower.id}/addresses`, [{ ...address, ...fields }]);
  await put({ enabled: true });
  expect(await deliver()).toMatchObject({ state: 'sent' });
  expect(await put({ enabled: false })).toEqual([{ type: 'EMAIL', value: grower.username, enabled: false }]);
});

test('a fault of ours fails the delivery and keeps the address', async () => {
  refuseAll(550, '5.1.1 <alerts@example.org>: Sender address rejected: User unknown');
  expect(await deliver()).toMatchObject({ state: 'failed', error: expect.stringContaining('MAIL_FROM') });
  expect(await addressesOf(grower)).toEqual([{ type: 'EMAIL', value: grower.username }]);
});

test('a relay that knows no address at all disables none', async () => {
  const addresses = Array.from({ length: 12 }, () => ({
    type: 'EMAIL',
    value: `${unique('a')}@example.org`,
  }));
  await tocsin.admin.ok('PUT', `/consumers/${grower.id}/addresses`, addresses);
  tocsin.smtp.onRecipient = () => Promise.reject(reply(550, '5.1.1 User unknown in local recipient table'));
  expect((await tocsin.settled(await tocsin.publish(topic))).states).toEqual({ sent: 12 });
  expect(await addressesOf(grower)).toEqual(addresses);
});

describe('a fax', () => {
  const request = { includeSubscribers: false, addresses: [{ type: 'FAX', value: '+420 200 000 001' }] };

  /** The characters that a PDF's fonts say they hold. */
  function charactersOf(pdf) {
    const streams = [...pdf.toString('latin1').matchAll(/stream\n([^]*?)\nendstream/g)];
    const maps = streams.map(([, bytes]) => inflateSync(Buffer.from(bytes, 'latin1')).toString());
    const codes = maps
      .filter((text) => text.includes('beginbfrange'))
      .join()
      .match(/(?<=<)[\da-f]{4}(?=>)/g);
    return codes.map((code) => String.fromCharCode(parseInt(code, 16)));
  }

  test('is mailed to the gateway as a PDF, with the files that can be faxed', async () => {
    const resources = ['image/png', 'application/zip'].map((mediaType) => ({
      filename: mediaType.replace('/', '.'),
      mediaType,
      content: 'AAAA',
    }));
    const notification = { commonPayload: { textMessage: 'Přízemní mráz' }, infoElements: [{ resources }] };
    const { state, notificationId } = await deliver(notification, request);
    const [{ recipients, attachments, text = '' }] = tocsin.smtp.of(notificationId);
    expect([state, recipients, text.trim()]).toEqual(['sent', ['420200000001@fax.example.org'], '']);
    expect(attachments.map(({ filename }) => filename)).toEqual(['message.pdf', 'image.png']);
    expect(charactersOf(attachments[0].content)).toEqual(expect.arrayContaining([...'Přízemní mráz']));
  });

  test.each([
    [
      'refuses',
      () => Promise.reject(reply(550, '5.1.1 No such user')),
      ['smtp reject', 'smtp-fallback sent'],
    ],
    ['throttles', () => Promise.reject(reply(451, '4.7.1 Slow down')), ['smtp retry', 'smtp-fallback sent']],
    ['hangs', () => new Promise(() => undefined), ['smtp retry', 'smtp-fallback sent']],
  ])('whose gateway %s has that on record', async (_, behaviour, attempts) => {
    tocsin.smtp.onRecipient = behaviour;
    expect(attemptsOf(await deliver({}, request))).toEqual(attempts);
  });
});
