import { invalid, pathTo, Problem } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { isJsonObject } from '../platform/text/json';
import type { Bulletin } from '../rendering/bulletin';
import { DEFAULT_LANGUAGE, readTranslations, type Translations } from '../rendering/languages';
import type { NotificationInput } from './notification.dto';

function readLine(text: string, path: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (!line) throw invalid(path, 'is empty');
  if (Array.from(line.slice(0, 2 * LIMITS.nameLength + 1)).length > LIMITS.nameLength)
    throw invalid(path, `must be at most ${LIMITS.nameLength} characters long`);
  return line;
}

function readLines(given: object, path: string): Record<string, string> {
  const texts = Object.entries(readTranslations(given, path));
  if (texts.length === 0) throw invalid(path, 'is empty');
  return Object.fromEntries(
    texts.map(([language, text]) => [language, readLine(text, `${path}.${language}`)]),
  );
}

function readHeadline(given: unknown, path: string): Bulletin['headline'] {
  if (given === undefined || given === null) return undefined;
  if (typeof given === 'string') return readLine(given, path);
  if (!isJsonObject(given)) throw invalid(path, 'must be a text, or texts by language');
  return readLines(given, path);
}

/** A payload is the producer's own data. Whatever is not texts by language stays that, and is never refused. */
function headlineInPayload(given: unknown): Translations | undefined {
  try {
    return isJsonObject(given) ? readLines(given, 'headline') : undefined;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** The one message type that filters see, and the headline that people read. */
export function readHeading(
  { messageType, headline, commonPayload }: NotificationInput,
  path: string,
): Partial<Pick<Bulletin, 'messageType' | 'headline'>> {
  const own = readHeadline(headline, pathTo(path, 'headline')) ?? headlineInPayload(commonPayload?.headline);
  if (typeof messageType !== 'object') return { messageType, headline: own };
  const types = readLines(messageType, pathTo(path, 'messageType'));
  return {
    messageType: DEFAULT_LANGUAGE in types ? types[DEFAULT_LANGUAGE] : Object.values(types)[0],
    headline: own ?? types,
  };
}
