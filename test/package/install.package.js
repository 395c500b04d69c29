// Real installs, in a temporary folder, from the registry that npm is set up with.
const {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { version } = require('../../package.json');
const { geoPackage, square, wkbPolygon } = require('../boundaries/files');
const { blocksOf, useTerminal } = require('../cli/terminal');
const { eventually } = require('../support/eventually');
const { ROOT } = require('../support/program');

const PATIENCE_MS = 900_000;
const PAGES = ['/docs', '/me/', '/console/'];
jest.setTimeout(PATIENCE_MS);

const terminal = useTerminal();
const clone = terminal.path('a clone');
const times = (text, word) => text.split(word).length - 1;

// What npm needs to reach its registry, and none of Tocsin's settings.
const forNpm = Object.entries(process.env).filter(([name]) =>
  /^(HOME|npm_config_.*|.*_proxy|.*_CA_.*|SSL_.*)$/i.test(name),
);
Object.assign(terminal.environment, Object.fromEntries(forNpm), {
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  SCARF_ANALYTICS: 'false',
});

/** Linux only. */
function processesIn(folder) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readlinkSync(`/proc/${pid}/cwd`).startsWith(realpathSync(folder));
    } catch (error) {
      if (['ENOENT', 'EACCES', 'ESRCH'].includes(error.code)) return false;
      throw error;
    }
  });
}

async function expectPages({ url }) {
  for (const page of PAGES) {
    const response = await fetch(url + page);
    const assets = [
      ...(await response.text()).matchAll(/<(?:script|link)[^>]* (?:src|href)=["'](?!data:)([^"']+)/g),
    ];
    expect([page, response.status, assets.length > 0]).toEqual([page, 200, true]);
    for (const [, path] of assets)
      expect([path, (await fetch(new URL(path, response.url))).status]).toEqual([path, 200]);
  }
}

/** Resolves to a new project's folder. */
async function installedFrom(name, ...args) {
  const cwd = terminal.path(name);
  mkdirSync(cwd);
  terminal.save(join(name, 'package.json'), { name, private: true });
  await terminal.ok(['npm', 'install', ...args], { cwd });
  return cwd;
}

const binIn = (project) => join(project, 'node_modules/.bin/tocsin');

/** The phrase is only in languages/de.json. */
async function expectLanguages({ admin }) {
  const topic = 'https://example.org/frost';
  await admin.ok('POST', '/admin/topics', { name: topic, titles: { en: 'Frost' } });
  const { text } = await admin.ok('POST', '/producers/admin/preview?languageCode=de', {
    notification: { topic },
  });
  expect(text).toContain(require('../../languages/de.json').messages.issued);
}

/** This needs the worker thread, SQLite's WebAssembly and proj4, which are all loaded on first use. */
async function expectBoundaries({ admin }) {
  const rows = [[1, wkbPolygon(square(725_000, 4_372_000, 100))]];
  const file = await geoPackage({ fields: { system: ['EPSG', 25830, ''], rows } });
  const { areas, countries } = await admin.ok('POST', '/areas/convert', file);
  expect(countries).toEqual(['ES']);
  expect(areas[0].geometry.coordinates[0][0]).toEqual([
    expect.closeTo(-0.384451, 5),
    expect.closeTo(39.468191, 5),
  ]);
}

async function expectWorking(cwd) {
  expect(await terminal.ok([binIn(cwd), '--version'], { cwd })).toBe(`${version}\n`);
  expect(await terminal.ok([binIn(cwd), 'demo'], { cwd })).toContain('Velocidad del viento: 85 km/h');
  const server = await terminal.serve([binIn(cwd), 'serve'], { cwd });
  await expectPages(server);
  await expectLanguages(server);
  await expectBoundaries(server);
  expect((await server.interrupt()).code).toBe(0);
}

// The working tree as it stands, so that what is not yet committed is tested too.
beforeAll(async () => {
  const listed = await terminal.ok(['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const name of listed.split('\0')) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(clone, name));
  }
  const git = [
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.org',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const args of [['init'], ['add', '.'], ['commit', '--message=Everything']])
    await terminal.ok([...git, ...args], { cwd: clone });
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

describe('a fresh clone', () => {
  test('`npm start` installs and builds once, and Ctrl-C leaves no process behind', async () => {
    const server = await terminal.serve(['npm', 'start'], { cwd: clone, patienceMs: PATIENCE_MS });
    expect([times(server.stderr, 'Installing'), times(server.stderr, 'Building')]).toEqual([1, 1]);
    await expectPages(server);
    expect(processesIn(join(clone, '.tocsin'))).not.toEqual([]);
    await server.interrupt();
    await eventually(() => expect(processesIn(clone)).toEqual([]) ?? true);
  });

  test('`npm ci` builds once, and `npm start` then neither installs nor builds', async () => {
    rmSync(join(clone, 'dist'), { recursive: true });
    const { code, stderr } = await terminal.run(['npm', 'ci'], { cwd: clone });
    expect([code, times(stderr, 'Installing'), times(stderr, 'Building')]).toEqual([0, 0, 1]);
    expect(await terminal.ok(['npx', '--no', '--', 'tocsin', '--version'], { cwd: clone })).toBe(
      `${version}\n`,
    );

    await terminal.ok(['npm', 'prune', '--omit=dev'], { cwd: clone });
    const server = await terminal.serve(['npm', 'start'], { cwd: clone });
    expect((await server.interrupt()).stderr).not.toMatch(/Installing|Building/);
    expect(await terminal.ok(['git', 'status', '--porcelain'], { cwd: clone })).toBe('');
  });
});

describe('the archive, installed without scripts', () => {
  let cwd;
  let packed;

  beforeAll(async () => {
    [packed] = JSON.parse(await terminal.ok(['npm', 'pack', '--json'], { cwd: clone }));
    cwd = await installedFrom('from-archive', '--ignore-scripts', join(clone, packed.filename));
  });

  test('holds no source, test or secret', () => {
    const paths = packed.files.map(({ path }) => path);
    expect(paths).toEqual(expect.arrayContaining(['LICENSE', '.env.example', 'docs/cli.md']));
    expect(paths.filter((path) => /^(src|test|\.tocsin)\/|^\.env$|\.map$/.test(path))).toEqual([]);
  });

  test('runs the demo, serves its pages, and has its languages and boundary readers', () =>
    expectWorking(cwd));

  test('gives the client to require and import, with types that need no other package', async () => {
    const names = 'console.log(typeof TocsinClient, typeof TocsinError, typeof sign)';
    terminal.save(
      'from-archive/a.cjs',
      `const { TocsinClient, TocsinError, sign } = require('tocsin/client'); ${names}`,
    );
    terminal.save(
      'from-archive/a.mjs',
      `import { TocsinClient, TocsinError, sign } from 'tocsin/client'; ${names}`,
    );
    for (const file of ['a.cjs', 'a.mjs'])
      expect(await terminal.ok([process.execPath, file], { cwd })).toBe('function function function\n');

    const [example] = blocksOf('docs/client.md', 'Node and TypeScript');
    terminal.save(
      'from-archive/good.mts',
      `declare const process: { env: Record<string, string> };\n${example}`,
    );
    terminal.save(
      'from-archive/bad.cts',
      `import type { Notification } from 'tocsin/client';\nconst bad: Notification = { messageType: 'a' };`,
    );
    const tsc = [
      process.execPath,
      require.resolve('typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
    ];
    const { stdout } = await terminal.run([...tsc, 'good.mts', 'bad.cts'], { cwd });
    expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^bad\.cts.*'topic' is missing/)]);
  });

  test('restores a stopped Tocsin from its backup, and from a plain copy', async () => {
    const inFolder = (DATA_DIR) => ({ cwd, env: { DATA_DIR } });
    const first = await terminal.serve([binIn(cwd), 'serve'], inFolder('first'));
    await first.admin.ok('POST', '/admin/producers', { id: 'kept' });
    await first.interrupt();

    await terminal.ok(['cp', '-a', 'first', 'copy'], { cwd });
    await terminal.ok([binIn(cwd), 'restore', 'copy'], inFolder('second'));
    await terminal.ok([binIn(cwd), 'migrate'], inFolder('second'));
    await terminal.ok([binIn(cwd), 'backup', 'backup'], inFolder('second'));
    await terminal.ok(['sh', '-ec', 'tar czf backup.tgz backup; rm -r backup; tar xzf backup.tgz'], { cwd });
    await terminal.ok([binIn(cwd), 'restore', 'backup'], inFolder('third'));
    const third = await terminal.serve([binIn(cwd), 'serve'], inFolder('third'));
    expect(await third.admin.read('/admin/producers')).toMatchObject([{ id: 'kept' }]);
    await third.interrupt();
  });
});

test('an install from a git URL builds itself, runs the demo and serves its pages', async () => {
  // Apart from the clone, to keep spaces out of the URL.
  const bare = mkdtempSync(join(tmpdir(), 'tocsin-git-'));
  try {
    await terminal.ok(['git', 'clone', '--bare', clone, bare]);
    await expectWorking(await installedFrom('from-git', `git+${pathToFileURL(bare)}`));
  } finally {
    rmSync(bare, { recursive: true });
  }
});
