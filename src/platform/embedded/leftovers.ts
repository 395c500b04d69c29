import { existsSync, readdirSync, readFileSync, readlinkSync, realpathSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../errors/caught';
import { StartFailure } from '../errors/start-failure';
import { isListening } from './ports';

const POLL_MS = 25;
const PATIENCE_MS = 300_000;

export interface ServerTraces {
  directory: string;
  /** Matches the file name of the server's program, and of no other. */
  program: RegExp;
  pidFile: string;
  /** The line of the pid file that holds the port, counted from 0. */
  portLine?: number;
  /** Ends any of the server's processes at once, without harm to its data. */
  quitSignal: NodeJS.Signals;
}

/** Undefined if the process has ended, or may not be looked at, or the system has no /proc. */
function linkOf(pid: number, name: 'exe' | 'cwd'): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/${name}`).replace(/ \(deleted\)$/, '');
  } catch (error) {
    if (['ENOENT', 'EACCES', 'EPERM', 'ESRCH'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

function serverProcesses({ directory, program }: ServerTraces): number[] {
  const pids = existsSync('/proc') ? readdirSync('/proc').map(Number).filter(Number.isInteger) : [];
  const real = realpathSync(directory);
  return pids.filter(
    (pid) => linkOf(pid, 'cwd') === real && program.test(basename(linkOf(pid, 'exe') ?? '')),
  );
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') throw error;
  }
}

async function stopProcesses(traces: ServerTraces, mainPid: number): Promise<void> {
  let pids = serverProcesses(traces);
  if (pids.includes(mainPid)) signal(mainPid, 'SIGINT');
  else for (const pid of pids) signal(pid, traces.quitSignal);

  const deadline = performance.now() + PATIENCE_MS;
  while (pids.length > 0) {
    if (performance.now() > deadline)
      throw new StartFailure(`Process ${pids[0]} still uses ${traces.directory}.`);
    await delay(POLL_MS);
    pids = serverProcesses(traces);
  }
}

/**
 * Clears what an earlier server left: processes that outlived their watchdog, and its pid file. The caller holds
 * the data folder's lock. After a power cut the file may name any process or be garbled, so a process is
 * signalled only if it runs the server's program in the server's folder.
 */
export async function clearLeftovers(traces: ServerTraces): Promise<void> {
  const pidFile = join(traces.directory, traces.pidFile);
  const numbers = existsSync(pidFile) ? readFileSync(pidFile, 'utf8').split('\n').map(Number) : [];
  const [pid, port] = [numbers[0], traces.portLine === undefined ? NaN : numbers[traces.portLine]];
  await stopProcesses(traces, pid);

  // A process that cannot be looked at may be the server itself. The new one then judges the file.
  const mayStillServe = linkOf(pid, 'cwd') === undefined && (await isListening(port));
  if (!mayStillServe) rmSync(pidFile, { force: true });
}
