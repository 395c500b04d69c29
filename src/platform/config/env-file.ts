import { parseEnv } from 'node:util';

export interface Assignment {
  name: string;
  value: string;
  /** What ended the value in the middle of a word, and the text that was lost with it. */
  cut?: { by: '#' | 'quote'; lost: string };
}

export interface EnvFile {
  assignments: Assignment[];
  /** The lines that are neither blank, nor a comment, nor an assignment. Counted from one. */
  strayLines: number[];
}

const BLANK = String.raw`[^\S\n]`;
/** Only a quoted value may run over several lines. */
const ENTRY = new RegExp(
  String.raw`${BLANK}*(?:(?:export${BLANK}+)?(?<name>[\w.-]+)${BLANK}*=(?<gap>${BLANK}*)` +
    String.raw`(?<quoted>"[^"]*"|'[^']*'|\x60[^\x60]*\x60)?)?(?<rest>[^\n]*)\n`,
  'gy',
);

interface Entry {
  name?: string;
  gap?: string;
  quoted?: string;
  rest: string;
}

function isCommentOrBlank(text: string): boolean {
  return /^\s*(#|$)/.test(text);
}

function cutOf({ gap = '', quoted, rest }: Entry): Assignment['cut'] {
  if (quoted) return isCommentOrBlank(rest) ? undefined : { by: 'quote', lost: rest };
  const hash = rest.indexOf('#');
  const isComment = hash === 0 ? gap !== '' && /^#(\s|$)/.test(rest) : /\s/.test(rest.charAt(hash - 1));
  return hash < 0 || isComment ? undefined : { by: '#', lost: rest.slice(hash) };
}

/**
 * Node's parser reads each value, but does not find the lines. It loses the one after a blank or a comment that is
 * indented, and tells nobody what it left out.
 */
export function parseEnvFile(saved: string): EnvFile {
  // The zeros are what PowerShell's >> leaves, when it adds UTF-16 to a file in UTF-8.
  const text = `${saved.replaceAll('\0', '').replace(/\r\n?/g, '\n')}\n`;
  const file: EnvFile = { assignments: [], strayLines: [] };
  let line = 1;
  for (const match of text.matchAll(ENTRY)) {
    const entry = match.groups as unknown as Entry;
    const { name, quoted = '', rest } = entry;
    if (name) {
      const { VALUE: value = '' } = parseEnv(`VALUE=${quoted || rest}\n`) as { VALUE?: string };
      file.assignments.push({ name, value, cut: cutOf(entry) });
    } else if (!isCommentOrBlank(rest)) file.strayLines.push(line);
    line += match[0].split('\n').length - 1;
  }
  return file;
}
