import type { Steps } from '../time/steps';

const PIECE_LENGTH = 64 * 1024;

/** Cuts a text into pieces that are quick to work on, and never between the halves of a character or a CRLF. */
export function* piecesOf(text: string, length = PIECE_LENGTH): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + length;
    if (/^(\r\n|[\ud800-\udbff])/.test(text.slice(end - 1, end + 1))) end++;
    yield text.slice(start, end);
  }
}

/** Replaces each run of white space. One `replace` with millions of matches would take seconds, and a gigabyte. */
export function* replacingSpaces(text: string, replacement: '' | ' '): Steps<string> {
  const pieces: string[] = [];
  let endsInSpace = false;
  for (const piece of piecesOf(text)) {
    pieces.push((endsInSpace ? piece.trimStart() : piece).split(/\s+/).join(replacement));
    endsInSpace = /\s/.test(piece.slice(-1));
    yield;
  }
  return pieces.join('');
}
