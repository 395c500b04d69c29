import type { MatchedElement } from '../matching/matcher';
import type { Area } from '../matching/places';
import type { Priority } from '../platform/queue/workload';
import type { EndReason } from '../rendering/bulletin';

/** What decides whether an info element is news to a person. Times are in milliseconds since 1970. */
export interface BlockFacts {
  /** What it warns of, the same in every language and at every level. */
  hazard: string;
  /** The hazard is known by a code. One known by its name may be renamed with its level. */
  isCoded: boolean;
  /** The document that it comes from. Only blocks of one document translate each other. */
  part: number;
  sent: number;
  level: string;
  isUrgent: boolean;
  onset?: number;
  /** When the event ends, if the issuer says so. */
  end?: number;
  /** When it stops being in force. That may be only when its message goes stale. */
  until?: number;
  /** A hash of what people are to do. Absent if it only announces its own expiry. */
  advice?: string;
  /** Parts of its areas where it no longer holds, and that could not be cut out of them. */
  except?: Area[];
  /** Set if it ends a warning, and is none itself. */
  ending?: Ending;
}

export interface Ending {
  reason: EndReason;
  /** Its words are not for people to read. */
  isMute: boolean;
  /** It had expired when it came, and is no news to someone whose warning has expired too. */
  isStale: boolean;
  /** It names no place, and so is for everyone whose warning has ended. */
  isEverywhere: boolean;
  /** None of its codes reaches beyond where the warning has ended. */
  isExact: boolean;
}

/** Such a notification holds all that is in force in its thread, so each person can be judged by it alone. */
export interface Warning {
  /** One for each info element. The ends come last. */
  blocks: BlockFacts[];
  /** What is gone was withdrawn as a whole: by a Cancel, or by leaving its source. */
  withdrawnBy?: 'cancel' | 'source';
}

export interface Terms {
  priority: Priority;
  expiresAt?: Date;
}

export function termsOf(blocks: Pick<BlockFacts, 'until' | 'isUrgent'>[]): Terms {
  const until = blocks.reduce((latest, block) => Math.max(latest, block.until ?? Infinity), -Infinity);
  return {
    priority: blocks.some(({ isUrgent }) => isUrgent) ? 'urgent' : 'normal',
    expiresAt: Number.isFinite(until) ? new Date(until) : undefined,
  };
}

export function blocksOf({ blocks }: Warning, elements: MatchedElement[]): BlockFacts[] {
  return elements.map(({ element }) => blocks[element]);
}
