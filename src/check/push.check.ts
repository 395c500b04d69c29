import { withAdvice } from '../platform/errors/caught';
import { ApnsProvider } from '../push/apns/apns.provider';
import type { ApnsSettings } from '../push/apns/apns.settings';
import { FcmProvider } from '../push/fcm/fcm.provider';
import type { Push } from '../push/push-provider';
import { PushSettings } from '../push/push.settings';
import { failed, ok, type Verdict } from './finding';
import { envelopeTo, type ProviderCheck } from './provider-check';
import type { Setup } from './setup';

const NO_DEVICE = '0'.repeat(64);
const EMPTY_PUSH: Push = { title: '', body: '', priority: 'low', data: { notificationId: '', tag: 'check' } };

async function validateFcm(provider: FcmProvider): Promise<Verdict> {
  const outcome = await provider.validate();
  if (!('reason' in outcome)) return ok('FCM accepts the login, and would take a message.');
  const advice =
    'Check that the account in FCM_CREDENTIALS_FILE may send, and that its project has the FCM API enabled.';
  return failed(withAdvice(outcome.reason, advice));
}

function apnsLoginOf({ signingKey }: ApnsSettings): string {
  return signingKey ? 'APNS_KEY_FILE, APNS_KEY_ID and APNS_TEAM_ID' : 'APNS_CERT_FILE and its expiry';
}

/** APNs has no call that only logs in. It looks at the device once it has accepted the login. */
async function pushToNoDevice({ http }: Setup, apns: ApnsSettings, timeoutMs: number): Promise<Verdict> {
  const provider = new ApnsProvider(apns, http, timeoutMs);
  const outcome = await provider
    .prepare(EMPTY_PUSH)(envelopeTo(NO_DEVICE), 0)
    .finally(() => provider.close());
  if (!('reason' in outcome) || /BadDeviceToken|Unregistered/.test(outcome.reason))
    return ok('APNs accepts the login. Only a real device can prove APNS_TOPIC and APNS_URL.');
  return failed(withAdvice(outcome.reason, `Check ${apnsLoginOf(apns)}, APNS_URL and this machine's clock.`));
}

export function pushChecks(setup: Setup): ProviderCheck[] {
  const { fcm, apns, vapid, timeoutMs } = setup.of(PushSettings);
  return [
    {
      name: 'fcm',
      channel: 'GCM',
      settings: /^FCM_/,
      advice:
        "Check the network, this machine's clock, and that the key in FCM_CREDENTIALS_FILE is not revoked.",
      tests: fcm && { logIn: () => validateFcm(new FcmProvider(fcm, setup.http, timeoutMs)) },
    },
    {
      name: 'apns',
      channel: 'APNS',
      settings: /^APNS_/,
      advice: `Check the network and APNS_URL${apns?.certificate ? `, and ${apnsLoginOf(apns)}` : ''}.`,
      tests: apns && { logIn: () => pushToNoDevice(setup, apns, timeoutMs) },
    },
    {
      name: 'webpush',
      channel: 'WEBPUSH',
      settings: /^VAPID_/,
      advice: 'Check VAPID_PRIVATE_KEY.',
      // Reading the settings has derived the public key, and compared it with the given one.
      tests: vapid && { logIn: () => ok('The keys are valid. Push services have no login to test.') },
    },
  ];
}
