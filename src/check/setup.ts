import type { Abstract } from '@nestjs/common';
import { readModuleSettings } from '../platform/config/provide-settings';
import { readCoreSettings, type Settings } from '../platform/config/settings';
import { type Environment, SettingsSource, type SettingWarning } from '../platform/config/settings-source';
import { OutboundHttp } from '../platform/network/outbound-http';
import { failed, type Verdict } from './finding';

export const NOT_TESTED: Verdict = failed('Not tested. Correct its settings first.');

/** The server's settings, as far as they can be read. A bad one is noted, and does not stop the others. */
export class Setup {
  /** What a start would generate is empty here. */
  readonly core: Settings;
  readonly faults: readonly string[];
  readonly http: OutboundHttp;
  readonly of: <T>(type: Abstract<T>) => T;

  constructor(environment: Environment, ofFile: SettingWarning[] = []) {
    const source = new SettingsSource(environment);
    const { databaseUrl = '', adminToken = '', appSecret = '', ...given } = readCoreSettings(source, ofFile);
    this.core = { ...given, databaseUrl, adminToken, appSecret };
    this.of = readModuleSettings(source, this.core);
    this.faults = [...new Set(source.faults)];
    this.http = new OutboundHttp(this.core);
  }

  /** A refused setting reads as its default, so a test would call a server that the operator did not name. */
  refuses(names: RegExp): boolean {
    return this.faults.some((fault) => names.test(fault.split(/[ ,]/)[0]));
  }
}
