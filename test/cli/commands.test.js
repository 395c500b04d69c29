const { mkdirSync, readdirSync, readFileSync } = require('node:fs');
const { parseEnv } = require('node:util');
const { encode } = require('iconv-lite');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { version } = require('../../package.json');
const { createDatabase, query } = require('../support/databases');
const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');
const { ADMIN_TOKEN, unique } = require('../support/tocsin');
const { testWith, TOCSIN, useTerminal } = require('./terminal');

const tocsin = useTocsin();
const terminal = useTerminal();
beforeAll(() => Object.assign(terminal.environment, { TOCSIN_URL: tocsin.url, ADMIN_TOKEN }));

async function json(args, options) {
  const { code, stdout } = await terminal.tocsin([...args, '--json'], options);
  return { exit: code, ...JSON.parse(stdout) };
}

/** A topic with subscribers, and a file that holds a notification on it. */
async function scene(subscribers = 1, fields = {}) {
  const topic = await tocsin.topic();
  const people = await Promise.all(Array.from({ length: subscribers }, () => tocsin.subscriber(topic)));
  const notification = { topic, messageType: 'Storm', ...fields };
  const published = () => tocsin.admin.read(`/admin/notifications?topic=${topic}`);
  return { topic, people, notification, published, file: terminal.save(unique('alert'), notification) };
}

function switchOff({ id, username }) {
  return tocsin.admin.ok('PUT', `/consumers/${id}/addresses`, [
    { type: 'EMAIL', value: username, enabled: false },
  ]);
}

describe('the program', () => {
  test("--version and --help load none of the server's packages", async () => {
    const spy = terminal.save(
      'spy.js',
      'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))',
    );
    const run = (flag) => terminal.run([process.execPath, '--require', `./${spy}`, TOCSIN, flag]);
    const [shown, help] = await Promise.all([run('--version'), run('--help')]);
    expect(shown).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect(help).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/serve[^]*demo[^]*send[^]*Exit codes/),
    });
    expect(new Set(help.stderr.match(/(?<=node_modules\/)[^/]+/g))).toEqual(new Set(['commander']));
  });

  test.each([
    [[], 'a command is needed'],
    [['snd'], 'Did you mean send?'],
    [['send', 'a.json', '--dryrun'], "unknown option '--dryrun'"],
    [['send', 'a.json', '--dry-run', '--wait'], 'cannot be used with'],
    [['send', 'a.json', '--timeout', 'soon'], 'such as 500ms'],
    [['import', 'a.csv', '--url', 'example.org'], '--url must be a URL'],
  ])('%j is wrong usage', async (args, words) => {
    expect(await json(args)).toEqual({
      exit: 2,
      error: { code: 'usage', detail: expect.stringContaining(words) },
    });
  });

  test("this machine's generated admin token is for this machine only", async () => {
    mkdirSync(terminal.path('.tocsin'));
    terminal.save('.tocsin/admin-token', 'generated\n');
    // It only asks for the token, and calls nothing.
    const module = JSON.stringify(require.resolve('../../dist/src/cli/connection'));
    const script = `new (require(${module}).Connection)({ url: process.argv[1] }, { warn() {} }).adminToken()`;
    const tokenFor = (url) =>
      terminal.run([process.execPath, '--print', script, url], { env: { ADMIN_TOKEN: '' } });
    expect(await tokenFor(tocsin.url)).toMatchObject({ code: 0, stdout: 'generated\n' });
    expect(await tokenFor('https://alerts.example.org')).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('Set ADMIN_TOKEN'),
    });
  });

  test('migrate sets up an empty database', async () => {
    const DATABASE_URL = await createDatabase({ from: 'template0' });
    const answer = await json(['migrate'], {
      env: { DATABASE_URL, APP_SECRET: 'a-secret-that-is-long-enough' },
    });
    const names = (url) => query(url, 'SELECT name FROM migrations ORDER BY id');
    expect(await names(DATABASE_URL)).toEqual(await names(tocsin.environment.DATABASE_URL));
    expect(answer).toEqual({ exit: 0, migrations: (await names(DATABASE_URL)).map(({ name }) => name) });
  });
});

describe('send', () => {
  test("signs with the key that `producer create` prints, and keeps to that producer's rights", async () => {
    const [{ topic, people, file }, other] = await Promise.all([scene(), scene(0)]);
    const created = await terminal.tocsin(['producer', 'create', 'station', '--topic', topic]);
    const env = parseEnv(created.stdout);
    const sent = await terminal.tocsin(['send', file], { env });
    expect(sent).toMatchObject({ code: 0, stderr: '' });
    const id = sent.stdout.trim();
    await tocsin.settled(id);
    expect(tocsin.smtp.recipientsOf(id)).toEqual([people[0].username]);
    expect(await tocsin.admin.read(`/admin/notifications/${id}`)).toMatchObject({ producerId: 'station' });

    expect(await json(['send', other.file], { env })).toMatchObject({
      exit: 1,
      error: { code: 'forbidden' },
    });
    expect(await json(['send', other.file], { env: { ...env, TOCSIN_SECRET: '' } })).toMatchObject({
      exit: 2,
    });
    expect(await other.published()).toEqual([]);
  });

  test('--dry-run counts, and sends nothing', async () => {
    const { notification, people, published } = await scene(3);
    await switchOff(people[0]);
    const { code, stdout } = await terminal.tocsin(['send', '-', '--dry-run'], {
      input: JSON.stringify({ notification }),
    });
    expect([code, stdout]).toEqual([
      0,
      'Matching subscriptions: 3\nDeliveries: 2 EMAIL\nCannot be reached: 1\nNothing was sent.\n',
    ]);
    expect(await published()).toEqual([]);
  });

  test('a file may name its recipients', async () => {
    const { notification, people } = await scene(2);
    const input = JSON.stringify({ to: { consumers: [people[0].id] }, notification });
    const { code, stdout } = await terminal.tocsin(['send', '-', '--wait'], { input });
    expect([code, stdout]).toEqual([0, expect.stringContaining('Named or matching: 1\nDeliveries: 1 sent')]);
  });

  test('--wait ends with 3 when a delivery fails', async () => {
    const { people, file } = await scene(2);
    tocsin.smtp.onRecipient = (address) => {
      if (address === people[0].username) throw reply(550, 'No such user');
    };
    const progress = { done: true, matched: 2, states: { sent: 1, failed: 1 } };
    expect(await json(['send', file, '--wait'])).toMatchObject({ exit: 3, progress });
  });

  test('--wait ends with 3 when someone has no working address, and says how to list them', async () => {
    const { people, file } = await scene(2);
    await switchOff(people[0]);
    const { code, stdout, stderr } = await terminal.tocsin(['send', file, '--wait']);
    expect([code, stdout]).toEqual([3, expect.stringContaining('People: 1 of 2 reached, 1 not reached\n')]);
    expect(stderr).toContain('1 person was not reached.');
    const [, url] = /curl .* '(http.*)'/.exec(stderr);
    expect(await tocsin.admin.read(url)).toMatchObject([{ username: people[0].username }]);
  });

  test('--wait ends with 3 when a Tocsin that sends mail could only preview a message', async () => {
    const { notification } = await scene(0);
    const input = JSON.stringify({ notification, addresses: [{ type: 'SMS', value: '+34600000001' }] });
    const progress = { states: { previewed: 1 }, people: { unreached: 1 } };
    expect(await json(['send', '-', '--wait'], { input })).toMatchObject({ exit: 3, progress });
  });

  test('--wait goes on while someone waits for the update that took its place', async () => {
    const { topic, file } = await scene(0);
    const hoursAhead = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString().slice(11, 16);
    await tocsin.subscriber(topic, { quietHours: { from: hoursAhead(-1), to: hoursAhead(2) } });
    const send = ['send', file, '--idempotency-key', topic];
    const { id } = await json(send);
    await eventually(async () => (await tocsin.deliveriesOf(id)).length === 1);
    await tocsin.admin.ok('POST', `/producers/admin/notifications/${id}/followups`, { message: 'Worse.' });
    await tocsin.settled(id);
    const progress = { done: true, people: { total: 1, waiting: 1 } };
    expect(await json([...send, '--timeout', '2s'])).toMatchObject({ exit: 5, progress });
  });

  testWith('python3')('--wait draws a bar on a terminal', async () => {
    const { file } = await scene();
    const inTerminal = ['python3', '-c', 'import pty, sys; pty.spawn(sys.argv[1:])'];
    const { stdout } = await terminal.run([...inTerminal, process.execPath, TOCSIN, 'send', file, '--wait']);
    expect(stdout).toContain(`\r[${'#'.repeat(24)}] 100%  1 of 1 reached\x1b[K\r\x1b[K`);
  });

  test('--timeout ends with 5, and still gives the id', async () => {
    const { file, published } = await scene(1, { sendAt: new Date(Date.now() + 86_400_000) });
    const answer = await json(['send', file, '--timeout', '200ms']);
    expect(answer).toMatchObject({ exit: 5, id: (await published())[0].id, progress: { done: false } });
  });

  test('with no answer it ends with 4, and gives a key under which sending twice publishes once', async () => {
    const { file, published } = await scene();
    const nowhere = `http://127.0.0.1:${await freeLoopbackPort()}`;
    const { exit, error } = await json(['send', file, '--url', nowhere, '--retries', '0']);
    expect([exit, error.code]).toEqual([4, 'no-answer']);
    expect(error.detail).toMatch(new RegExp(`ECONNREFUSED.*--idempotency-key ${error.idempotencyKey}`));
    const again = () => json(['send', file, '--idempotency-key', error.idempotencyKey]);
    expect(await again()).toEqual(await again());
    expect(await published()).toHaveLength(1);
  });

  test.each([
    ['utf-16le', [], { addBOM: true }],
    ['utf-8', [], { addBOM: true }],
    ['windows-1250', ['--charset', 'windows-1250'], {}],
  ])('reads a file saved as %s', async (encoding, args, options) => {
    const commonPayload = { textMessage: 'Přijde mráz' };
    const { notification, published } = await scene(0, { commonPayload });
    const text = JSON.stringify(notification, null, 2).replaceAll('\n', '\r\n');
    await json(['send', terminal.save('Saved.TXT', encode(text, encoding, options)), ...args]);
    expect(await published()).toMatchObject([{ commonPayload }]);
  });

  test.each([
    ['as in --charset windows-1250', encode('{"topic": "Přijde"}', 'windows-1250')],
    ['bad.json is not valid JSON', '{"topic": '],
    ['bad.json is empty', '\n'],
    ['must hold one JSON object', '[]'],
    ['notification.topic: is required', '{"messageType": "Storm"}'],
  ])('a bad file ends with 1, and says "%s"', async (words, content) => {
    const answer = await terminal.tocsin(['send', terminal.save('bad.json', content)]);
    expect(answer).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(words) });
  });

  test('a missing file or a folder is named', async () => {
    mkdirSync(terminal.path('alerts'));
    expect((await terminal.tocsin(['send', 'alerts'])).stderr).toBe('Cannot read alerts: it is a folder.\n');
    expect((await terminal.tocsin(['import', 'gone'])).stderr).toBe(
      'Cannot read gone: there is no such file.\n',
    );
  });
});

describe('import', () => {
  const people = (...languages) =>
    [
      'email,category,country,language,note',
      ...languages.map((code) => `${unique('p')}@example.org,Pěstitel,CZ,${code},x`),
    ].join('\n');

  test('saves the good rows, lists the bad ones and ends with 3', async () => {
    const file = terminal.save('people.csv', encode(people('cs', 'nonsense'), 'windows-1250'));
    const answer = await terminal.tocsin([
      'import',
      file,
      '--ignore-column',
      'note',
      '--charset',
      'windows-1250',
    ]);
    expect(answer).toEqual({
      code: 3,
      stdout: '1 created, 0 updated, 1 refused\n',
      stderr: expect.stringMatching(/^Row 3: language/m),
    });
    expect(await tocsin.sql(`SELECT 1 FROM consumer WHERE category = 'Pěstitel'`)).toHaveLength(1);
  });

  test('takes defaults, a mapping and a sync, shows a dry run, and reads back an exported workbook', async () => {
    const [topic, group] = [await tocsin.topic(), unique('group')];
    const [ana, bo] = [`${unique('ana')}@example.org`, `${unique('bo')}@example.org`];
    const list = ['--sync', group, '--topic', topic, '--group', group, '--column', 'Who, please:name'];
    const run = (rows, ...options) =>
      terminal.tocsin(['import', '-', ...list, ...options], {
        input: ['Correo;Who, please;Fee', ...rows].join('\n'),
      });
    const defaults = [
      '--country',
      'Spain',
      '--language',
      'es',
      '--category',
      'Grower',
      '--time-zone',
      'Europe/Madrid',
    ];

    expect(await run([`${ana};Ana;5`, `${bo};Bo;5`], ...defaults)).toEqual({
      code: 0,
      stdout: '2 created, 0 updated, 0 removed, 0 refused\n',
      stderr: expect.stringMatching(/Correo +email\n +Who, please +name\n +Fee +\(not used\)/),
    });
    const stored = {
      name: 'Ana',
      groups: [group],
      category: 'Grower',
      countryCode: 'ESP',
      languageCode: 'SPA',
      timeZone: 'Europe/Madrid',
    };
    const shorter = [`${ana};Ana Example;5`];
    const unforced = await run(shorter);
    const [dry, exported] = await Promise.all([
      run(shorter, '--dry-run', '--force', '--overwrite'),
      json(['export', 'group.xlsx', '--group', group]),
    ]);
    expect(unforced).toMatchObject({ code: 1, stderr: expect.stringContaining('add --force') });
    expect(dry.stdout).toContain(`remove ${bo}\n`);
    expect(dry.stdout).toContain(`  subscription (${topic}): on -> (none)\n`);
    expect(dry.stdout).toContain(
      `update ${ana} (row 2)\n  name: Ana -> Ana Example\n` +
        'Dry run, so nothing was saved: 0 created, 1 updated, 1 removed, 0 refused\n',
    );
    expect(await tocsin.admin.read(`/admin/consumers?username=${ana}`)).toMatchObject([stored]);
    expect(exported).toMatchObject({ exit: 0, file: expect.stringMatching(/group\.xlsx$/) });
    expect(await json(['import', 'group.xlsx'])).toMatchObject({ exit: 0, updated: 2, unchanged: 2 });
  });

  test('an export that is refused leaves the old file as it was', async () => {
    const file = terminal.save('old.csv', 'old');
    expect(await json(['export', file], { env: { ADMIN_TOKEN: 'wrong' } })).toMatchObject({
      exit: 1,
      error: { status: 401 },
    });
    expect(readFileSync(terminal.path(file), 'utf8')).toBe('old');
    expect(readdirSync(terminal.folder).filter((name) => name.endsWith('.part'))).toEqual([]);
  });

  test('a file that is refused whole ends with 1, also before it has all been sent', async () => {
    expect(await json(['import', '-'], { input: people('cs').replace('note', 'expresion') })).toMatchObject({
      exit: 1,
      error: { detail: expect.stringMatching(/--column "expresion:expression".* --ignore-column/) },
    });
    const large = terminal.save('large.csv', Buffer.alloc(20 * 2 ** 20, 'a'));
    expect(await json(['import', large], { env: { ADMIN_TOKEN: 'wrong' } })).toMatchObject({
      exit: 1,
      error: { status: 401 },
    });
  });
});
