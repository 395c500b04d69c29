import { NO_OPERATOR, SourceSettings } from '../cap/sources/source.settings';
import type { ChannelType } from '../channel-types/channel-types';
import { MailSettings } from '../channels/email/mail-settings';
import { checkDatabase } from './database.check';
import { failed, type Finding, findingOf, warning } from './finding';
import { mailChecks } from './mail.check';
import type { ProviderCheck } from './provider-check';
import { pushChecks } from './push.check';
import { checkRedis } from './redis.check';
import { checkProxies, checkSettings } from './settings.check';
import { NOT_TESTED, type Setup } from './setup';
import { smsChecks } from './sms.check';

/** What each channel is called, and the setting that gives it a provider. */
const NEEDS = new Map<ChannelType, string>([
  ['EMAIL', 'e-mail (SMTP_URL)'],
  ['SMS', 'SMS (TWILIO_ACCOUNT_SID or SMPP_URL)'],
  ['FAX', 'fax (FAX_EMAIL_TEMPLATE)'],
  ['GCM', 'FCM (FCM_CREDENTIALS_FILE)'],
  ['APNS', 'APNs (APNS_KEY_FILE)'],
  ['WEBPUSH', 'Web Push (VAPID_PRIVATE_KEY)'],
]);

export interface TestMessage {
  channel: ChannelType;
  address: string;
  /** The channel's first by default. */
  provider?: string;
}

/** Those that the operator has set up, or has tried to. */
function providersIn(setup: Setup): ProviderCheck[] {
  return [...mailChecks(setup), ...smsChecks(setup), ...pushChecks(setup)].filter(
    ({ tests, settings }) => tests ?? setup.refuses(settings),
  );
}

function previews(setup: Setup, providers: ProviderCheck[]): Finding[] {
  const served = providers.map(({ channel }) => channel);
  if (setup.of(MailSettings).faxTemplate) served.push('FAX');
  const unserved = [...NEEDS].filter(([channel]) => !served.includes(channel)).map(([, words]) => words);
  if (unserved.length === 0) return [];
  return [
    { name: 'previews', ...warning(`Previewing only, until you set a provider: ${unserved.join(', ')}.`) },
  ];
}

function alarms(setup: Setup): Finding[] {
  return setup.of(SourceSettings).operators.length > 0 ? [] : [{ name: 'alarms', ...warning(NO_OPERATOR) }];
}

/** Tests everything side by side. Nobody is sent anything. */
export async function runChecks(setup: Setup): Promise<Finding[]> {
  const providers = providersIn(setup);
  const findings = await Promise.all([
    ...checkProxies(setup),
    checkDatabase(setup),
    checkRedis(setup),
    ...providers.map(({ name, advice, settings, tests }) =>
      findingOf(name, advice, () => (!tests || setup.refuses(settings) ? NOT_TESTED : tests.logIn())),
    ),
  ]);
  return [...checkSettings(setup), ...findings.flat(), ...alarms(setup), ...previews(setup, providers)];
}

/** There is no failover, so that the result is of one provider. */
export async function sendTestMessage(
  setup: Setup,
  { channel, address, provider }: TestMessage,
): Promise<Finding> {
  const name = 'test message';
  const candidates = providersIn(setup).filter((one) => one.channel === channel);
  const chosen = candidates.find((one) => one.name === (provider ?? one.name));
  if (!chosen) {
    const names = candidates.map((one) => one.name).join(' or ');
    const advice = names ? `Use --provider ${names}` : `There is no provider for ${NEEDS.get(channel)}`;
    return { name, ...failed(`Not sent. ${advice}.`) };
  }
  const { settings, tests, advice } = chosen;
  const finding = await findingOf(name, advice, () =>
    !tests?.send || setup.refuses(settings) ? NOT_TESTED : tests.send(address),
  );
  return { ...finding, detail: `To ${address} through ${chosen.name}: ${finding.detail}` };
}
