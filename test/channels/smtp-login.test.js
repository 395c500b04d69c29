const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { createServer } = require('node:http');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { mailSettingsOf, useRelays } = require('./relay-lab');
const { warningsOf } = require('../../dist/src/channels/email/relay-advice');
const { ehloNameAmong } = require('../../dist/src/channels/email/relay-settings');
const { sendTestMail, verifyRelay } = require('../../dist/src/channels/email/verify-relay');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { OutboundHttp } = require('../../dist/src/platform/network/outbound-http');
const { SmtpSink } = require('../support/smtp-sink');
const { testWith } = require('../cli/terminal');

const connect = useRelays();
const SMTP_URL = 'smtp://mail.example.org';
const relayOf = (environment) => mailSettingsOf(environment).relays.at(-1);
const verify = (settings, http) => verifyRelay(settings.relays.at(-1), settings, http);

test.each([
  ['p@ss', 'p@ss'],
  ['p%40ss%2F%23%25', 'p@ss/#%'],
  ['pa%41ss', 'paAss'],
  ['100%s@fe=:^', '100%s@fe=:^'],
  ['50%be@st', '50%be@st'],
])('the password %s in a URL is read as %s', (written, password) => {
  const { login, options } = relayOf({ SMTP_URL: `smtp://a@example.org:${written}@mail.example.org` });
  expect([login.user, login.password, options.host]).toEqual(['a@example.org', password, 'mail.example.org']);
});

test.each(['pa/ss', '123/ss', 'pa#ss', '123#ss', '123?ss', 'p@a/ss', 'p@a#ss'])(
  'the password %s in a URL stops the start, and is not repeated',
  (password) => {
    const url = `smtp://alerts:${password}@mail.example.org`;
    expect(() => relayOf({ SMTP_URL: url })).toThrow(
      /^SMTP_URL must be [^@]* SMTP_USER and SMTP_PASSWORD\.$/,
    );
    expect(() => relayOf({ SMTP_URL, SMTP_FALLBACK_URL: url })).toThrow('SMTP_FALLBACK_PASSWORD');
  },
);

const OAUTH = { SMTP_USER: 'a', SMTP_OAUTH_CLIENT_ID: 'id', SMTP_OAUTH_CLIENT_SECRET: 'hush' };

test.each([
  [{ SMTP_PASSWORD: 'x' }, 'SMTP_USER is required with SMTP_PASSWORD'],
  [{ SMTP_USER: 'a' }, 'SMTP_PASSWORD or SMTP_OAUTH_TOKEN_URL is required with SMTP_USER'],
  [{ SMTP_FALLBACK_USER: 'a' }, 'SMTP_FALLBACK_URL is required with SMTP_FALLBACK_USER'],
  [{ SMTP_CA_FILE: __filename }, 'SMTP_CA_FILE must name a file of certificates'],
  [{ SMTP_EHLO_NAME: 'a b' }, 'SMTP_EHLO_NAME must be a DNS name'],
  [OAUTH, 'SMTP_OAUTH_TOKEN_URL is required with SMTP_OAUTH_CLIENT_ID'],
  [{ ...OAUTH, SMTP_OAUTH_TOKEN_URL: 'http://example.org' }, 'SMTP_OAUTH_TOKEN_URL must begin with https://'],
])('%j stops the start', (environment, fault) => {
  expect(() => relayOf({ SMTP_URL, ...environment })).toThrow(fault);
});

test('the EHLO name is the first full domain name', () => {
  expect(ehloNameAmong('pc', 'localhost.localdomain', '192.0.2.1', '[::1]', 'example.org')).toBe(
    'example.org',
  );
});

test.each([
  ['mail.example.org', false, [expect.stringMatching(/clear text.*SMTP_REQUIRE_TLS/)]],
  ['mail.example.org', true, []],
  ['127.0.0.1', false, []],
  ['[::1]', false, []],
  ['localhost', false, []],
])('a login at %s, encrypted: %s, gives the warnings %j', (host, isEncrypted, warnings) => {
  expect(warningsOf(relayOf({ SMTP_URL: `smtp://a:b@${host}` }), { isEncrypted, isLoggedIn: true })).toEqual(
    warnings,
  );
});

test("nodemailer's options in the URL still apply", async () => {
  const script = ({ verb, line }) =>
    verb === 'LHLO' ? `250-${line}\r\n250-STARTTLS\r\n250 PIPELINING` : undefined;
  const { relay, kindsOf } = await connect(script, {
    query: '?lmtp=true&ignoreTLS=true&name=old.example.org',
  });
  expect([await kindsOf('a'), relay.sessions[0].packets[0]]).toEqual([['sent'], 'LHLO old.example.org\r\n']);
});

test.each([
  ['RCPT', '554 5.7.1 Relay access denied', {}, 'set SMTP_USER and SMTP_PASSWORD'],
  ['MAIL', '530 5.7.0 Who are you', { SMTP_USER: 'a', SMTP_PASSWORD: 'b' }, 'the relay offers no AUTH'],
  ['RCPT', '504 5.5.2 Helo command rejected: need a full name', {}, 'Set SMTP_EHLO_NAME'],
  ['MAIL', '553 5.7.1 Not yours', {}, 'MAIL_FROM'],
  ['STAR', '502 5.5.1 No', { SMTP_REQUIRE_TLS: 'true' }, 'SMTP_REQUIRE_TLS'],
])(
  '%s refused with "%s" names a setting, when sending and when checking',
  async (step, reply, environment, advice) => {
    const { send, settings } = await connect(({ verb }) => (verb === step ? reply : undefined), environment);
    const words = expect.stringContaining(advice);
    expect([await send('a'), await verify(settings)]).toMatchObject([
      { reason: words },
      { ok: false, detail: words },
    ]);
  },
);

testWith('openssl')(
  'a private certificate works once the settings that the errors name are set',
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tocsin-relay-'));
    const issue = (name, ...issuer) => {
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}`;
      execFileSync('openssl', [...request.split(' '), ...issuer], { cwd: folder, stdio: 'pipe' });
      return { cert: readFileSync(join(folder, name)), key: readFileSync(join(folder, `${name}.key`)) };
    };
    const onAuth = ({ password }, _session, done) => done(null, password === 'p@/#%41' ? { user: 'a' } : {});
    const own = await SmtpSink.start({ ...issue('ca'), disabledCommands: [], authOptional: false, onAuth });
    const issued = await SmtpSink.start({
      ...issue('mail.example.org', '-CA', 'ca', '-CAkey', 'ca.key'),
      secure: true,
    });
    const detailOf = async (environment) => (await verify(mailSettingsOf(environment))).detail;
    const SMTP_CA_FILE = join(folder, 'ca');
    try {
      const starting = { SMTP_URL: own.url, SMTP_USER: 'a', SMTP_PASSWORD: 'p@/#%41' };
      expect(await detailOf(starting)).toContain('Set SMTP_CA_FILE');
      expect(await detailOf({ SMTP_URL: own.url.replace('smtp', 'smtps') })).toContain(
        'Write smtp:// in SMTP_URL',
      );
      expect(await detailOf({ ...starting, SMTP_CA_FILE, SMTP_PASSWORD: 'x' })).toMatch(/535.*SMTP_PASSWORD/);
      expect(await detailOf({ ...starting, SMTP_CA_FILE })).toContain('with TLS and logged in');
      const settings = mailSettingsOf({ ...starting, SMTP_CA_FILE });
      expect(own.mails).toEqual([]);
      expect(await sendTestMail(settings.relays[0], settings, undefined, 'duty@example.org')).toMatchObject({
        ok: true,
      });
      expect(own.mails).toMatchObject([{ recipients: ['duty@example.org'], subject: 'Test from Tocsin' }]);

      const second = {
        SMTP_URL: own.url,
        SMTP_FALLBACK_URL: issued.url.replace('smtp', 'smtps'),
        SMTP_FALLBACK_CA_FILE: SMTP_CA_FILE,
      };
      expect(await detailOf(second)).toContain('Set SMTP_FALLBACK_TLS_NAME');
      expect(await detailOf({ ...second, SMTP_FALLBACK_TLS_NAME: 'mail.example.org' })).toContain(
        'Connected with TLS',
      );
    } finally {
      await Promise.all([own.stop(), issued.stop()]);
      rmSync(folder, { recursive: true });
    }
  },
);

describe('OAuth', () => {
  const http = new OutboundHttp(readSettings({}));
  let forms, respond, environment;
  const server = createServer(async (request, response) => {
    forms.push(Object.fromEntries(new URLSearchParams(await text(request))));
    const [status, fields] = respond();
    response.writeHead(status).end(JSON.stringify(fields));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const SMTP_OAUTH_TOKEN_URL = `http://127.0.0.1:${server.address().port}/token`;
    environment = { ...OAUTH, SMTP_OAUTH_TOKEN_URL, http, extensions: ['PIPELINING', 'AUTH LOGIN XOAUTH2'] };
  });
  beforeEach(() => {
    forms = [];
    respond = () => [
      200,
      { access_token: `t${forms.length}`, refresh_token: `r${forms.length}`, expires_in: 3599 },
    ];
  });
  afterAll(() => http.onApplicationShutdown().then(() => once(server.close(), 'close')));

  /** Refuses as Google does, with a challenge first. */
  const accepting =
    (token) =>
    ({ verb, line }) => {
      if (verb === '') return '535 5.7.8 Not accepted';
      if (verb !== 'AUTH') return undefined;
      return line === `AUTH XOAUTH2 ${btoa(`user=a\x01auth=Bearer ${token}\x01\x01`)}`
        ? undefined
        : '334 e30=';
    };
  const client = { client_id: 'id', client_secret: 'hush' };

  test('gets one token for all connections, with client credentials', async () => {
    const { kindsOf } = await connect(accepting('t1'), {
      ...environment,
      SMTP_OAUTH_SCOPE: 'mail',
      SMTP_CONNECTIONS: '3',
    });
    expect(await kindsOf('a', 'b', 'c')).toEqual(['sent', 'sent', 'sent']);
    expect(forms).toEqual([{ grant_type: 'client_credentials', ...client, scope: 'mail' }]);
  });

  test('renews a refused token, with the newest refresh token', async () => {
    const { kindsOf } = await connect(accepting('t2'), { ...environment, SMTP_OAUTH_REFRESH_TOKEN: 'r0' });
    expect(await kindsOf('a')).toEqual(['sent']);
    expect(forms).toEqual(
      ['r0', 'r1'].map((token) => ({ grant_type: 'refresh_token', ...client, refresh_token: token })),
    );
  });

  test('renews a token whose time has passed', async () => {
    respond = () => [200, { access_token: 't', expires_in: 1e-9 }];
    const script = ({ verb }) => (verb === 'BODY' ? '250 OK\r\n421 Bye' : undefined);
    const { kindsOf } = await connect(script, environment);
    expect([await kindsOf('a'), await kindsOf('b'), forms.length]).toEqual([['sent'], ['sent'], 2]);
  });

  test('gives up after the second refusal', async () => {
    const { send } = await connect(accepting('none'), environment);
    expect(await send('a')).toEqual({
      kind: 'unavailable',
      reason: expect.stringMatching(/535.*SMTP_OAUTH_/),
    });
    expect(forms).toHaveLength(2);
  });

  test("reports the token URL's refusal, without the secret", async () => {
    respond = () => [401, { error: 'invalid_client', error_description: 'hush has expired' }];
    const { send } = await connect(undefined, environment);
    expect(await send('a')).toEqual({
      kind: 'unavailable',
      reason: expect.stringMatching(/HTTP 401\): invalid_client: … has expired.*SMTP_OAUTH_/),
    });
  });
});
