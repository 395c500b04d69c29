import { LIMITS } from '../../platform/limits';
import type { CapInfo } from '../document/cap-alert';

export function cutTo(length: number, text: string): string {
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

export function asLine(text: string): string {
  return cutTo(
    LIMITS.nameLength,
    text
      .slice(0, LIMITS.wordingLength)
      .toWellFormed()
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
  );
}

/** CAP's texts are plain, but some issuers break their lines as in HTML. */
function plain(text: string): string {
  return text
    .replace(/<br ?\/?>\n?/gi, '\n')
    .split('\n')
    .map((line) => line.trim())
    .join('\n');
}

/** What an info block says. Only a description is ever so long that it is cut, and not the instruction after it. */
export function wordingOf({ headline, description, instruction }: CapInfo): string | undefined {
  const parts = [headline, description, instruction].flatMap((text) =>
    text ? cutTo(LIMITS.wordingLength / 4, plain(text.slice(0, LIMITS.bodyBytes).toWellFormed())) : [],
  );
  return [...new Set(parts)].join('\n\n') || undefined;
}
