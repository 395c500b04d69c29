import { provideSettings } from '../platform/config/provide-settings';
import { duration, SettingReader } from '../platform/config/setting-readers';

export abstract class InboxSettings {
  abstract slowReaderMs: number;
  /** The `type` of every topic's notification, for a reader that knows only a few types. */
  abstract alertType?: string;
}

const typeName: SettingReader<string> = (value) => {
  if (!/^\w[\w -]{0,31}$/.test(value)) throw new Error('must be up to 32 letters, digits, spaces, _ or -');
  if (value.toLowerCase() === 'new') throw new Error('must not be "new", which as a filter means unseen');
  return value.replaceAll('_', ' ');
};

export const inboxSettings = provideSettings(InboxSettings, ({ optional, setting }) => ({
  slowReaderMs: setting('SLOW_READER_TIMEOUT', duration(100), '10s'),
  alertType: optional('AGENT_ALERT_TYPE', typeName),
}));
