import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { APP_SECRET_FILE, CLUSTER, DEFAULT_DATA_DIR } from './data-files';
import type { Environment, SettingWarning } from './settings-source';

/**
 * The first release read `.env` with Node's parser, which misses some lines. An installation that was set up
 * without such a line would lose its data, or its key, by heeding it now.
 */
export function keepingStoredData(
  asWritten: Environment,
  asNodeReads: Environment,
): { environment: Environment; warnings: SettingWarning[] } {
  const environment = { ...asWritten };
  const warnings: SettingWarning[] = [];
  const holds = (file: string, { DATA_DIR }: Environment): boolean =>
    existsSync(join(DATA_DIR?.trim() || DEFAULT_DATA_DIR, file));
  const ignoreIfMissed = (name: string, wasSetUpWithout: boolean): void => {
    if (!asWritten[name]?.trim() || asNodeReads[name]?.trim() || !wasSetUpWithout) return;
    environment[name] = undefined;
    warnings.push({
      setting: name,
      text:
        `${name} in .env is ignored, since the data here was stored without it. ` +
        'Delete its line. To use it after all, move it to the top of the file, with no indent.',
    });
  };

  ignoreIfMissed('DATA_DIR', holds(CLUSTER, asNodeReads) && !holds(CLUSTER, asWritten));
  ignoreIfMissed('DATABASE_URL', holds(CLUSTER, environment));
  ignoreIfMissed('APP_SECRET', !environment.DATABASE_URL && holds(APP_SECRET_FILE, environment));
  // Any reading of it is as good a key, and only the first one opens the database.
  if (asNodeReads.APP_SECRET?.trim()) environment.APP_SECRET = asNodeReads.APP_SECRET;
  return { environment, warnings };
}
