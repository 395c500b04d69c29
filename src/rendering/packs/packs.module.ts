import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Logger, Module } from '@nestjs/common';
import { provideSettings } from '../../platform/config/provide-settings';
import type { SettingReader } from '../../platform/config/setting-readers';
import { messageOf } from '../../platform/errors/caught';
import type { Language } from '../languages';
import { Pack, readPacks } from './pack-reader';
import { installPacks } from './packs';

abstract class PackSettings {
  abstract readonly packs: Map<Language, Pack>;
  abstract readonly warnings: string[];
}

const folder: SettingReader<string> = (path) => {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('must be a folder');
  return resolve(path);
};

const packSettings = provideSettings(PackSettings, (source) => {
  try {
    const { packs, faults, warnings } = readPacks(source.optional('LANGUAGES_DIR', folder));
    for (const fault of faults) source.refuse(fault);
    return { packs, warnings };
  } catch (error) {
    source.refuse(`The language files cannot be read: ${messageOf(error)}`);
    return { packs: new Map(), warnings: [] };
  }
});

@Module({ providers: [packSettings] })
export class PacksModule {
  constructor({ packs, warnings }: PackSettings) {
    installPacks(packs);
    for (const warning of warnings) new Logger('Languages').warn(warning);
  }
}
