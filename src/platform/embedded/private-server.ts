import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { StartFailure } from '../errors/start-failure';
import type { ServerCommand } from './watchdog';

// Crash recovery of a large database takes a while.
const PATIENCE_MS = 300_000;

export interface PrivateServer {
  url: string;
  /** Resolves to the server's last words when it has ended, asked to or not. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

export interface ServerPlan extends ServerCommand {
  name: string;
  url: string;
}

/** The cause is often followed by a few lines about shutting down. */
function gistOf(output: string): string {
  const lines = output.trim().split('\n');
  const cause = lines.slice(-8, -2).findLast((line) => /PANIC|FATAL/.test(line));
  return [...(cause ? [cause] : []), ...lines.slice(-2)].join(' ');
}

export async function startPrivateServer({ name, url, ...command }: ServerPlan): Promise<PrivateServer> {
  // Detached, so that Ctrl-C reaches Tocsin alone and it can finish its work first.
  const watchdog = spawn(process.execPath, [join(__dirname, 'watchdog.js'), JSON.stringify(command)], {
    detached: true,
    windowsHide: true,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C' },
  });
  let lastWords = '';
  watchdog.stderr.setEncoding('utf8').on('data', (text: string) => (lastWords += text));
  const ended = once(watchdog, 'close').then(() => gistOf(lastWords));
  const stop = async (): Promise<void> => {
    watchdog.stdin.destroy();
    await ended;
  };

  const failure = await Promise.race([
    once(watchdog.stdout, 'data').then(() => undefined),
    ended.then((words) => `did not start: ${words}`),
    delay(PATIENCE_MS, `did not become ready; see ${command.logFile}.`, { ref: false }),
  ]);
  if (!failure) return { url, ended, stop };
  watchdog.stdin.destroy();
  throw new StartFailure(`The private ${name} ${failure}`);
}
