import { checkReason } from '../followups/followup.dto';
import type { Remark } from '../followups/incident-followups.service';
import { invalid, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import type { JsonObject } from '../platform/text/json';
import { IncidentFollowupInput, IncidentInput } from './incident.dto';
import type { Incident } from './incident.entity';
import { LAST_SECOND_MS, MoxieDates, wholeSeconds } from './moxie-dates';
import { membersOf, readLeniently, refusal } from './moxie-input';

const HOUR_MS = 3_600_000;
const NEEDS_MESSAGE = "You must pass a JSON document with property 'message'";
const NEEDS_CHANGES = 'You must pass a JSON document with properties to be updated on the notification.';

type Period = Pick<Incident, 'startsAt' | 'expiresAt'>;
type Notice = Period & Pick<Incident, 'message' | 'url' | 'label'>;

export interface IncidentRequest extends Pick<IncidentInput, 'topic' | 'infoElements' | 'priority'> {
  /** Holds only what was given. */
  changes: Partial<Notice>;
  warnings: string[];
}

function readMessage(message: string | undefined): string {
  if (!message?.trim()) throw invalid('message', 'must not be empty');
  return message;
}

function readLink(url: string): string {
  const href = /^https?:\/\/\S+$/i.test(url) && URL.canParse(url) ? new URL(url).href : undefined;
  if (!href) throw invalid('url', `must be an http or https URL, not ${quote(url)}`);
  if (href.length > LIMITS.addressLength)
    throw invalid('url', `must have at most ${LIMITS.addressLength} characters once it is encoded`);
  return url;
}

function blankAsNull(value: unknown): unknown {
  return typeof value === 'string' && !value.trim() ? null : value;
}

/** Where a local time can mean two moments, the incident stays on the board for longer. */
function readRequest(members: JsonObject, dates: MoxieDates, stored?: Period): IncidentRequest {
  // Unknown members are ignored here, and this one would then go out as a real incident.
  if (members.drill) throw invalid('drill', 'cannot be posted on the board, which anyone may read');
  const { input, warnings } = readLeniently(IncidentInput, {
    ...members,
    url: blankAsNull(members.url),
    label: blankAsNull(members.label),
  });
  const changes = {
    ...('message' in members && { message: readMessage(input.message) }),
    ...('timestamp' in members && {
      startsAt: dates.read(members.timestamp, 'timestamp', 'earlier', stored?.startsAt),
    }),
    ...('expires' in members && {
      expiresAt: dates.read(members.expires, 'expires', 'later', stored?.expiresAt),
    }),
    ...('url' in members && { url: input.url ? readLink(input.url) : null }),
    ...('label' in members && { label: input.label ?? null }),
  };
  return {
    changes,
    warnings,
    topic: input.topic,
    infoElements: input.infoElements,
    priority: input.priority,
  };
}

function checkOrder({ startsAt, expiresAt }: Period, dates: MoxieDates): void {
  if (expiresAt < startsAt)
    throw invalid('expires', `${dates.write(expiresAt)} is before the timestamp, ${dates.write(startsAt)}`);
}

/** An end in the past is taken where no start is given, as in the example of Moxie's specification. */
export function readNewIncident(body: unknown, dates: MoxieDates): IncidentRequest & { notice: Notice } {
  const members = membersOf(body);
  if (!('message' in members)) throw refusal(NEEDS_MESSAGE);
  const request = readRequest(members, dates);
  const now = wholeSeconds(new Date());
  const { message = '', url = null, label = null, startsAt = now } = request.changes;
  const counted = startsAt.getTime() < now.getTime() + HOUR_MS ? now : startsAt;
  const { expiresAt = new Date(Math.min(counted.getTime() + HOUR_MS, LAST_SECOND_MS)) } = request.changes;
  if (request.changes.startsAt) checkOrder({ startsAt, expiresAt }, dates);
  if (expiresAt < now)
    request.warnings.unshift('expires: has passed, so the incident is only in the history');
  return { ...request, notice: { message, url, label, startsAt, expiresAt } };
}

export function readChanges(body: unknown, dates: MoxieDates, stored: Period): IncidentRequest {
  const members = membersOf(body);
  if (Object.keys(members).length === 0) throw refusal(NEEDS_CHANGES);
  return readRequest(members, dates, stored);
}

export function withChanges(before: Incident, changes: Partial<Notice>, dates: MoxieDates): Incident {
  const after = { ...before, ...changes };
  const wasInOrder = before.startsAt <= before.expiresAt;
  if (wasInOrder || after.startsAt.getTime() !== before.startsAt.getTime()) checkOrder(after, dates);
  return after;
}

export function readRemark(
  body: unknown,
  dates: MoxieDates,
  storedDate?: Date,
): { remark: Remark; warnings: string[] } {
  const members = membersOf(body);
  if (!('message' in members)) throw refusal(NEEDS_MESSAGE);
  const { input, warnings } = readLeniently(IncidentFollowupInput, members);
  checkReason(input);
  const datedAt =
    'timestamp' in members ? dates.read(members.timestamp, 'timestamp', 'nearer', storedDate) : undefined;
  return {
    remark: { message: readMessage(input.message), datedAt, kind: input.kind, reason: input.reason },
    warnings,
  };
}
