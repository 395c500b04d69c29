// Installs and builds whatever is missing or stale. It runs before node_modules exists, so it uses only Node.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tocsin needs Node 20.19 or later; this is ${process.versions.node}.`);
  process.exit(1);
}
process.chdir(join(__dirname, '..'));

function filesOf(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesOf(join(path, name)));
}

function digestOf(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesOf)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

function npm(args) {
  const cli = process.env.npm_execpath;
  const [command, ...leading] = cli ? [process.execPath, cli] : ['npm'];
  // Standard output is left to the npm that called this, which may be printing JSON.
  const { status, error } = spawnSync(command, [...leading, ...args], { stdio: ['ignore', 2, 2] });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const INSTALL = {
  inputs: ['package-lock.json'],
  stamp: 'node_modules/.installed-from',
  notice: 'Installing dependencies…',
  // Without scripts, or `prepare` would call this again. The last two undo what an outer npm hands down.
  args: [
    'ci',
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--loglevel=error',
    '--global=false',
    '--dry-run=false',
  ],
};
const BUILD = {
  inputs: ['src', 'web', 'migrations', 'tsconfig.json', 'nest-cli.json', 'package-lock.json'],
  stamp: 'dist/.built-from',
  notice: 'Building…',
  args: ['run', '--silent', 'build'],
};

function isCurrent({ inputs, stamp }) {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === digestOf(inputs);
}

function run({ inputs, stamp, notice, args }) {
  const digest = digestOf(inputs);
  console.error(notice);
  npm(args);
  writeFileSync(stamp, digest);
}

// npm rewrites its hidden lock file after every install, so a newer one means that the tree is current.
function installedByHand() {
  const record = 'node_modules/.package-lock.json';
  const slackMs = 1000;
  return existsSync(record) && statSync(record).mtimeMs + slackMs >= statSync('package-lock.json').mtimeMs;
}

const isBuilt = isCurrent(BUILD);
// A current build runs without the development tools, so `npm prune --omit=dev` is not undone.
const needsTools = !isBuilt || !['prepare', 'prestart', 'predemo'].includes(process.env.npm_lifecycle_event);
const lacksTools = needsTools && !existsSync('node_modules/@nestjs/cli');
if (lacksTools || !(installedByHand() || isCurrent(INSTALL))) run(INSTALL);
if (!isBuilt) run(BUILD);
