import { spawnSync } from 'node:child_process';
import {
  chownSync,
  existsSync,
  lchownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { CLUSTER } from '../config/data-files';
import { StartFailure } from '../errors/start-failure';
import { DataFolder } from './data-folder';
import { clearLeftovers } from './leftovers';
import { freeLoopbackPort } from './ports';
import { Account, postgresBinaries } from './postgres-binaries';
import { PrivateServer, startPrivateServer } from './private-server';

/** Stored clusters open only under this major version. Moving it needs an upgrade path. */
const MAJOR_VERSION = '18';
/** Of postmaster.pid, counted from 0. */
const PORT_LINE = 3;
const NOBODY: Account = { uid: 65534, gid: 65534 };

/** Names within the data folder. */
export const PASSWORD = 'postgres-password';

/** PostgreSQL refuses to run as root, so root lends it the cluster's owner, or else `nobody`. */
function serverAccount(cluster: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  if (!existsSync(cluster)) return NOBODY;
  const { uid, gid } = statSync(cluster);
  if (uid !== 0) return { uid, gid };
  // Root has restored a backup.
  for (const name of [...readdirSync(cluster, { recursive: true, encoding: 'utf8' }), '.']) {
    lchownSync(join(cluster, name), NOBODY.uid, NOBODY.gid);
  }
  return NOBODY;
}

/**
 * How the server names its working directory. The lent account may not pass through a private parent such
 * as /root, but it inherits the directory itself, and /proc/self/cwd leads there without the parents.
 */
function ownDirectory(directory: string, account?: Account): string {
  return account && process.platform === 'linux' ? '/proc/self/cwd' : directory;
}

function createCluster(cluster: string, bin: string, password: string, account?: Account): void {
  // Built aside and renamed, so that an interrupted first start leaves no half-made cluster.
  const workshop = `${cluster}.new`;
  rmSync(workshop, { recursive: true, force: true });
  const unfinished = join(workshop, 'cluster');
  mkdirSync(unfinished, { recursive: true, mode: 0o700 });
  writeFileSync(join(workshop, 'password'), password, { mode: 0o600 });
  for (const name of ['.', 'cluster', 'password']) {
    if (account) chownSync(join(workshop, name), account.uid, account.gid);
  }

  const options = ['--username=tocsin', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'];
  const { status, stderr, error } = spawnSync(
    join(bin, 'initdb'),
    [`--pgdata=${ownDirectory(unfinished, account)}`, '--pwfile=../password', ...options],
    { cwd: unfinished, encoding: 'utf8', env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...account },
  );
  if (status !== 0) {
    const cause = error?.message ?? stderr.trim().replaceAll('\n', ' ');
    throw new StartFailure(`The embedded PostgreSQL could not be set up: ${cause}`);
  }
  renameSync(unfinished, cluster);
  rmSync(workshop, { recursive: true });
}

export function assertMajorVersion(cluster: string): void {
  const stored = readFileSync(join(cluster, 'PG_VERSION'), 'utf8').trim();
  if (stored !== MAJOR_VERSION) {
    throw new StartFailure(
      `${cluster} holds PostgreSQL ${stored} data, but this release embeds ${MAJOR_VERSION}.`,
    );
  }
}

function urlOf(password: string, port: number): string {
  return `postgres://tocsin:${password}@127.0.0.1:${port}/postgres`;
}

/** Where the server that another process started on this data folder listens. */
export function runningPostgresUrl(dataDir: string): string {
  const pidFile = join(dataDir, CLUSTER, 'postmaster.pid');
  const port = existsSync(pidFile) && Number(readFileSync(pidFile, 'utf8').split('\n')[PORT_LINE]);
  if (!port) throw new StartFailure(`The Tocsin in ${dataDir} is starting or stopping. Try again shortly.`);
  return urlOf(readFileSync(join(dataDir, PASSWORD), 'utf8').trim(), port);
}

/** An eighth of the memory. It is taken only as the data grows into it. */
export function cacheMegabytes(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(Math.max(Math.round(bytes / 8 / 2 ** 20), 128), 2048);
}

export async function startPostgres(
  folder: DataFolder,
  tuning: string[] = [],
  givenPort?: number,
): Promise<PrivateServer> {
  const cluster = join(folder.path, CLUSTER);
  const password = folder.secret(PASSWORD);
  const account = serverAccount(cluster);
  const { bin, scratch } = postgresBinaries(account);
  try {
    if (!existsSync(cluster)) createCluster(cluster, bin, password, account);
    assertMajorVersion(cluster);
    await clearLeftovers({
      directory: cluster,
      program: /^postgres$/,
      pidFile: 'postmaster.pid',
      portLine: PORT_LINE,
      quitSignal: 'SIGQUIT',
    });
  } catch (error) {
    if (scratch) rmSync(scratch, { recursive: true });
    throw error;
  }

  const port = givenPort ?? (await freeLoopbackPort());
  const parameters = [
    'listen_addresses=127.0.0.1',
    `port=${port}`,
    'unix_socket_directories=',
    `shared_buffers=${cacheMegabytes()}MB`,
    'random_page_cost=1.1',
    // Error details and statements would copy people's addresses into the log.
    'log_error_verbosity=terse',
    'log_min_error_statement=panic',
    'log_checkpoints=off',
    ...tuning,
  ];
  return startPrivateServer({
    name: 'PostgreSQL',
    url: urlOf(password, port),
    command: join(bin, 'postgres'),
    args: ['-D', ownDirectory(cluster, account), ...parameters.flatMap((parameter) => ['-c', parameter])],
    cwd: cluster,
    ...account,
    stopSignal: 'SIGINT',
    scratch,
    logFile: join(folder.path, 'postgres.log'),
    readyLine: 'ready to accept connections',
  });
}

/** Starts the server that was at `url` again. It never makes a new database in place of one that has gone. */
export async function restartPostgres(folder: DataFolder, url: string): Promise<PrivateServer> {
  for (const path of [CLUSTER, PASSWORD].map((name) => join(folder.path, name))) {
    if (!existsSync(path))
      throw new StartFailure(`The private PostgreSQL cannot start, since ${path} has gone.`);
  }
  return startPostgres(folder, [], Number(new URL(url).port));
}
