import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomSecret } from '../config/keyring';
import { clearLeftovers } from './leftovers';
import { freeLoopbackPort } from './ports';
import { PrivateServer, startPrivateServer } from './private-server';

export function hasRedisServer(): boolean {
  return spawnSync('redis-server', ['--version']).status === 0;
}

export interface RedisOptions {
  /** A temporary folder by default. Nothing in it needs to survive. */
  directory?: string;
  port?: number;
  password?: string;
}

export async function startRedis(options: RedisOptions = {}): Promise<PrivateServer> {
  const directory = options.directory ?? mkdtempSync(join(tmpdir(), 'tocsin-redis-'));
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  // Some systems install the server as a link to redis-check-rdb, or to Valkey.
  const program = /^(redis|valkey)-(server|check-rdb)$/;
  await clearLeftovers({ directory, program, pidFile: 'redis.pid', quitSignal: 'SIGKILL' });
  // Nothing stored is needed, and a torn dump would keep it from starting.
  rmSync(join(directory, 'dump.rdb'), { force: true });

  const { port = await freeLoopbackPort(), password = randomSecret() } = options;
  // A file, because every user of the machine can read a command line.
  const lines = ['bind 127.0.0.1', `port ${port}`, `requirepass ${password}`, 'save ""', 'pidfile redis.pid'];
  writeFileSync(join(directory, 'redis.conf'), `${lines.join('\n')}\n`, { mode: 0o600 });
  return startPrivateServer({
    name: 'Redis',
    url: `redis://:${password}@127.0.0.1:${port}`,
    command: 'redis-server',
    args: ['redis.conf'],
    cwd: directory,
    stopSignal: 'SIGTERM',
    scratch: options.directory ? undefined : directory,
    logFile: join(directory, 'redis.log'),
    readyLine: 'Ready to accept connections',
  });
}

/** Starts the server that was at `url` again. */
export function restartRedis(url: string, directory?: string): Promise<PrivateServer> {
  const { port, password } = new URL(url);
  return startRedis({ directory, port: Number(port), password });
}
