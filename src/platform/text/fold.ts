const PLAIN = /^[ -~]*$/;

/** What two texts have in common if they differ only in case, Unicode form or spacing. */
export function foldCase(text: string): string {
  // Going through upper case makes ß equal ss, and a final sigma equal any other.
  const folded = PLAIN.test(text)
    ? text.toLowerCase()
    : text.normalize('NFKC').toLowerCase().toUpperCase().toLowerCase().replaceAll('ς', 'σ').normalize('NFKC');
  return folded.replace(/\s+/g, ' ').trim();
}

const STROKED: Record<string, string> = { ł: 'l', ø: 'o', đ: 'd', ħ: 'h', æ: 'ae', œ: 'oe' };

/** A text's words without case, accents or punctuation, as someone in a hurry would type them. */
export function foldWords(text: string): string {
  const folded = foldCase(text);
  const bare = PLAIN.test(folded)
    ? folded
    : folded
        .normalize('NFD')
        .replace(/[\u0300-\u036f]/g, '')
        .replace(/[łøđħæœ]/g, (letter) => STROKED[letter]);
  return bare
    .replace(/['’]/g, '')
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim();
}
