import type { SendOutcome } from '../delivery/channel';
import { SettingReader, url } from '../platform/config/setting-readers';
import type { OutboundAnswer } from '../platform/network/outbound-http';
import { isLostAtGateway } from '../platform/network/unanswered';
import { isJsonObject, JsonObject } from '../platform/text/json';

export const FORM = 'application/x-www-form-urlencoded';

/** Without a trailing slash. */
export const baseUrl: SettingReader<string> = (value) => {
  const { origin, pathname, search, hash, username } = new URL(url('https', 'http')(value));
  if (search || hash || username) throw new Error('must have no user, query or fragment');
  return origin + pathname.replace(/\/+$/, '');
};

/** Empty if the answer is no JSON object, as when a proxy gives a page of its own. The status then tells all. */
export function jsonOf({ body }: OutboundAnswer): JsonObject {
  try {
    return objectIn(JSON.parse(body.toString()));
  } catch {
    return {};
  }
}

export function objectIn(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

export function textIn(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

/** Such as `Twilio answered 400: 21211 Invalid number`. */
export function refusalOf(provider: string, { status }: OutboundAnswer, ...details: unknown[]): string {
  const words = details.flatMap((detail) => textIn(detail) ?? []).join(' ');
  if (words) return `${provider} answered ${status}: ${words}`;
  return `${provider} answered ${status}${status < 300 ? ', but gave the message no id' : ''}.`;
}

/** What a status says by itself, at an API that has one URL for all messages and gave this one no id. */
export function outcomeOfStatus(
  { status, retryAfterMs: afterMs }: OutboundAnswer,
  reason: string,
): SendOutcome {
  if (status === 429) return { kind: 'throttled', reason, afterMs };
  const isRedirect = status >= 300 && status < 400;
  if (isRedirect || [401, 402, 403, 404, 407, 503].includes(status))
    return { kind: 'unavailable', reason, afterMs };
  if (status >= 400 && status < 500 && status !== 408) return { kind: 'reject', reason, isUnclear: true };
  return {
    kind: 'retry',
    reason,
    afterMs,
    isUnclear: true,
    mayHaveArrived: status < 300 || isLostAtGateway(status),
  };
}
