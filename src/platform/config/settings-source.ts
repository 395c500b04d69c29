import { messageOf } from '../errors/caught';
import { StartFailure } from '../errors/start-failure';
import type { SettingReader } from './setting-readers';

export type Environment = Record<string, string | undefined>;

/** Something amiss that does not stop a start. */
export interface SettingWarning {
  text: string;
  /** The setting that it bears on, if that is known. */
  setting?: string;
  /** Whether that is a secret which is cut or too short. This does stop the first start. */
  isWeakSecret?: boolean;
}

/** Reads settings and gathers every fault, so that one start names them all. */
export class SettingsSource {
  readonly faults: string[] = [];

  constructor(readonly environment: Environment) {}

  readonly isSet = (name: string): boolean => Boolean(this.environment[name]?.trim());

  readonly optional = <T>(name: string, read: SettingReader<T>): T | undefined => {
    const value = this.environment[name]?.trim();
    try {
      return value ? read(value) : undefined;
    } catch (error) {
      this.refuse(`${name} ${messageOf(error)}`);
      return undefined;
    }
  };

  readonly setting = <T>(name: string, read: SettingReader<T>, fallback: string): T =>
    this.optional(name, read) ?? read(fallback);

  /** Settings that make sense only as a whole. Undefined if none is set; a part alone is a fault. */
  readonly together = <T extends Record<string, unknown>>(readers: {
    [Name in keyof T]: SettingReader<T[Name]>;
  }): T | undefined => {
    const names = Object.keys(readers);
    const given = names.find(this.isSet);
    if (!given) return undefined;
    for (const name of names) if (!this.isSet(name)) this.refuse(`${name} is required with ${given}`);
    const values = names.map((name) => [name, this.optional(name, readers[name])] as const);
    return values.every(([, value]) => value !== undefined) ? (Object.fromEntries(values) as T) : undefined;
  };

  refuse(fault: string): void {
    this.faults.push(fault);
  }

  finish(): void {
    if (this.faults.length > 0) throw new StartFailure(`${this.faults.join('; ')}.`);
  }
}
