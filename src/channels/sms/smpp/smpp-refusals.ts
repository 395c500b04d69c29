import { errors } from 'smpp';
import type { SendOutcome } from '../../../delivery/channel';
import { statusName } from './smpp-link';

type Refusal = Extract<SendOutcome, { kind: 'throttled' | 'unavailable' | 'retry' | 'reject' }>;

const BAD_SOURCE = [errors.ESME_RINVSRCADR, errors.ESME_RINVSRCTON, errors.ESME_RINVSRCNPI];
const BAD_MESSAGE = [errors.ESME_RINVMSGLEN, errors.ESME_RINVEXPIRY, errors.ESME_RINVDCS];
const FINAL = [errors.ESME_RX_P_APPN, errors.ESME_RX_R_APPN];

/** `hasAccepted` says that the centre has taken a message from the present sender. */
export function smppRefusal(status: number, hasAccepted: boolean): Refusal {
  const reason = `The message centre answered ${statusName(status)}.`;
  // A full queue may be one phone's. The pipeline sets a message aside that is refused while others pass.
  if (status === errors.ESME_RTHROTTLED || status === errors.ESME_RMSGQFUL)
    return { kind: 'throttled', reason };
  if (status === errors.ESME_RINVBNDSTS) return { kind: 'unavailable', reason };
  // Gateways also say this when they have no route.
  if (status === errors.ESME_RINVDSTADR) return { kind: 'reject', reason, doubtsAddress: true };
  if (BAD_MESSAGE.includes(status)) return { kind: 'reject', reason };
  if (FINAL.includes(status)) return { kind: 'reject', reason, isUnclear: true };
  if (!BAD_SOURCE.includes(status)) return { kind: 'retry', reason, isUnclear: true };

  const advice = `${reason} Check SMPP_FROM.`;
  // A sender that has worked is barred only in some countries.
  return hasAccepted ? { kind: 'retry', reason: advice } : { kind: 'unavailable', reason: advice };
}
