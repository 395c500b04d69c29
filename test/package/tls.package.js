// A private CA signs the certificates of a real PostgreSQL and a real Redis, which take nothing but TLS.
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { chmodSync, chownSync, copyFileSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { createSecureServer } = require('node:http2');
const { createServer } = require('node:https');
const { DataFolder } = require('../../dist/src/platform/embedded/data-folder');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { startPostgres } = require('../../dist/src/platform/embedded/postgres');
const { startPrivateServer } = require('../../dist/src/platform/embedded/private-server');
const { useTerminal } = require('../cli/terminal');
const { eventually } = require('../support/eventually');
const { LoopbackProxy } = require('../support/proxy');
const { Tocsin } = require('../support/tocsin');

const running = [];
afterAll(async () => {
  for (const server of running.reverse()) await server.stop();
});
const terminal = useTerminal();
const SECRETS = { ADMIN_TOKEN: 'the-admin-token-of-the-tests', APP_SECRET: 'the-app-secret-of-the-tests' };
const CA = terminal.path('ca.pem');
const CLIENT = { REDIS_CERT_FILE: terminal.path('server.pem'), REDIS_KEY_FILE: terminal.path('server.key') };
let postgres, REDIS_URL;

function makeCertificate(name, ...more) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
  const args = ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...more];
  execFileSync('openssl', args, { cwd: terminal.folder, stdio: 'pipe' });
}

async function startTlsPostgres() {
  const folder = await DataFolder.open(terminal.path('data'));
  await (await startPostgres(folder)).stop();
  const { uid, gid } = statSync(terminal.path('data/postgres'));
  for (const [from, to] of Object.entries({ 'server.pem': 'server.crt', 'server.key': 'server.key' })) {
    const copy = terminal.path('data/postgres', to);
    copyFileSync(terminal.path(from), copy);
    chownSync(copy, uid, gid);
    chmodSync(copy, 0o600);
  }
  writeFileSync(terminal.path('data/postgres/pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
  return startPostgres(folder, ['ssl=on', 'fsync=off']).finally(() => folder.close());
}

async function startTlsRedis() {
  const port = await freeLoopbackPort();
  const files = '--tls-cert-file server.pem --tls-key-file server.key --tls-ca-cert-file ca.pem';
  return startPrivateServer({
    name: 'Redis',
    url: `rediss://localhost:${port}`,
    command: 'redis-server',
    args: [...`--bind 127.0.0.1 --port 0 --tls-port ${port} ${files} --save`.split(' '), ''],
    cwd: terminal.folder,
    stopSignal: 'SIGTERM',
    logFile: terminal.path('redis.log'),
    readyLine: 'Ready to accept connections',
  });
}

/** The certificate names localhost, and not its address. */
function databaseUrl(query, host = 'localhost') {
  return `${postgres.url.replace('127.0.0.1', host)}?${new URLSearchParams(query)}`;
}

async function started(environment) {
  const DATABASE_URL = databaseUrl({ sslmode: 'verify-full', sslrootcert: CA });
  running.push(await Tocsin.start({ DATABASE_URL, REDIS_URL, ...environment }));
  return running.at(-1);
}

beforeAll(async () => {
  makeCertificate('ca');
  makeCertificate(
    'server',
    '-CA',
    'ca.pem',
    '-CAkey',
    'ca.key',
    '-addext',
    'subjectAltName=DNS:localhost,DNS:provider.invalid',
  );
  running.push((postgres = await startTlsPostgres()), await startTlsRedis());
  REDIS_URL = running.at(-1).url;
}, 120_000);

test.each([
  ['no TLS', {}, 'localhost', /add \?sslmode=verify-full to DATABASE_URL/],
  ['an unknown CA', { sslmode: 'require' }, 'localhost', /unable to verify.*sslrootcert=/],
  ['a missing file', { sslrootcert: 'absent.pem' }, 'localhost', /absent.pem.*must name files/],
  ['another name', { sslrootcert: CA }, '127.0.0.1', /host name from the certificate.*uselibpqcompat/],
])('a connection to PostgreSQL with %s fails in one line that names the fix', async (_, query, host, fix) => {
  const env = { ...SECRETS, DATABASE_URL: databaseUrl(query, host) };
  const { code, stderr } = await terminal.tocsin(['migrate'], { env });
  expect([code, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(fix)]]);
  expect(stderr).not.toContain(new URL(postgres.url).password);
});

test.each([{ sslmode: 'verify-ca', uselibpqcompat: true, sslrootcert: CA }, { sslmode: 'no-verify' }])(
  'sslmode=$sslmode accepts a certificate for another name',
  async (query) => {
    const env = { ...SECRETS, DATABASE_URL: databaseUrl(query, '127.0.0.1') };
    expect(await terminal.tocsin(['migrate'], { env })).toMatchObject({ code: 0, stderr: '' });
  },
);

test('with the CA, the pool, the listener and Bull all work over TLS', async () => {
  const tocsin = await started({ REDIS_CA_FILE: CA, ...CLIENT });
  const topic = await tocsin.topic();
  const { username } = await tocsin.subscriber(topic);
  expect(await tocsin.deliveriesOf(await tocsin.alert(topic))).toMatchObject([{ state: 'previewed' }]);
  expect(await tocsin.anonymous.read('/health/ready')).toMatchObject({ redis: 'up' });
  const { ticket } = await tocsin.admin.ok('POST', '/stream/tickets', { user: username });
  const stream = await fetch(`${tocsin.url}/stream?ticket=${ticket}`);
  const listening = `SELECT FROM pg_stat_activity WHERE application_name = 'tocsin-streams'`;
  await eventually(async () => (await tocsin.sql(listening)).length > 0);
  await stream.body.cancel();
  expect(tocsin.program.output).not.toMatch(/warning|Redis is down/i);
});

test('without the CA of Redis, the log names the setting', async () => {
  const { program } = await started(CLIENT);
  await eventually(() => program.output.includes('Redis is down'));
  expect(program.output).toMatch(/Redis is down.*certificate.*REDIS_CA_FILE/);
});

test('TLS to providers passes through a proxy that speaks TLS itself, and the environment wins over .env', async () => {
  const [cert, key] = ['server.pem', 'server.key'].map((name) => readFileSync(terminal.path(name)));
  const provider = createSecureServer({ cert, key, allowHTTP1: true }, ({ httpVersion }, response) =>
    httpVersion === '2.0'
      ? response.writeHead(403).end('{"reason":"InvalidProviderToken"}')
      : response.end('{"status":"active"}'),
  );
  await once(provider.listen(0, '127.0.0.1'), 'listening');
  const proxy = await new LoopbackProxy().start(createServer({ cert, key }), 'https');
  running.push(proxy, { stop: () => provider.close() });
  const authority = `provider.invalid:${provider.address().port}`;
  terminal.save('.env', `https_proxy=127.0.0.1:${await freeLoopbackPort()}\n`);
  const env = {
    HTTPS_PROXY: proxy.url.replace('127.0.0.1', 'localhost'),
    NODE_EXTRA_CA_CERTS: CA,
    REDIS_URL,
    TWILIO_BASE_URL: `https://${authority}`,
    TWILIO_ACCOUNT_SID: 'AC1',
    TWILIO_AUTH_TOKEN: 'secret',
    TWILIO_FROM: 'Alerts',
    APNS_URL: `https://${authority}`,
    APNS_KEY_FILE: 'server.key',
    APNS_KEY_ID: 'A',
    APNS_TEAM_ID: 'B',
    APNS_TOPIC: 'org.example.alerts',
  };
  const { stdout } = await terminal.tocsin(['check'], { env });
  expect(stdout).toMatch(/^ok +twilio /m);
  expect(stdout).toMatch(/^failed +apns .*InvalidProviderToken.*APNS_KEY_ID/m);
  expect(stdout).toMatch(/^failed +redis .*REDIS_CERT_FILE/m);
  expect(proxy.asked).toEqual(Array(2).fill(`CONNECT ${authority}`));
});
