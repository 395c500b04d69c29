import { LRUCache } from 'lru-cache';
import type { SendOutcome } from '../../delivery/channel';
import { Doubts } from './doubts';

/** docs/providers.md gives these, and a test keeps the two alike. */
export const BLAME_LIMITS = {
  unclearInARow: 3,
  refusalsInARow: 10,
  throttledTimes: 5,
} as const;

const REMEMBERED = 2000;
const MEMORY_MS = 600_000;
const PASSING_MEMORY_MS = 60_000;

type Outcome<Kind> = Extract<SendOutcome, { kind: Kind }>;
type Unclear = Outcome<'retry' | 'reject'>;

export interface Call {
  deliveryId: string;
  notificationId: string;
  address: string;
  beganAt: number;
}

export interface Surroundings {
  /** The provider has taken nothing since it last pushed back. */
  isTroubled: boolean;
  /** Other sends are under way or waiting. */
  isBusy: boolean;
}

interface Suspect {
  /** The counts when it was last refused. */
  acceptances: number;
  acquittals: number;
  /** How often it was refused again although the provider had accepted others. */
  strikes: number;
  /** The provider was blamed only because of a run. */
  wasInRun?: Unclear['kind'];
}

/** The same for two refusals that differ only in addresses, ids and times. */
function gistOf(reason: string): string {
  const words = reason
    .split(/\s+/)
    .filter((word) => !word.includes('@') && !(word.length > 7 && /\d/.test(word)));
  return words.slice(0, 10).join(' ');
}

/**
 * Decides whose fault a refusal is by what else the provider does, since its words cannot be relied on. A provider that
 * refuses everything is at fault. So is a message that is refused again and again while others pass.
 */
export class Blame {
  private acceptances = 0;
  /** Acceptances of suspects. Each shows that the provider refuses innocent messages too. */
  private acquittals = 0;
  /** Since the last acceptance. */
  private run: (Call & { kind: Unclear['kind']; gist: string })[] = [];
  private readonly calledGone = new Set<string>();
  private readonly doubts = { retry: new Doubts(), reject: new Doubts(), gone: new Doubts() };
  /** Deliveries whose refusal was blamed on the provider. */
  private readonly suspects = new LRUCache<string, Suspect>({
    maxSize: REMEMBERED,
    sizeCalculation: () => 1,
  });
  /** Notifications whose run of refusals turned out to be their own. */
  private readonly atFault = new LRUCache<string, true>({
    maxSize: REMEMBERED,
    sizeCalculation: () => 1,
    ttl: MEMORY_MS,
  });
  /** Until then, an unclear refusal of this kind is known to pass, since a run of them did. */
  private readonly passesUntil = { retry: -Infinity, reject: -Infinity };

  /** `warn` is told when the provider starts to call every address unknown. */
  constructor(private readonly warn: (message: string) => void) {}

  /** The outcome to act on. A promise, if that must wait for the sends beside it. */
  judge(call: Call, outcome: SendOutcome, around: Surroundings): SendOutcome | Promise<SendOutcome> {
    switch (outcome.kind) {
      case 'sent':
      case 'delivered':
        this.accepted(call);
        return outcome;
      case 'throttled':
      case 'unavailable':
        return this.judgePushBack(call, outcome, around);
      case 'retry':
      case 'reject':
        return outcome.isUnclear ? this.judgeUnclear(call, outcome, around) : outcome;
      case 'gone':
        return outcome.isUnclear ? this.judgeGone(call, outcome) : outcome;
      default:
        return outcome;
    }
  }

  private accepted({ deliveryId, notificationId, beganAt }: Call): void {
    this.acceptances++;
    if (this.run.length > 0) this.run = [];
    if (this.calledGone.size > 0) this.calledGone.clear();
    for (const doubts of Object.values(this.doubts)) doubts.accepted(beganAt);
    const wasInRun = this.suspects.get(deliveryId)?.wasInRun;
    if (this.suspects.delete(deliveryId)) this.acquittals++;
    if (!wasInRun) return;
    this.atFault.delete(notificationId);
    this.passesUntil[wasInRun] = performance.now() + PASSING_MEMORY_MS;
  }

  private strike({ deliveryId }: Call, wasInRun?: Unclear['kind']): number {
    const { acceptances, acquittals } = this;
    const earlier = this.suspects.get(deliveryId) ?? { acceptances, acquittals, strikes: 0 };
    const strikes =
      acquittals > earlier.acquittals ? 0 : earlier.strikes + Number(acceptances > earlier.acceptances);
    this.suspects.set(deliveryId, { acceptances, acquittals, strikes, wasInRun });
    return strikes;
  }

  private judgePushBack(
    call: Call,
    outcome: Outcome<'throttled' | 'unavailable'>,
    { isTroubled }: Surroundings,
  ): SendOutcome {
    const mostStrikes = outcome.kind === 'throttled' ? BLAME_LIMITS.throttledTimes : 2;
    return this.strike(call) >= mostStrikes && !isTroubled ? { ...outcome, kind: 'retry' } : outcome;
  }

  private judgeUnclear(
    call: Call,
    outcome: Unclear,
    around: Surroundings,
  ): SendOutcome | Promise<SendOutcome> {
    const { kind } = outcome;
    // It has been blamed on the provider before, so it gets its retries before it fails.
    const ownFault: SendOutcome = { ...outcome, kind: 'retry' };
    if (this.atFault.has(call.notificationId)) return ownFault;

    const isKnownToPass = performance.now() < this.passesUntil[kind];
    const isKnownThrottling = isKnownToPass && kind === 'retry';
    const blameProvider = (): SendOutcome => {
      if (this.strike(call, kind) >= (isKnownThrottling ? BLAME_LIMITS.throttledTimes : 2)) {
        if (!isKnownThrottling) this.atFault.set(call.notificationId, true);
        return ownFault;
      }
      return { ...outcome, kind: kind === 'retry' && !outcome.mayHaveArrived ? 'throttled' : 'unavailable' };
    };

    const isInRun = this.lengthenRun(call, outcome) >= BLAME_LIMITS.unclearInARow;
    if (isInRun) this.doubts[kind].disbelieveAll();
    if (isInRun || around.isTroubled || (isKnownThrottling && !outcome.mayHaveArrived))
      return blameProvider();
    const alone = isKnownToPass || this.suspects.has(call.deliveryId) ? ownFault : outcome;
    if (kind === 'retry' && !around.isBusy) return alone;
    return this.doubts[kind].isBelieved().then((isBelieved) => (isBelieved ? alone : blameProvider()));
  }

  /** Gives the number of addresses in the run that were refused for this notification, or in these words. */
  private lengthenRun(call: Call, { kind, reason }: Unclear): number {
    const gist = gistOf(reason);
    if (this.run.push({ ...call, kind, gist }) > 100) this.run.shift();
    const alike = this.run.filter(
      (other) => other.kind === kind && (other.notificationId === call.notificationId || other.gist === gist),
    );
    return new Set(alike.map(({ address }) => address)).size;
  }

  /** A provider that is set up wrongly can say of every address that it does not exist. */
  private async judgeGone({ address }: Call, outcome: Outcome<'gone'>): Promise<SendOutcome> {
    const { calledGone, doubts } = this;
    if (calledGone.size < BLAME_LIMITS.refusalsInARow) {
      if (calledGone.add(address).size < BLAME_LIMITS.refusalsInARow) {
        if (await doubts.gone.isBelieved()) return outcome;
      } else {
        this.warn('The provider refuses every address. None is disabled until it accepts one again.');
        doubts.gone.disbelieveAll();
      }
    }
    return {
      kind: 'retry',
      reason: `${outcome.reason} (Every address is being refused, so this one is kept.)`,
    };
  }
}
