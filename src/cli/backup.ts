import { resolve } from 'node:path';
import type { GivenSettings } from '../platform/config/settings';
import { backUp, restoreBackup } from '../platform/embedded/backup';
import { StartFailure } from '../platform/errors/start-failure';
import { EXIT, type ExitCode } from './failure';
import type { Output } from './output';
import { loadSettings } from './settings';

function embeddedSettings(output: Output): GivenSettings {
  const settings = loadSettings(output);
  if (settings.databaseUrl)
    throw new StartFailure(
      'DATABASE_URL is set. For that server use pg_dump and pg_restore; see docs/backup.md.',
    );
  return settings;
}

export async function backup(path: string, output: Output): Promise<ExitCode> {
  const { dataDir, appSecret } = embeddedSettings(output);
  const folder = resolve(path);
  await backUp(dataDir, folder);
  const warnings = appSecret
    ? ['APP_SECRET is a setting, so it is not in the backup. A restore needs it.']
    : [];
  output.warn(warnings);
  output.result({ folder, warnings }, `Backed up to ${folder}, and checked that the copy starts.`);
  return EXIT.done;
}

export async function restore(path: string, output: Output): Promise<ExitCode> {
  const { dataDir } = embeddedSettings(output);
  await restoreBackup(resolve(path), dataDir);
  output.result({ dataDir }, `Restored into ${dataDir}. Tocsin can now be started.`);
  return EXIT.done;
}
