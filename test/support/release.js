const { execFileSync } = require('node:child_process');
const { mkdtempSync, readFileSync, rmSync, symlinkSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const { ROOT } = require('./program');

const RELEASED_COMMIT = '28b60890df82fd7263e9c2ddf709e2e59445b75a';

function build(root) {
  const run = (command, args, cwd = root) => execFileSync(command, args, { cwd, stdio: ['ignore', 2, 2] });
  run('git', ['archive', '--output', join(root, 'source.tar'), RELEASED_COMMIT], ROOT);
  run('tar', ['-xf', 'source.tar']);
  const [then, now] = [root, ROOT].map((folder) => readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  if (then === now) symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  else run('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error']);
  run('npm', ['run', '--silent', 'build']);
}

/** Calls `work` with a folder that holds the released commit, built from git history. RELEASE_DIR names one that is built already. */
async function withRelease(work) {
  if (process.env.RELEASE_DIR) return work(resolve(process.env.RELEASE_DIR));
  const root = mkdtempSync(join(tmpdir(), 'tocsin-release-'));
  try {
    build(root);
    return await work(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}

module.exports = { withRelease };
