const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readdirSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');

/** A built script, run away from the checkout so that no .env there reaches it. */
class Program {
  output = '';

  constructor(script, environment, { args = [], cwd = tmpdir(), root = ROOT } = {}) {
    this.child = spawn(process.execPath, [join(root, script), ...args], {
      cwd,
      env: { PATH: process.env.PATH, ...environment },
    });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    /** Resolves to the exit code, or to the signal that ended it. */
    this.ended = once(this.child, 'close').then(([code, signal]) => (this.result = code ?? signal));
  }

  /** The structured log so far. */
  get logs() {
    const lines = this.output.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

function builtFiles() {
  const folder = join(ROOT, 'dist/src');
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  return names.map((name) => join(folder, name));
}

module.exports = { builtFiles, Program, ROOT };
