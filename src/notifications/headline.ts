import { invalid } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { isJsonObject } from '../platform/text/json';
import type { Bulletin } from '../rendering/bulletin';
import { readTranslations } from '../rendering/languages';

function readLine(text: string, path: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (!line) throw invalid(path, 'is empty');
  if (Array.from(line.slice(0, 2 * LIMITS.nameLength + 1)).length > LIMITS.nameLength)
    throw invalid(path, `must be at most ${LIMITS.nameLength} characters long`);
  return line;
}

export function readHeadline(given: unknown, path: string): Bulletin['headline'] {
  if (given === undefined || given === null) return undefined;
  if (typeof given === 'string') return readLine(given, path);
  if (!isJsonObject(given)) throw invalid(path, 'must be a text, or texts by language');
  const texts = Object.entries(readTranslations(given, path));
  if (texts.length === 0) throw invalid(path, 'is empty');
  return Object.fromEntries(
    texts.map(([language, text]) => [language, readLine(text, `${path}.${language}`)]),
  );
}
