import { loadEnvironment } from '../platform/config/environment';
import { type GivenSettings, readSettings } from '../platform/config/settings';
import type { Environment } from '../platform/config/settings-source';
import type { Output } from './output';

/** The server's settings, from `flags`, the environment and `.env`. */
export function loadSettings(output: Output, flags: Environment = {}): GivenSettings {
  const { environment, warnings } = loadEnvironment();
  // Before the reading, since a misspelt or cut setting is often why that fails.
  output.warn(warnings.map(({ text }) => text));
  const settings = readSettings({ ...environment, ...flags }, warnings);
  output.warn(settings.warnings.filter((warning) => !warnings.includes(warning)).map(({ text }) => text));
  return settings;
}
