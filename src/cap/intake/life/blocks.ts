import { createHash } from 'node:crypto';
import type { BlockFacts, Ending } from '../../../notifications/warning';
import { isUrgentBlock } from '../../../rendering/official/block-facts';
import type { CapAlert, CapArea, CapInfo } from '../../document/cap-alert';
import { readTime } from '../../document/cap-element';
import { isExact, isPlaced } from './area-difference';
import {
  awarenessLevelOf,
  eventEndingTimeOf,
  goesOn,
  hazardCodeOf,
  hazardGroupsOf,
  isExpiring,
  isOutlook,
  isUpgraded,
  locationStatusOf,
  trackedEventsOf,
} from './conventions';

/** An issuer who writes the last year that there is means no expiry. */
const NEVER = Date.UTC(9999, 0);
const SAME_MOMENT_MS = 60_000;

/** An info block, with what it means. Its areas are those that are left of it. */
export interface Block {
  info: CapInfo;
  /** Its place in its document. */
  index: number;
  /** `calm` says that there is no warning. */
  role: 'warning' | 'end' | 'calm';
  facts: Omit<BlockFacts, 'part' | 'except'>;
  eventKeys: string[];
  except: CapArea[];
}

function momentOf(text?: string): number | undefined {
  const time = text ? Date.parse(text) : NaN;
  return time < NEVER ? time : undefined;
}

/** An end before the message itself is left over from an earlier one, unless the message is about that end. */
function eventEndOf(info: CapInfo, sent: number): number | undefined {
  const end = momentOf(readTime(eventEndingTimeOf(info) ?? ''));
  return end !== undefined && (end > sent || trackedEventsOf(info).some(isExpiring)) ? end : undefined;
}

/** Minor alone is a real warning. So is one that has a colour, an event number, a hazard group, or advice. */
function isCalm(info: CapInfo): boolean {
  const { severity, responseTypes, certainty, instruction } = info;
  const level = awarenessLevelOf(info);
  if (isOutlook(info) || level === 1) return true;
  if (level || instruction || trackedEventsOf(info).length > 0 || hazardGroupsOf(info).length > 0)
    return false;
  return severity === 'Minor' && (responseTypes.includes('None') || certainty === 'Unlikely');
}

function endOf(alert: CapAlert, info: CapInfo): Pick<Ending, 'reason' | 'isMute'> | undefined {
  const [events, status, sent] = [trackedEventsOf(info), locationStatusOf(info), Date.parse(alert.sent)];
  const isStopped = events.length > 0 && !events.some(goesOn);
  if (status === 'replaced' || (isStopped && events.some(isUpgraded)))
    return { reason: 'replaced', isMute: false };
  if (info.responseTypes.includes('AllClear') || status) return { reason: 'ended', isMute: false };
  if (alert.msgType === 'Cancel' || isStopped) return { reason: 'withdrawn', isMute: false };
  // It expires as it is issued, and may read like any warning.
  const until = eventEndOf(info, sent) ?? momentOf(info.expires) ?? Infinity;
  const isVoid = alert.msgType === 'Update' && until < sent + SAME_MOMENT_MS && !events.some(isExpiring);
  return isVoid ? { reason: 'withdrawn', isMute: true } : undefined;
}

function adviceOf({ instruction = '', responseTypes }: CapInfo): string {
  const words = instruction.replace(/<br ?\/?>|\s+/gi, '').toLowerCase();
  return createHash('sha256')
    .update(`${responseTypes.toSorted().join()} ${words}`)
    .digest('base64url')
    .slice(0, 12);
}

/** Translations come in one order. So each block is named by its counterpart in English, or in the first language. */
function eventNamesOf(infos: CapInfo[]): string[] {
  const byLanguage = new Map<string, CapInfo[]>();
  const positions = infos.map((info) => {
    const alike = byLanguage.get(info.language) ?? [];
    byLanguage.set(info.language, alike);
    return alike.push(info) - 1;
  });
  const language = (infos.find((info) => /^en\b/i.test(info.language)) ?? infos.at(0))?.language;
  const leading = byLanguage.get(language ?? '') ?? [];
  return infos.map((info, index) => {
    const isTranslated = byLanguage.get(info.language)?.length === leading.length;
    return (isTranslated ? leading[positions[index]] : info).event.replace(/\s+/g, ' ').toLowerCase();
  });
}

export function hasLapsed({ facts }: Block, now: number): boolean {
  return (facts.until ?? Infinity) <= now;
}

export function blocksIn(alert: CapAlert, now: number): Block[] {
  const [sent, names] = [Date.parse(alert.sent), eventNamesOf(alert.infos)];
  return alert.infos.map((info, index) => {
    const { severity, urgency, areas } = info;
    const [events, code, end] = [trackedEventsOf(info), hazardCodeOf(info), endOf(alert, info)];
    const [expires, eventEnd] = [momentOf(info.expires), eventEndOf(info, sent)];
    // A tracked event outlasts its messages, so its end is news whenever it is read.
    const isStale = events.length === 0 && (expires ?? Infinity) <= now;
    return {
      ...{ info, index, eventKeys: events.map(({ key }) => key), except: [] },
      role: end ? 'end' : isCalm(info) ? 'calm' : 'warning',
      facts: {
        hazard: (code ?? names[index]).slice(0, 200).toWellFormed(),
        isCoded: code !== undefined,
        sent,
        level: `${severity} ${awarenessLevelOf(info) ?? ''}`.trim(),
        isUrgent: isUrgentBlock({ severity, urgency }),
        onset: momentOf(info.onset ?? info.effective),
        // The `expires` of a tracked event is only when the next message is due.
        end: eventEnd ?? (events.length > 0 ? undefined : expires),
        until: end ? expires : (eventEnd ?? expires),
        advice: events.some(isExpiring) ? undefined : adviceOf(info),
        ending: end && {
          reason: end.reason,
          // An expired Cancel may repeat the words of what it cancels.
          isMute: urgency !== 'Past' && (end.isMute || (isStale && end.reason === 'withdrawn')),
          isStale,
          isEverywhere: !areas.some(isPlaced),
          isExact: isExact(areas),
        },
      },
    };
  });
}
