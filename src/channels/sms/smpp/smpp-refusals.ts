import { LRUCache } from 'lru-cache';
import { errors } from 'smpp';
import type { SendOutcome } from '../../../delivery/channel';
import { statusName } from './smpp-link';

type Refusal = Extract<SendOutcome, { kind: 'throttled' | 'unavailable' | 'retry' | 'reject' }>;

const BAD_SOURCE = [errors.ESME_RINVSRCADR, errors.ESME_RINVSRCTON, errors.ESME_RINVSRCNPI];
const BAD_MESSAGE = [errors.ESME_RINVMSGLEN, errors.ESME_RINVEXPIRY, errors.ESME_RINVDCS];
const FINAL = [errors.ESME_RX_P_APPN, errors.ESME_RX_R_APPN];
const REFUSALS_BEFORE_NUMBER_IS_BLAMED = 3;

/**
 * Says whose fault a status is. A full queue may be the centre's or one phone's, and a sender may be barred
 * everywhere or in one country. The centre is blamed first. A number that keeps getting the same answer is
 * then set aside, so that it cannot hold up the rest.
 */
export class SmppRefusals {
  private readonly counts = new LRUCache<string, number>({ max: 10_000, ttl: 600_000 });
  private hasAcceptedSource = false;

  accepted(address: string): void {
    this.hasAcceptedSource = true;
    this.counts.delete(address);
  }

  outcomeOf(status: number, address: string): Refusal {
    const reason = `The message centre answered ${statusName(status)}.`;
    if (status === errors.ESME_RTHROTTLED) return { kind: 'throttled', reason };
    if (status === errors.ESME_RINVBNDSTS) return { kind: 'unavailable', reason };
    // Gateways also say this when they have no route.
    if (status === errors.ESME_RINVDSTADR) return { kind: 'reject', reason, doubtsAddress: true };
    if (BAD_MESSAGE.includes(status)) return { kind: 'reject', reason };
    if (FINAL.includes(status)) return { kind: 'reject', reason, isUnclear: true };
    if (status === errors.ESME_RMSGQFUL && !this.keepsRefusing(address)) return { kind: 'throttled', reason };
    if (!BAD_SOURCE.includes(status)) return { kind: 'retry', reason, isUnclear: true };

    const advice = `${reason} Check SMPP_FROM.`;
    return this.hasAcceptedSource || this.keepsRefusing(address)
      ? { kind: 'retry', reason: advice, isUnclear: true }
      : { kind: 'unavailable', reason: advice };
  }

  private keepsRefusing(address: string): boolean {
    const count = (this.counts.get(address) ?? 0) + 1;
    this.counts.set(address, count);
    return count >= REFUSALS_BEFORE_NUMBER_IS_BLAMED;
  }
}
