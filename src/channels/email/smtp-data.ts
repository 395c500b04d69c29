/** So much is handled at a time, so that large mails on all connections at once do not hold up the process. */
export const PIECE_BYTES = 32 * 1024;

const BARE_CR_OR_LF = /\r(?!\n)|(?<!\r)\n/g;

export function lengthOf(parts: Buffer[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function* piecesOf(parts: Buffer[], pieceBytes = PIECE_BYTES): Generator<Buffer> {
  for (const part of parts)
    for (let start = 0; start < part.length; start += pieceBytes)
      yield part.subarray(start, start + pieceBytes);
}

/**
 * A mail as it follows DATA, in latin1: every line ends in CRLF, and a leading dot is doubled. The returned piece is
 * the last, and ends in the final dot.
 */
export function* dataOf(parts: Buffer[], pieceBytes = PIECE_BYTES): Generator<string, string> {
  let text = '';
  let isAtLineStart = true;
  const encode = (raw: string): string => {
    const lines = raw.replace(BARE_CR_OR_LF, '\r\n').replaceAll('\n.', '\n..');
    const encoded = isAtLineStart && lines.startsWith('.') ? `.${lines}` : lines;
    if (lines) isAtLineStart = lines.endsWith('\n');
    return encoded;
  };
  for (const piece of piecesOf(parts, pieceBytes)) {
    if (text.length >= pieceBytes) {
      // The line feed of a final CR may be in the next piece.
      const end = text.endsWith('\r') ? text.length - 1 : text.length;
      yield encode(text.slice(0, end));
      text = text.slice(end);
    }
    text += piece.toString('latin1');
  }
  return `${encode(/[\r\n]$/.test(text) ? text : `${text}\r\n`)}.\r\n`;
}
