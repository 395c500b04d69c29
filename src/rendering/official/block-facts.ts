import { NamedValue, timeOf } from '../../matching/parameters';
import { isJsonObject, JsonObject } from '../../platform/text/json';

/** An info element that was made from a CAP `info` block. */
export interface BlockElement {
  parameters?: NamedValue[];
  payload?: JsonObject;
}

const SEVERITIES = ['Minor', 'Moderate', 'Severe', 'Extreme'];

export function isUrgentBlock({ severity, urgency }: { severity?: string; urgency?: string }): boolean {
  return severity === 'Severe' || severity === 'Extreme' || urgency === 'Immediate';
}

/** A CAP element of the block, such as `event`. Most are kept only as the topic's parameter of that name. */
export function fieldOf({ parameters, payload }: BlockElement, name: string): string | undefined {
  const value = payload?.[name] ?? parameters?.find((parameter) => parameter.name === name)?.value;
  return typeof value === 'string' && value ? value : undefined;
}

/** The value of the block's own `parameter` of that name. */
export function parameterOf({ payload }: BlockElement, name: string): string | undefined {
  const pairs: unknown[] = Array.isArray(payload?.parameters) ? payload.parameters : [];
  const value = pairs.filter(isJsonObject).find(({ valueName }) => valueName === name)?.value;
  return typeof value === 'string' ? value : undefined;
}

/** From 0, for an unknown one, to 4. */
export function severityRankOf(element: BlockElement): number {
  return SEVERITIES.indexOf(fieldOf(element, 'severity') ?? '') + 1;
}

/** Undefined if its topic kept neither its severity nor its urgency. */
export function isUrgentElement(element: BlockElement): boolean | undefined {
  const [severity, urgency] = [fieldOf(element, 'severity'), fieldOf(element, 'urgency')];
  return isUrgentBlock({ severity, urgency }) || (severity && urgency ? false : undefined);
}

export function firstTimeOf(...texts: unknown[]): Date | undefined {
  const time = texts
    .map((text) => (typeof text === 'string' ? timeOf(text) : undefined))
    .find(Number.isFinite);
  return time === undefined ? undefined : new Date(time);
}

/** The event's own times. `expires` may only say when the message goes stale, even before the event begins. */
export function periodOf(element: BlockElement): { start?: Date; end?: Date } {
  const start = firstTimeOf(fieldOf(element, 'onset'), fieldOf(element, 'effective'));
  const end = firstTimeOf(parameterOf(element, 'eventEndingTime'), fieldOf(element, 'expires'));
  // An issuer who writes the last year that there is means no end.
  const isEnd = end && end.getUTCFullYear() < 9999 && !(start && end <= start);
  return { start, end: isEnd ? end : undefined };
}
