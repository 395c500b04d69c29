// A process of its own between Tocsin and a private server. The kernel closes its standard input when
// Tocsin ends, even by kill -9, and it then stops the server. It keeps the server's log, and since that may be
// on a full disk, tells Tocsin directly: on standard output that the server is ready, and on standard error
// its last words.
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { ServerLog } from './server-log';

export interface ServerCommand {
  command: string;
  args: string[];
  cwd: string;
  uid?: number;
  gid?: number;
  stopSignal: NodeJS.Signals;
  logFile: string;
  readyLine: string;
  /** A temporary folder that goes with the server. */
  scratch?: string;
}

const LAST_WORDS_CHARACTERS = 2000;
/** The children of a server that was killed may keep its output open. */
const PATIENCE_WITH_OUTPUT_MS = 1000;

const { command, args, cwd, uid, gid, stopSignal, logFile, readyLine, scratch } = JSON.parse(
  process.argv[2],
) as ServerCommand;
const server = spawn(command, args, { cwd, uid, gid, stdio: ['ignore', 'pipe', 'pipe'] });
const log = new ServerLog(logFile);
let lastWords = '';
let isReady = false;

function hear(text: string): void {
  log.add(text);
  if (!isReady && (lastWords + text).includes(readyLine)) {
    isReady = true;
    process.stdout.write('ready\n');
  }
  lastWords = (lastWords + text).slice(-LAST_WORDS_CHARACTERS);
}

function finish(code: number): void {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
  process.stderr.write(lastWords, () => process.exit(code));
}

for (const output of [server.stdout, server.stderr]) output.setEncoding('utf8').on('data', hear);
server.on('error', (error) => hear(`${error.message}\n`));
server.on('exit', (code, signal) => {
  if (signal) hear(`The server was ended by ${signal}.\n`);
  setTimeout(() => finish(code ?? 1), PATIENCE_WITH_OUTPUT_MS);
});
server.on('close', (code) => finish(code ?? 1));

// A broken pipe means the same as a closed input: Tocsin has ended.
const stop = (): boolean => server.kill(stopSignal);
process.stdin.on('close', stop).resume();
for (const pipe of [process.stdout, process.stderr]) pipe.on('error', stop);

// A service manager signals every process at once. Tocsin needs its database until it has drained.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
