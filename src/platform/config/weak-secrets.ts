import { StartFailure } from '../errors/start-failure';
import type { SettingsSource, SettingWarning } from './settings-source';

const SHORTEST_SECRET = 16;

const REMEDIES = {
  ADMIN_TOKEN: 'Make a longer one with: openssl rand -base64 32',
  APP_SECRET:
    'For a new installation, make a longer one with: openssl rand -base64 32. ' +
    'To replace one that is in use, see docs/operations.md.',
};

export function shortSecrets({ environment }: SettingsSource): SettingWarning[] {
  return Object.entries(REMEDIES).flatMap(([setting, remedy]) => {
    const { length } = environment[setting]?.trim() ?? '';
    if (length === 0 || length >= SHORTEST_SECRET) return [];
    const text = `${setting} has fewer than ${SHORTEST_SECRET} characters, so it can be guessed. ${remedy}`;
    return { setting, text, isWeakSecret: true };
  });
}

/** An installation that is in use only warns, since people's alerts depend on it. */
export function assertFitForNewInstallation(warnings: SettingWarning[]): void {
  const names = new Set(warnings.filter(({ isWeakSecret }) => isWeakSecret).map(({ setting }) => setting));
  if (names.size === 0) return;
  throw new StartFailure(
    `A new installation does not start with a secret that is cut or too short. Correct ${[...names].join(' and ')}.`,
  );
}
