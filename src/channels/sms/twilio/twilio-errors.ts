import type { SendOutcome } from '../../../delivery/channel';
import type { OutboundAnswer } from '../../../platform/network/outbound-http';
import { jsonOf, outcomeOfStatus, refusalOf, textIn } from '../../provider-http';
import type { Undelivered } from '../sms-receipts';

/** Whose fault each error code is, by https://www.twilio.com/docs/api/errors. Responses and receipts share them. */
const CODES = {
  /** Too many requests, or the sender's queue is full. */
  rate: [20429, 21611, 30001, 30022],
  /** The login, the account or the sender is refused for every destination. */
  account: [
    20003, 20005, 21212, 21267, 21603, 21657, 21660, 21661, 21663, 21701, 21702, 21704, 21705, 30002, 30037,
  ],
  /** A wrong sender, or a short code of another country than the recipient's. */
  sender: [21606, 21659, 21703],
  /** Some countries or carriers are closed to this account, until it is registered or the day's cap is reset. */
  route: [
    21408, 21608, 21612, 21662, 30018, 30023, 30024, 30027, 30032, 30033, 30034, 30035, 30040, 30041, 30042,
  ],
  /** Congestion, a timeout or an internal failure on the way. */
  transit: [30008, 30017, 30021, 30036, 30410],
  /** Twilio or the carrier refuses this text, or this kind of number. */
  message: [21266, 21268, 21617, 30007, 30019, 30044, 30450],
  /** Not a mobile number, as far as Twilio's data goes. */
  number: [21211, 21265, 21614, 21635, 30005, 30006],
  /** Switched off, or blocking the sender. */
  handset: [30003, 30004],
  optedOut: [21610],
};

type Fault = keyof typeof CODES;

export function faultOf(code: unknown): Fault | undefined {
  return (Object.keys(CODES) as Fault[]).find((fault) => CODES[fault].includes(Number(textIn(code))));
}

/** For a code in a receipt. */
export function remedyOf(code: string): Undelivered['remedy'] {
  const fault = faultOf(code);
  if (fault === 'handset' || fault === 'optedOut') return 'none';
  return fault === undefined || fault === 'message' || fault === 'number' ? 'another' : 'any';
}

export function twilioOutcome(answer: OutboundAnswer): SendOutcome {
  const { sid, code, message } = jsonOf(answer);
  const reference = textIn(sid);
  if (answer.status < 300 && reference) return { kind: 'sent', reference };

  const reason = refusalOf('Twilio', answer, code, message);
  switch (faultOf(code)) {
    case 'rate':
      return { kind: 'throttled', reason, afterMs: answer.retryAfterMs };
    case 'account':
      return { kind: 'unavailable', reason };
    case 'sender':
      return { kind: 'retry', reason, isUnclear: true };
    case 'route':
    case 'transit':
    case 'handset':
      return { kind: 'retry', reason };
    case 'message':
      return { kind: 'reject', reason };
    case 'number':
      return { kind: 'reject', reason, doubtsAddress: true };
    case 'optedOut':
      return { kind: 'gone', reason };
    case undefined:
      return outcomeOfStatus(answer, reason);
  }
}
