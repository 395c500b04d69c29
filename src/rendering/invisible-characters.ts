/** Printable Latin letters and signs, which most texts are made of. */
const PLAIN = /^[\n -~¡-¬®-ɏ]*$/;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}+/gu;
/** They only steer line breaks or say how a file was saved, in any script. */
const NEVER_NEEDED = /[\u00ad\u200b\u2060-\u2064\ufeff\ufff9-\ufffc]/gu;
export const RIGHT_TO_LEFT =
  /(?=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;
/** Of a script in which a joiner or a selector may change a letter's shape. */
const SHAPED = /(?![\p{scx=Latin}\p{scx=Greek}\p{scx=Cyrillic}\p{scx=Common}\p{scx=Inherited}])[\p{L}\p{M}]/u;
const PICTURE = /[\p{Extended_Pictographic}\p{Emoji_Modifier}]/u;
const TAG = /[\u{e0020}-\u{e007f}]/u;
const [JOINER, AS_TEXT, AS_EMOJI, KEYCAP, FLAG] = ['\u200d', '\ufe0e', '\ufe0f', '\u20e3', '\u{1f3f4}'];

/** `before` and `after` are the visible characters around it. */
function changesLooks(character: string, before: string, after: string): boolean {
  if (TAG.test(character)) return before === FLAG;
  if (character === AS_EMOJI && !SHAPED.test(before))
    return after === KEYCAP || (PICTURE.test(before) && !/\p{Emoji_Presentation}/u.test(before));
  if (character === AS_TEXT) return PICTURE.test(before);
  if (character === JOINER && PICTURE.test(before) && PICTURE.test(after)) return true;
  return SHAPED.test(before) || SHAPED.test(after);
}

/** The text as it looks, in the fewest and plainest characters. Pasted text brings many that nobody can see. */
export function withoutInvisibles(given: string): string {
  if (PLAIN.test(given)) return given;
  const text = given.replace(NEVER_NEEDED, '');
  let hasDirection: boolean | undefined;
  const needed = (run: string, at: number): string => {
    const before = Array.from(text.slice(Math.max(at - 2, 0), at)).at(-1) ?? '';
    const [after = ''] = text.slice(at + run.length, at + run.length + 2);
    // A flag's tags spell its name. Any other character does no more by being repeated.
    return Array.from(before === FLAG ? run : new Set(run))
      .filter((character) =>
        /\p{Bidi_Control}/u.test(character)
          ? (hasDirection ??= RIGHT_TO_LEFT.test(text))
          : changesLooks(character, before, after),
      )
      .join('');
  };
  return text
    .replace(INVISIBLE, needed)
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/[^\P{Cc}\n]|[^\P{Zs} ]/gu, ' ')
    .replace(/[\u2010\u2011]/g, '-')
    .normalize('NFC');
}
