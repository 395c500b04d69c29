import type { MatchedElement } from '../../matching/matcher';
import type { BlockFacts, Warning } from '../../notifications/warning';
import type { EndReason } from '../../rendering/bulletin';

/** Stands for the hazard of a message of which no more is known than that it warned. */
export const ANY_HAZARD = '*';
/** For so long after it expired, a warning may still be continued or ended. */
const AFTERLIFE_MS = 86_400_000;

export interface Shown {
  matched: MatchedElement;
  facts: BlockFacts;
}

/** A block that lies in a person's areas. */
export interface Seen extends Shown {
  /** Which of their areas it touches, and in a large one by which codes. */
  coverage: string[];
  /** The places by which it does. */
  places: string[];
}

/** What one notification holds for a person, by their subscription as it is now. */
export interface Outlook {
  wanted: Seen[];
  /** Warnings in their areas that their filter leaves out. */
  unwanted: Seen[];
  ends: Seen[];
}

export interface Situation {
  /** What their last message said. Empty if they had none, or have heard that it is over. */
  told: Shown[];
  /** Of the notification that this message came from. It tells the issuer's changes from their own. */
  before?: Outlook;
  now: Outlook;
  /** The hazards that are in force anywhere in the thread. */
  inForce: string[];
  /** What is only left out may yet come in another part. */
  waits: boolean;
  /** Their last message has reached them. */
  isUpToDate: boolean;
  withdrawnBy?: Warning['withdrawnBy'];
  time: number;
}

export type Decision =
  /** `none` leaves their standing as it is. */
  | { change: 'none' | 'lapsed' }
  | { change: 'new' | 'changed' | 'unchanged'; shown: Shown[]; over: Shown[]; isNarrowed: boolean }
  | { change: 'ended'; shown: Shown[]; over: Shown[]; reason: EndReason };

export function isOf(one: Shown): (other: Shown) => boolean {
  const { hazard } = one.facts;
  return ({ facts }) => facts.hazard === hazard || facts.hazard === ANY_HAZARD || hazard === ANY_HAZARD;
}

export function isLiveAt(time: number): (block: Shown) => boolean {
  return ({ facts }) => (facts.until ?? Infinity) > time;
}

/** An onset that has passed moves with each reissue. */
function saysTheSame({ facts: one }: Shown, time: number): (other: Shown) => boolean {
  return ({ facts: other }) => {
    const moment = Math.max(time, one.sent, other.sent);
    const [start, otherStart] = [one, other].map(({ onset = -Infinity }) => Math.max(onset, moment));
    return (
      one.hazard === other.hazard &&
      one.level === other.level &&
      start === otherStart &&
      one.end === other.end &&
      (one.advice === other.advice || !one.advice || !other.advice)
    );
  };
}

function warningsIn({ wanted, unwanted }: Outlook): Seen[] {
  return [...wanted, ...unwanted];
}

/** False where they have since moved their areas away from it. */
function liesHere({ before }: Situation): (block: Shown) => boolean {
  return (block) => !before || warningsIn(before).some(isOf(block));
}

/** What they were warned of, and is now below their filter. It is not over, even if it goes by another name. */
function fallenOf(situation: Situation, believed: Shown[], wanted: Seen[]): Seen[] {
  const { before, now, time } = situation;
  const here = warningsIn(now).filter(isLiveAt(time));
  const hasVanished = believed
    .filter(liesHere(situation))
    .some((block) => !here.some(isOf(block)) && !now.ends.some(isOf(block)));
  const isSuccessor = (block: Seen): boolean =>
    hasVanished && !(before && warningsIn(before).some(isOf(block)));
  return now.unwanted
    .filter(isLiveAt(time))
    .filter((block) => !wanted.some(isOf(block)) && (believed.some(isOf(block)) || isSuccessor(block)));
}

/** Of the hazards that `others` has too. */
function coverageOf(blocks: Seen[], others: Seen[]): Set<string> {
  const shared = blocks.filter((block) => others.some(isOf(block)));
  return new Set(
    shared.flatMap(({ facts, coverage }) => coverage.map((place) => `${facts.hazard} ${place}`)),
  );
}

function whileCovered(situation: Situation, believed: Shown[], wanted: Seen[], fallen: Seen[]): Decision {
  const { told, before, waits, isUpToDate, time } = situation;
  const shown = [...wanted, ...fallen];
  const wantedBefore = before?.wanted.filter(isLiveAt(time)) ?? [];
  const [was, is] = [coverageOf(wantedBefore, wanted), coverageOf(wanted, wantedBefore)];
  const isNarrowed = [...was].some((place) => !is.has(place));
  const hasGained =
    wanted.some((block) => !told.some(saysTheSame(block, time))) || [...is].some((place) => !was.has(place));

  const over = believed.filter(liesHere(situation)).filter((block) => !shown.some(isOf(block)));
  const hasLost = believed.some(
    (block) => wantedBefore.some(saysTheSame(block, time)) && !shown.some(saysTheSame(block, time)),
  );
  if (hasGained) return { change: believed.length > 0 ? 'changed' : 'new', shown, over, isNarrowed };
  if (!hasLost && !isNarrowed && over.length === 0) return { change: 'unchanged', shown, over, isNarrowed };
  return waits && isUpToDate && fallen.length === 0
    ? { change: 'none' }
    : { change: 'changed', shown, over, isNarrowed };
}

/** The issuer has named every place by which they were covered. */
function isStated({ before }: Situation, over: Shown[], ends: Seen[]): boolean {
  const named = new Set(ends.flatMap(({ facts, places }) => (facts.ending?.isExact ? places : [])));
  const covering = before ? warningsIn(before).filter((block) => over.some(isOf(block))) : [];
  const places = covering.flatMap((block) => block.places);
  return places.length > 0 && places.every((place) => named.has(place));
}

function whileUncovered(situation: Situation, believed: Shown[]): Decision {
  const { told, now, inForce, waits, withdrawnBy, time } = situation;
  if (!told.some(isLiveAt(time - AFTERLIFE_MS))) return { change: 'lapsed' };
  const subjects = believed.length > 0 ? believed : told;
  const ofSubjects = now.ends.filter((end) => subjects.some(isOf(end)));
  const ends = ofSubjects.length > 0 ? ofSubjects : now.ends;
  const isAnnounced = withdrawnBy === 'cancel' || ends.some(({ facts }) => !facts.ending?.isStale);
  // Expiry alone tells nobody, whether of what they were told, or of an Update that was read late.
  const hasExpired = believed.length === 0 || warningsIn(now).some((block) => subjects.some(isOf(block)));
  if (hasExpired && !isAnnounced) return { change: 'none' };

  const here = subjects.filter(liesHere(situation));
  const holdsElsewhere = ({ facts }: Shown): boolean =>
    facts.hazard === ANY_HAZARD ? inForce.length > 0 : inForce.includes(facts.hazard);
  if (here.length === 0 && subjects.some(holdsElsewhere)) return { change: 'none' };
  const over = here.length > 0 ? here : subjects;
  if (waits && !isStated(situation, over, ends)) return { change: 'none' };

  const reasons = ends.flatMap(({ facts }) => facts.ending?.reason ?? []);
  const reason = reasons.includes('replaced')
    ? 'replaced'
    : (reasons.at(0) ?? (withdrawnBy ? 'withdrawn' : 'uncovered'));
  const shown = ends.filter(({ facts }) => !facts.ending?.isMute && facts.ending?.reason === reason);
  return { change: 'ended', shown, over, reason };
}

/** What a notification of an agency's warning means for one person. */
export function decide(situation: Situation): Decision {
  const { told, now, time } = situation;
  const wanted = now.wanted.filter(isLiveAt(time));
  if (told.length === 0)
    return wanted.length > 0
      ? { change: 'new', shown: wanted, over: [], isNarrowed: false }
      : { change: 'none' };
  const believed = told.filter(isLiveAt(time));
  const fallen = fallenOf(situation, believed, wanted);
  return wanted.length + fallen.length > 0
    ? whileCovered(situation, believed, wanted, fallen)
    : whileUncovered(situation, believed);
}
