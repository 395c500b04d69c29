import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect, createServer, Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomSecret } from '../config/keyring';
import { codeOf, messageOf } from '../errors/caught';
import { StartFailure } from '../errors/start-failure';

function answers(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => {
      socket.destroy();
      resolve(true);
    }).on('error', () => resolve(false));
  });
}

function lockAddress(path: string): string {
  const name = `tocsin-${createHash('sha256').update(realpathSync(path)).digest('hex').slice(0, 24)}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  return process.platform === 'linux' ? `\0${name}` : join(tmpdir(), name);
}

/** The lock is a listening socket, which the kernel frees however the process ends. */
async function lock(path: string): Promise<Server> {
  const address = lockAddress(path);
  const isFile = process.platform !== 'linux' && process.platform !== 'win32';
  if (isFile && !(await answers(address))) rmSync(address, { force: true });
  const server = createServer((socket) => socket.destroy()).listen(address);
  await once(server, 'listening');
  return server.unref();
}

export class FolderLocked extends StartFailure {}

/** DATA_DIR, held by one process at a time. */
export class DataFolder {
  private constructor(
    readonly path: string,
    private readonly holder: Server,
  ) {}

  static async open(path: string): Promise<DataFolder> {
    try {
      mkdirSync(path, { recursive: true, mode: 0o700 });
      accessSync(path, constants.W_OK);
      return new DataFolder(path, await lock(path));
    } catch (error) {
      throw codeOf(error) === 'EADDRINUSE'
        ? new FolderLocked(
            `The data folder ${path} is locked by another running Tocsin. Stop it, or set DATA_DIR.`,
          )
        : new StartFailure(`DATA_DIR ${path} cannot be used: ${messageOf(error)}.`);
    }
  }

  static isInUse(path: string): Promise<boolean> {
    return answers(lockAddress(path));
  }

  /** Reads a secret, generating it the first time. */
  secret(name: string): string {
    const file = join(this.path, name);
    if (!existsSync(file)) {
      writeFileSync(`${file}.new`, `${randomSecret()}\n`, { mode: 0o600, flush: true });
      renameSync(`${file}.new`, file);
    }
    const secret = readFileSync(file, 'utf8').trim();
    if (!secret) throw new StartFailure(`${file} is empty. Restore it from a backup.`);
    return secret;
  }

  close(): void {
    this.holder.close();
  }
}
