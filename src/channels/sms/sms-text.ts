import { withoutInvisibles } from '../../rendering/invisible-characters';
import {
  encoded,
  firstOutsideGsm,
  fitsIn,
  roomOf,
  SmsText,
  withPlainPunctuation,
} from '../../rendering/sms-encoding';
import { fitted } from '../fitted';

export type { SmsText };

/**
 * The text as it goes out, if all of it fits. One curly quote halves the room, so a text that is too long
 * tries plain punctuation. Letters are never changed.
 */
export function wholeSms(given: string, mostSegments: number): string | undefined {
  const text = withoutInvisibles(given);
  if (fitsIn(mostSegments, text)) return text;
  const plain = withPlainPunctuation(text);
  return fitsIn(mostSegments, plain) && !firstOutsideGsm(plain) ? plain : undefined;
}

function cut(text: string, mostSegments: number, link: string): string {
  const cutBefore = (ending: string): string => {
    const fits = (start: string): boolean => fitsIn(mostSegments, start + ending);
    const plain = fitted(withPlainPunctuation(text), fits);
    return (firstOutsideGsm(plain) ? fitted(text, fits) : plain) + ending;
  };
  if (!link) return cutBefore('');
  const linked = cutBefore(` ${link}`);
  const room = roomOf(mostSegments, firstOutsideGsm(linked) ? 'ucs2' : 'gsm');
  // A link with hardly a word before it looks like fraud, and tells nothing to a phone without data.
  return link.length <= room / 2 ? linked : cutBefore('');
}

/** As much of the text as goes into so many segments. A text that is cut ends in `link`, if there is room. */
export function smsText(given: string, mostSegments: number, link = ''): SmsText {
  return encoded(wholeSms(given, mostSegments) ?? cut(withoutInvisibles(given), mostSegments, link));
}
