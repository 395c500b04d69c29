import { IANAZone } from 'luxon';
import { provideSettings } from '../../platform/config/provide-settings';
import type { SettingReader } from '../../platform/config/setting-readers';
import { UTC_CLOCK, WallClock } from '../../platform/time/wall-clock';

export abstract class MoxieSettings {
  /** The local time of Moxie's clients, which they sign with and write on the board. */
  abstract clock: WallClock;
}

const timeZone: SettingReader<WallClock> = (name) => {
  if (/^(Etc\/)?(UTC|GMT)$/i.test(name)) return UTC_CLOCK;
  // Intl also takes abbreviations, and reads BST as the time of Bangladesh.
  if (!name.includes('/') || !IANAZone.isValidZone(name))
    throw new Error('must be UTC or an IANA time zone such as Europe/London');
  return new WallClock(name);
};

export const moxieSettings = provideSettings(MoxieSettings, ({ setting }) => ({
  clock: setting('MOXIE_TIME_ZONE', timeZone, 'UTC'),
}));
