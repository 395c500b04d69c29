const { mkdirSync, rmSync } = require('node:fs');
require('reflect-metadata');
const { Setup } = require('../../dist/src/check/setup');
const { parseEnvFile } = require('../../dist/src/platform/config/env-file');
const { loadEnvironment } = require('../../dist/src/platform/config/environment');
const { settingNames } = require('../../dist/src/platform/config/setting-names');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { bearer, Client } = require('../support/client');
const { createDatabase, query } = require('../support/databases');
const { eventually } = require('../support/eventually');
const { TOCSIN, useTerminal } = require('./terminal');

const terminal = useTerminal();

/** What a command in the terminal's folder reads from this `.env`. */
function load(content) {
  terminal.save('.env', content);
  const before = process.cwd();
  process.chdir(terminal.folder);
  try {
    return loadEnvironment();
  } finally {
    process.chdir(before);
  }
}

describe('.env', () => {
  const CLEAN = 'SMTP_USER=Jiří\nSMTP_PASSWORD="p#w"\n';

  test.each([
    ['a line of one space', `SMTP_USER=Jiří\n \nSMTP_PASSWORD="p#w"`],
    ['an indented comment', `  # the relay\nSMTP_USER=Jiří # ours\n\t#\nSMTP_PASSWORD='p#w'#its\n`],
    ['tabs and no-break spaces', '\tSMTP_USER\t=\tJiří\n\u00a0SMTP_PASSWORD =\t"p#w"\t\n'],
    ['export', 'export SMTP_USER=Jiří\nexport  SMTP_PASSWORD="p#w"\n'],
    ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    [
      'UTF-16 added to UTF-8',
      Buffer.concat([Buffer.from('SMTP_USER=Jiří\n'), Buffer.from('SMTP_PASSWORD="p#w"\r\n', 'utf16le')]),
    ],
  ])('is read with %s', (_, content) => {
    expect(load(content)).toMatchObject({
      environment: { SMTP_USER: 'Jiří', SMTP_PASSWORD: 'p#w' },
      warnings: [],
    });
  });

  test('may hold a value of several lines, and the lines after it are counted rightly', () => {
    expect(parseEnvFile('A="one\ntwo"\nthree\nB=\n')).toEqual({
      assignments: [
        { name: 'A', value: 'one\ntwo' },
        { name: 'B', value: '' },
      ],
      strayLines: [3],
    });
  });

  test.each([
    ['SMPT_URL=hunter2', /^SMPT_URL .* Did you mean SMTP_URL\?$/, false],
    ['smtp_pass=hunter2', /Did you mean SMTP_PASSWORD\?$/, false],
    ['GARDEN_GNOME=hunter2', /not a setting of Tocsin. .env.example lists/, false],
    ['\nSMTP_PASSWORD: hunter2', /^Line 2 of .env is not NAME=value/, false],
    ['SMTP_PASSWORD=“hunter2”', /quotation marks of SMTP_PASSWORD/, false],
    ['SMTP_PASSWORD="hunter2', /quotation marks of SMTP_PASSWORD/, false],
    ['ORGANISATION_NAME=Ward#hunter2', /cut short by #/, false],
    ['ADMIN_TOKEN=a-token-that-is-long-enough#hunter2', /^ADMIN_TOKEN in .env is cut short by #/, true],
    ['APP_SECRET=#hunter2', /cut short by #/, true],
    ['SMTP_FALLBACK_PASSWORD=k#hunter2', /cut short by #/, true],
    ["TWILIO_AUTH_TOKEN='k'hunter2'", /cut short by its closing quote/, true],
    ['SMTP_URL=smtp://me:25#hunter2@mail.example.org', /^SMTP_URL in .env is cut short/, true],
  ])('with %j is warned of, without the value', (content, text, isWeakSecret) => {
    const { warnings } = load(content);
    expect(warnings.map((one) => [one.text, one.isWeakSecret ?? false])).toEqual([
      [expect.stringMatching(text), isWeakSecret],
    ]);
    expect(warnings[0].text).not.toContain('hunter2');
  });

  test("may hold a comment in place of a value, a quoted sender's name, and compose.yaml's password", () => {
    const content =
      'ADMIN_TOKEN= # generated\nMAIL_FROM=„Obec“ <obec@example.org>\nPOSTGRES_PASSWORD=x\nno_proxy=*';
    expect(load(content).warnings).toEqual([]);
  });

  test('knows every name that is read', () => {
    require('../../dist/src/app.module');
    const read = new Set();
    // With every one set, also those are read that only make sense beside another.
    const valueOf = (name) => (/^SMTP.*_URL$/.test(name) ? 'smtp://127.0.0.1' : 'x');
    new Setup(new Proxy({}, { get: (_, name) => read.add(name) && valueOf(name) }));
    expect([...read]).toContain('SMTP_FALLBACK_OAUTH_SCOPE');
    const known = settingNames();
    expect([...read].filter((name) => !known.has(name))).toEqual([]);
  });

  test("does not part an installation from data that was stored while Node's parser missed a line", () => {
    const storage = { DATA_DIR: 'elsewhere', DATABASE_URL: 'postgres://127.0.0.1/x', APP_SECRET: 'late' };
    const lines = Object.entries(storage).map(([name, value]) => `${name}=${value}\n`);
    const indented = lines.map((line) => `\t${line}`).join('');
    expect(load(indented)).toMatchObject({ environment: storage, warnings: [] });

    mkdirSync(terminal.path('.tocsin/postgres'), { recursive: true });
    terminal.save('.tocsin/app-secret', 'generated');
    const [missed, heeded] = [load(indented), load(lines.join(''))];
    rmSync(terminal.path('.tocsin'), { recursive: true });
    expect(heeded).toMatchObject({ environment: storage, warnings: [] });
    // A Node that misses no line has not done so before, either.
    const misses = !('PORT' in require('node:util').parseEnv('\tPORT=1'));
    const ignored = Object.keys(storage).filter((name) => missed.environment[name] === undefined);
    expect(ignored).toEqual(misses ? Object.keys(storage) : []);
    expect(missed.warnings.map(({ setting }) => setting)).toEqual(ignored);
  });
});

describe('a cut or short secret', () => {
  const CUT = ' \nADMIN_TOKEN=k#9Vq2-hunter2-long-enough\n';

  test('stops a new installation, as check foretells', async () => {
    const DATABASE_URL = await createDatabase();
    await query(DATABASE_URL, 'DELETE FROM installation');
    terminal.save('.env', CUT);
    const env = { DATABASE_URL, APP_SECRET: 'short', REDIS_URL: 'none' };
    const [migrated, checked] = await Promise.all([
      terminal.tocsin(['migrate'], { env }),
      terminal.tocsin(['check'], { env }),
    ]);

    const refusal = /new installation does not start .* Correct ADMIN_TOKEN and APP_SECRET\./;
    for (const { code, stdout, stderr } of [migrated, checked]) {
      expect(code).toBe(1);
      expect(stdout + stderr).toMatch(/ADMIN_TOKEN in .env is cut short[^]*APP_SECRET has fewer than 16/);
      expect(stdout + stderr).toMatch(refusal);
      expect(stdout + stderr).not.toContain('hunter2');
    }
    expect(await query(DATABASE_URL, 'SELECT FROM installation')).toEqual([]);
  });

  test('keeps its value in an installation that is in use, for the server and its commands', async () => {
    const [DATABASE_URL, PORT] = [await createDatabase(), await freeLoopbackPort()];
    terminal.save('.env', `${CUT}APP_SECRET=the-app-secret-of-the-tests#lost\nREDIS_URL=none\nPROT=1\n`);
    const server = terminal.start([process.execPath, TOCSIN, 'serve'], { env: { DATABASE_URL, PORT } });
    await eventually(() => server.stdout.includes('Tocsin is ready') || server.code !== undefined, 120_000);

    expect(server.stderr).toMatch(
      /ADMIN_TOKEN in .env is cut[^]*APP_SECRET in .env is cut[^]*Did you mean PORT/,
    );
    const admin = new Client(`http://127.0.0.1:${PORT}`, bearer('k'));
    expect((await admin.get('/admin/producers')).status).toBe(200);
    const { code, stderr } = await terminal.tocsin(['producer', 'create', 'mast', '--topic', '*'], {
      env: { PORT },
    });
    expect([code, /ADMIN_TOKEN in .env is cut/.test(stderr), /APP_SECRET/.test(stderr)]).toEqual([
      0,
      true,
      false,
    ]);
  });
});
