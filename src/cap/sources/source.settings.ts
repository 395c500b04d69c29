import { Address, distinctAddresses } from '../../delivery/addresses';
import { mailbox } from '../../delivery/mailbox-setting';
import { provideSettings } from '../../platform/config/provide-settings';
import { duration, listOf, SettingReader } from '../../platform/config/setting-readers';

/** What may stand in the brackets of a User-Agent. */
export const CONTACT: [RegExp, string] = [
  /^[ -'*-[\]-~]{1,200}$/,
  'be an e-mail address or a URL, in ASCII and without brackets',
];

export const NO_OPERATOR =
  'Nobody is told when a source of warnings fails. Set OPERATOR_EMAIL on the server.';

export abstract class SourceSettings {
  abstract operators: Address[];
  abstract alarmAfterMs: number;
  abstract contact?: string;
}

const contact: SettingReader<string> = (value) => {
  if (!CONTACT[0].test(value)) throw new Error(`must ${CONTACT[1]}`);
  return value;
};

export const SOURCE_SETTINGS = provideSettings(SourceSettings, ({ optional, setting }) => ({
  operators: distinctAddresses(optional('OPERATOR_EMAIL', listOf(mailbox)) ?? []),
  alarmAfterMs: setting('SOURCE_ALARM_AFTER', duration(100), '5m'),
  contact: optional('SOURCE_CONTACT', contact),
}));
