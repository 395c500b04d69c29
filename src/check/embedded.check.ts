import { accessSync, constants, existsSync, readFileSync, statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { APP_SECRET_FILE, CLUSTER } from '../platform/config/data-files';
import type { Settings } from '../platform/config/settings';
import { assertFitForNewInstallation } from '../platform/config/weak-secrets';
import { DataFolder } from '../platform/embedded/data-folder';
import { assertMajorVersion, PASSWORD, runningPostgresUrl } from '../platform/embedded/postgres';
import { platformPackage } from '../platform/embedded/postgres-binaries';
import { codeOf } from '../platform/errors/caught';
import { StartFailure } from '../platform/errors/start-failure';

const LITTLE_ROOM_MB = 500;

export interface EmbeddedState {
  warnings: string[];
  /** How to log in, if a Tocsin has it open. */
  running?: Pick<Settings, 'databaseUrl' | 'appSecret'>;
}

function nearestFolder(path: string): string {
  return existsSync(path) ? path : nearestFolder(dirname(path));
}

function assertWritable(folder: string): void {
  try {
    accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw new StartFailure(
      `This user cannot write to ${folder} (${codeOf(error)}). Run this as the user who runs Tocsin, or set DATA_DIR.`,
    );
  }
}

function secretIn(dataDir: string, name: string): string {
  const file = join(dataDir, name);
  const secret = existsSync(file) && readFileSync(file, 'utf8').trim();
  if (!secret) throw new StartFailure(`${file} is missing or empty. Restore it from a backup.`);
  return secret;
}

/** Only looks: taking the folder's lock, or starting its server, could get in the way of a Tocsin that starts. */
export async function inspectEmbedded(settings: Settings): Promise<EmbeddedState> {
  const { dataDir, appSecret: givenSecret } = settings;
  platformPackage();
  const folder = nearestFolder(dataDir);
  assertWritable(folder);
  const { bavail, bsize } = statfsSync(folder);
  const freeMb = Math.floor((bavail * bsize) / 2 ** 20);
  const warnings =
    freeMb < LITTLE_ROOM_MB ? [`Only ${freeMb} MB are free on the disk of DATA_DIR. Make room.`] : [];

  const cluster = join(dataDir, CLUSTER);
  if (!existsSync(cluster)) {
    assertFitForNewInstallation(settings.warnings);
    const advice = 'If Tocsin has run before, run this in its folder, or set DATA_DIR.';
    return {
      warnings: [`There is none in ${dataDir} yet. The first start creates it. ${advice}`, ...warnings],
    };
  }
  assertMajorVersion(cluster);
  secretIn(dataDir, PASSWORD);
  const appSecret = givenSecret || secretIn(dataDir, APP_SECRET_FILE);
  if (await DataFolder.isInUse(dataDir))
    return { warnings, running: { databaseUrl: runningPostgresUrl(dataDir), appSecret } };
  const stopped = `Tocsin is not running on ${dataDir}, so only the files were looked at. Start it, and check again.`;
  return { warnings: [stopped, ...warnings] };
}
