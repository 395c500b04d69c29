import { withoutInvisibles } from './invisible-characters';

// The default alphabet of 3GPP TS 23.038, in the order of its codes, and the extension that follows an escape.
const ESCAPE = 0x1b;
const BASIC =
  '@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !"#¤%&\'()*+,-./0123456789:;<=>?' +
  '¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà';
const EXTENSION = {
  '^': 0x14,
  '{': 0x28,
  '}': 0x29,
  '\\': 0x2f,
  '[': 0x3c,
  '~': 0x3d,
  ']': 0x3e,
  '|': 0x40,
  '€': 0x65,
};
const SEPTETS = new Map<string, Buffer>([
  ...Array.from(BASIC, (character, code) => [character, Buffer.of(code)] as const).filter(
    ([, [code]]) => code !== ESCAPE,
  ),
  ...Object.entries(EXTENSION).map(([character, code]) => [character, Buffer.of(ESCAPE, code)] as const),
]);

const classOf = (characters: Iterable<string>): string =>
  [...characters].join('').replace(/[\\[\]^-]/g, '\\$&');
const OUTSIDE_GSM = new RegExp(`[^${classOf(SEPTETS.keys())}]`, 'u');
/** Characters that take two codes, or may be one with their neighbour, so that a segment cannot end between them. */
const MAY_TAKE_MORE = {
  gsm: new RegExp(`[${classOf(Object.keys(EXTENSION))}]`),
  ucs2: /[^\n -\u02ff\u0370-\u0482\u2010-\u2027€−]/,
};

/** In bytes, of which GSM-7 has one to a septet. Joined segments lose some to the header that joins them. */
const ROOM = { gsm: { alone: 160, joined: 153 }, ucs2: { alone: 140, joined: 134 } };

const LOOK_ALIKES: [RegExp, string][] = [
  [/[‘’‚]/g, "'"],
  [/[“”„«»]/g, '"'],
  [/[–—−]/g, '-'],
  [/…/g, '...'],
  [/°/g, ''],
];

const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });

export interface SmsText {
  text: string;
  alphabet: keyof typeof ROOM;
  /** Encoded, and without headers. */
  segments: Buffer[];
}

function ucs2Characters(text: string): Buffer[] {
  return Array.from(graphemes.segment(text))
    .flatMap(({ segment }) => (segment.length * 2 > ROOM.ucs2.joined ? Array.from(segment) : [segment]))
    .map((character) => Buffer.from(character, 'utf16le').swap16());
}

export function encoded(text: string): SmsText {
  const septets = Array.from(text, (character) => SEPTETS.get(character));
  const [alphabet, characters] = septets.every((bytes) => bytes !== undefined)
    ? (['gsm', septets] as const)
    : (['ucs2', ucs2Characters(text)] as const);
  const whole = Buffer.concat(characters);
  if (whole.length <= ROOM[alphabet].alone) return { text, alphabet, segments: [whole] };

  const segments: Buffer[] = [];
  let [start, end] = [0, 0];
  for (const { length } of characters) {
    if (end + length - start > ROOM[alphabet].joined) {
      segments.push(whole.subarray(start, end));
      start = end;
    }
    end += length;
  }
  return { text, alphabet, segments: [...segments, whole.subarray(start)] };
}

/** The most characters that so many segments hold. */
export function roomOf(segments: number, alphabet: SmsText['alphabet']): number {
  const bytes = segments === 1 ? ROOM[alphabet].alone : segments * ROOM[alphabet].joined;
  return alphabet === 'gsm' ? bytes : bytes / 2;
}

export function fitsIn(segments: number, text: string): boolean {
  const alphabet = OUTSIDE_GSM.test(text) ? 'ucs2' : 'gsm';
  if (text.length > roomOf(segments, alphabet)) return false;
  // For most texts the length tells, which spares encoding them.
  return !MAY_TAKE_MORE[alphabet].test(text) || encoded(text).segments.length <= segments;
}

/** One such character makes the whole text UCS-2. */
export function firstOutsideGsm(text: string): string | undefined {
  return OUTSIDE_GSM.exec(text)?.[0];
}

export function withPlainPunctuation(text: string): string {
  return LOOK_ALIKES.reduce((result, [marks, alike]) => result.replace(marks, alike), text);
}

/** It can be sent as GSM-7 with no letter changed. */
export function isPlain(text: string): boolean {
  return !firstOutsideGsm(withPlainPunctuation(withoutInvisibles(text)));
}
