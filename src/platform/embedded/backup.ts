import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { APP_SECRET_FILE, CLUSTER } from '../config/data-files';
import { messageOf } from '../errors/caught';
import { StartFailure } from '../errors/start-failure';
import { copyCluster, copyLiveCluster, copyPrivately } from './cluster-copy';
import { DataFolder, FolderLocked } from './data-folder';
import { PASSWORD, runningPostgresUrl, startPostgres } from './postgres';

// A backup is a data folder whose PostgreSQL was shut down cleanly.

const SECRETS = [PASSWORD, 'admin-token', APP_SECRET_FILE];

function holdsDatabase(path: string): boolean {
  return existsSync(join(path, CLUSTER, 'PG_VERSION')) && existsSync(join(path, PASSWORD));
}

async function copySecrets(from: string, to: string): Promise<void> {
  for (const name of SECRETS) {
    if (existsSync(join(from, name))) await copyPrivately(join(from, name), join(to, name));
  }
}

async function holding<T>(folder: DataFolder, work: (folder: DataFolder) => Promise<T>): Promise<T> {
  return work(folder).finally(() => folder.close());
}

/** Finishes any recovery, and proves that the copy opens. */
async function startAndStop(folder: DataFolder): Promise<void> {
  await (await startPostgres(folder)).stop();
}

/** Uses the PostgreSQL of a running Tocsin, or else starts it for the while. */
async function withPostgres(dataDir: string, work: (url: string) => Promise<void>): Promise<void> {
  const folder = await DataFolder.open(dataDir).catch((error: unknown) => {
    if (error instanceof FolderLocked) return undefined;
    throw error;
  });
  if (!folder) return work(runningPostgresUrl(dataDir));
  await holding(folder, async () => {
    const postgres = await startPostgres(folder);
    await work(postgres.url).finally(() => postgres.stop());
  });
}

/** `target` appears only once it is whole, so a folder of that name can always be trusted. */
export async function backUp(dataDir: string, target: string): Promise<void> {
  if (!holdsDatabase(dataDir))
    throw new StartFailure(
      `There is no database in ${dataDir}. Run this where Tocsin runs, or set DATA_DIR.`,
    );
  if (existsSync(target)) throw new StartFailure(`${target} exists already. Name a new folder.`);
  if (target.startsWith(dataDir + sep)) throw new StartFailure(`A backup must be outside ${dataDir}.`);

  mkdirSync(dirname(target), { recursive: true });
  const unfinished = mkdtempSync(`${target}.unfinished-`);
  try {
    await copySecrets(dataDir, unfinished);
    await withPostgres(dataDir, (url) =>
      copyLiveCluster(url, join(dataDir, CLUSTER), join(unfinished, CLUSTER)),
    );
    await holding(await DataFolder.open(unfinished), startAndStop);
    renameSync(unfinished, target);
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
}

/** Never overwrites a database, and only reads the backup. */
export async function restoreBackup(source: string, dataDir: string): Promise<void> {
  if (!holdsDatabase(source)) throw new StartFailure(`${source} is not a backup of Tocsin.`);
  if (existsSync(join(source, CLUSTER, 'postmaster.pid'))) {
    throw new StartFailure(
      `${source} is in use, or was copied while in use, and so may be torn. Make backups with "tocsin backup".`,
    );
  }
  if (dataDir.startsWith(source + sep)) throw new StartFailure(`DATA_DIR must be outside ${source}.`);

  await holding(await DataFolder.open(dataDir), async (folder) => {
    const parts = [CLUSTER, ...SECRETS].map((name) => join(dataDir, name));
    if (parts.some((part) => existsSync(part)))
      throw new StartFailure(
        `${dataDir} holds data already. Move it aside, or set DATA_DIR to a new folder.`,
      );
    const unfinished = join(dataDir, `${CLUSTER}.new`);
    rmSync(unfinished, { recursive: true, force: true });
    try {
      await copyCluster(join(source, CLUSTER), unfinished);
      await copySecrets(source, dataDir);
      renameSync(unfinished, join(dataDir, CLUSTER));
      await startAndStop(folder);
    } catch (error) {
      for (const part of [unfinished, ...parts]) rmSync(part, { recursive: true, force: true });
      throw new StartFailure(`Nothing was restored. ${messageOf(error)}`);
    }
  });
}
