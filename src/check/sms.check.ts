import { errors } from 'smpp';
import { jsonOf, refusalOf, textIn } from '../channels/provider-http';
import { SmppLink, statusName } from '../channels/sms/smpp/smpp-link';
import { smppRefusal } from '../channels/sms/smpp/smpp-refusals';
import type { SmppSettings } from '../channels/sms/smpp/smpp-settings';
import { submissions } from '../channels/sms/smpp/smpp.provider';
import { SmsSettings } from '../channels/sms/sms-settings';
import { smsText } from '../channels/sms/sms-text';
import type { TwilioSettings } from '../channels/sms/twilio/twilio-settings';
import { TwilioProvider } from '../channels/sms/twilio/twilio.provider';
import { withAdvice } from '../platform/errors/caught';
import { failed, ok, type Verdict, warning } from './finding';
import { envelopeTo, type ProviderCheck } from './provider-check';
import type { Setup } from './setup';

const TEST_SMS = smsText('This is a test message from Tocsin. You need not do anything.', 1);
const TWILIO_NOT_ACTIVE = ['10001', '20005'];
const REACTIVATE = "Pay its balance or reactivate it in Twilio's console.";
const SMPP_BAD_LOGIN = [errors.ESME_RINVPASWD, errors.ESME_RINVSYSID, errors.ESME_RINVSYSTYP];

async function fetchTwilioAccount(
  { http }: Setup,
  twilio: TwilioSettings,
  timeoutMs: number,
): Promise<Verdict> {
  const { baseUrl, accountSid, authToken } = twilio;
  const headers = { authorization: `Basic ${Buffer.from(`${accountSid}:${authToken}`).toString('base64')}` };
  const answer = await http.toProvider(`${baseUrl}/2010-04-01/Accounts/${accountSid}.json`, {
    headers,
    timeoutMs,
  });
  const { status, type, code, message } = jsonOf(answer);
  if (answer.status !== 200 || typeof status !== 'string') {
    const reason = refusalOf('Twilio', answer, code, message).replaceAll(authToken, '…');
    if (TWILIO_NOT_ACTIVE.includes(textIn(code) ?? '')) return failed(withAdvice(reason, REACTIVATE));
    if (answer.status === 429 || answer.status >= 500)
      return failed(withAdvice(reason, 'Check again later.'));
    const advice = code
      ? 'Check TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN, and that the account is active.'
      : 'Check TWILIO_BASE_URL.';
    return failed(withAdvice(reason, advice));
  }
  if (status !== 'active') return failed(`The account in TWILIO_ACCOUNT_SID is ${status}. ${REACTIVATE}`);
  return type === 'Trial'
    ? warning(
        "The account in TWILIO_ACCOUNT_SID is a trial, which reaches only verified numbers. Upgrade it in Twilio's console.",
      )
    : ok('Twilio accepts the login, and the account is active.');
}

async function sendThroughTwilio(setup: Setup, address: string): Promise<Verdict> {
  const provider = new TwilioProvider(setup.http, setup.of(SmsSettings), setup.core);
  const outcome = await provider.submit(TEST_SMS, envelopeTo(address));
  if ('reference' in outcome) return ok(`Twilio accepted it as ${outcome.reference}.`);
  return failed(
    withAdvice('reason' in outcome ? outcome.reason : outcome.kind, 'Check the number and TWILIO_FROM.'),
  );
}

/** Resolves to the status of a refused bind, or else to the verdict of `work`. */
async function whileBound(
  command: string,
  smpp: SmppSettings,
  timeoutMs: number,
  work: (link: SmppLink) => Promise<Verdict> | Verdict,
): Promise<Verdict | number> {
  // A receipt belongs to the running Tocsin, so the centre is asked to bring it again.
  const link = new SmppLink(smpp, timeoutMs, () => Promise.resolve(errors.ESME_RX_T_APPN));
  try {
    const login = { system_id: smpp.systemId, password: smpp.password, system_type: smpp.systemType };
    const { command_status: status } = await link.request(command, { ...login, interface_version: 0x34 });
    if (status !== 0) return status;
    const verdict = await work(link);
    // Some centres hang up in place of a response.
    await Promise.allSettled([link.request('unbind')]);
    return verdict;
  } finally {
    link.close(new Error('The check is over.'));
  }
}

/** A transmitter is given no receipts. Only a centre that refuses one gets the transceiver that Tocsin uses. */
async function withSmpp(
  smpp: SmppSettings,
  timeoutMs: number,
  work: (link: SmppLink) => Promise<Verdict> | Verdict,
  whenTaken: (detail: string) => Verdict,
): Promise<Verdict> {
  let result = await whileBound('bind_transmitter', smpp, timeoutMs, work);
  if (typeof result === 'number' && ![...SMPP_BAD_LOGIN, errors.ESME_RALYBND].includes(result))
    result = await whileBound('bind_transceiver', smpp, timeoutMs, work);
  if (typeof result !== 'number') return result;
  if (result === errors.ESME_RALYBND)
    return whenTaken(
      'The message centre allows no further login for SMPP_URL. A running Tocsin may hold it. Stop that to test.',
    );
  const limit = SMPP_BAD_LOGIN.includes(result)
    ? ''
    : ' The centre may also limit logins, or the addresses that they come from.';
  return failed(
    `The message centre refused the login: ${statusName(result)}. Check the system id, password and system_type in SMPP_URL.${limit}`,
  );
}

async function submit(link: SmppLink, smpp: SmppSettings, address: string): Promise<Verdict> {
  const [fields] = submissions(TEST_SMS, envelopeTo(address), smpp);
  const { command_status: status, message_id: id } = await link.request('submit_sm', {
    ...fields,
    registered_delivery: 0,
  });
  return status === 0
    ? ok(`The message centre accepted it as ${id}.`)
    : failed(smppRefusal(status, false).reason);
}

/** In the order of failover. */
export function smsChecks(setup: Setup): ProviderCheck[] {
  const { twilio, smpp, order, timeoutMs } = setup.of(SmsSettings);
  const checks: Record<(typeof order)[number], Omit<ProviderCheck, 'name' | 'channel'>> = {
    twilio: {
      settings: /^TWILIO_/,
      advice: 'Check the network, and TWILIO_BASE_URL.',
      tests: twilio && {
        logIn: () => fetchTwilioAccount(setup, twilio, timeoutMs),
        send: (address) => sendThroughTwilio(setup, address),
      },
    },
    smpp: {
      settings: /^SMPP_/,
      advice: 'Check the host and port in SMPP_URL, and whether it must begin with smpps://.',
      tests: smpp && {
        logIn: () => withSmpp(smpp, timeoutMs, () => ok('The message centre accepts the login.'), warning),
        send: (address) => withSmpp(smpp, timeoutMs, (link) => submit(link, smpp, address), failed),
      },
    },
  };
  return order.map((name) => ({ name, channel: 'SMS', ...checks[name] }));
}
