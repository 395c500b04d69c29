import { MailSettings } from '../channels/email/mail-settings';
import { type RelayVerdict, sendTestMail, verifyRelay } from '../channels/email/verify-relay';
import { failed, okUnless, type Verdict } from './finding';
import type { ProviderCheck } from './provider-check';
import type { Setup } from './setup';

const RELAYS = [
  { name: 'smtp', prefix: 'SMTP', settings: /^SMTP_(?!FALLBACK)/ },
  { name: 'smtp-fallback', prefix: 'SMTP_FALLBACK', settings: /^SMTP_FALLBACK/ },
];

function verdictOf({ ok, detail, warnings }: RelayVerdict): Verdict {
  return ok ? okUnless(warnings, detail) : failed([detail, ...warnings].join(' '));
}

export function mailChecks(setup: Setup): ProviderCheck[] {
  const mail = setup.of(MailSettings);
  return RELAYS.map(({ name, prefix, settings }) => {
    const relay = mail.relays.find(({ provider }) => provider === name);
    return {
      name,
      channel: 'EMAIL',
      settings,
      advice: `Check ${prefix}_URL.`,
      tests: relay && {
        logIn: () => verifyRelay(relay, mail, setup.http).then(verdictOf),
        send: (address) => sendTestMail(relay, mail, setup.http, address).then(verdictOf),
      },
    };
  });
}
