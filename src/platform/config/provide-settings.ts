import type { Abstract, FactoryProvider } from '@nestjs/common';
import { Settings } from './settings';
import { SettingsSource } from './settings-source';

type ModuleReader<T> = (source: SettingsSource, core: Settings) => T;

const READERS = new Map<Abstract<unknown>, ModuleReader<unknown>>();

/**
 * A module's own settings, injected by their class. A bad one stops the start, as a core setting does.
 *
 * @example
 * provideSettings(PagerSettings, ({ optional }) => ({ url: optional('PAGER_URL', url('https')) }))
 */
export function provideSettings<T>(type: Abstract<T>, read: ModuleReader<T>): FactoryProvider<T> {
  READERS.set(type, read);
  return {
    provide: type,
    inject: [Settings],
    useFactory: (core: Settings): T => {
      const source = new SettingsSource(core.environment);
      const settings = read(source, core);
      source.finish();
      return settings;
    },
  };
}

/** Reads the settings of every loaded module without starting it, and gives them by class. Faults stay in `source`. */
export function readModuleSettings(source: SettingsSource, core: Settings): <T>(type: Abstract<T>) => T {
  const all = new Map([...READERS].map(([type, read]) => [type, read(source, core)]));
  return <T>(type: Abstract<T>) => all.get(type) as T;
}
